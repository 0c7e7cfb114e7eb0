package rig

import (
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/app"
)

func init() {
	debug.SetGCPercent(400) // The tests' heaps are small, so the collector would hardly rest.
	if os.Getenv("MARINA_TEST_LOG") == "" {
		slog.SetDefault(slog.New(slog.DiscardHandler))
	}
}

// Must panics where a step that is not under test fails.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Check is Must for a step with no result.
func Check(err error) {
	if err != nil {
		panic(err)
	}
}

// Root returns the top folder of the repository.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(file, "..", "..", "..")
}

// Need returns the path of a program. Without it a test is skipped, unless
// MARINA_TEST_STRICT is set, as it is in CI.
func Need(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if strict() {
		t.Fatalf("%s is not installed", strings.Join(names, " or "))
	}
	t.Skipf("skipped: install %s to run this test", strings.Join(names, " or "))
	return ""
}

// NeedPython returns a Python that has a module, as Need does a program.
func NeedPython(t testing.TB, module string) string {
	t.Helper()
	python := Need(t, "python3")
	if _, err := Output("", python, "-c", "import "+module); err != nil && strict() {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("skipped: this test needs the Python module %s; PATH=$(.ci/install-python):$PATH gets it", module)
	}
	return python
}

// NeedNodeModule returns the folder of a module that npm ci installs, as Need does a program.
func NeedNodeModule(t testing.TB, module string) string {
	t.Helper()
	Need(t, "node")
	folder := filepath.Join(Root(), "node_modules", module)
	if _, err := os.Stat(folder); err != nil && strict() {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("skipped: this test needs the Node.js module %s; npm ci gets it", module)
	}
	return folder
}

// NodeTool returns the path of a program that npm ci installs.
func NodeTool(name string) string { return filepath.Join(Root(), "node_modules", ".bin", name) }

// Sized returns the short form of a test's size, or under "make soak" the long one.
func Sized[T any](short, long T) T {
	if os.Getenv("MARINA_SOAK") != "" {
		return long
	}
	return short
}

func strict() bool { return os.Getenv("MARINA_TEST_STRICT") != "" }

// Dev returns the options of "marina dev" on a free port.
func Dev(storage app.Storage) app.Dev {
	return app.Dev{Listen: "127.0.0.1:0", Storage: storage, Serving: app.Serving{Profile: "unified", MaxInFlight: 1024}}
}

// Start runs "marina dev" in this process until the test ends.
func Start(t testing.TB, dev app.Dev) Client {
	t.Helper()
	p, err := dev.Start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		transport.CloseIdleConnections()
		if err := p.Stop(t.Context()); err != nil {
			t.Error(err)
		}
	})
	return NewClient(t, p.URL)
}

// Each runs a test against an empty "marina dev" on each kind of store.
func Each(t *testing.T, test func(*testing.T, Client)) {
	Stores(t, func(t *testing.T, storage app.Storage) { test(t, Start(t, Dev(storage))) })
}

// WithTenants returns storage with a tenants file.
func WithTenants(t testing.TB, storage app.Storage, yaml string) app.Storage {
	storage.Config = filepath.Join(t.TempDir(), "tenants.yaml")
	Check(os.WriteFile(storage.Config, []byte(yaml), 0o600))
	return storage
}

// Race releases n requests together, and counts the statuses of their answers.
func Race(n int, request func(i int) Response) map[int]int {
	var (
		mu       sync.Mutex
		racers   sync.WaitGroup
		statuses = map[int]int{}
		start    = make(chan struct{})
	)
	for i := range n {
		racers.Go(func() {
			<-start
			status := request(i).Status
			mu.Lock()
			defer mu.Unlock()
			statuses[status]++
		})
	}
	close(start)
	racers.Wait()
	return statuses
}

// Equal compares two values as they print.
func Equal(t testing.TB, what string, got, want any) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

// Eventually waits until check finds nothing wrong. But for "make soak", tests share the machine, and get longer.
func Eventually(t testing.TB, within time.Duration, check func() error) {
	t.Helper()
	within += Sized(min(2*within, 20*time.Second), 0)
	for until := time.Now().Add(within); ; time.Sleep(50 * time.Millisecond) {
		err := check()
		if err == nil {
			return
		}
		if time.Now().After(until) {
			t.Fatalf("after %s: %v", within, err)
		}
	}
}

// ReadFile returns a file of the repository.
func ReadFile(path string) string { return string(Must(os.ReadFile(filepath.Join(Root(), path)))) }
