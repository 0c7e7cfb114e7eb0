package rig

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/app"
	"github.com/marina-freight/marina/pkg/store"
)

// File writes a file that lasts as long as the test, and returns its path.
func File(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "file")
	Check(os.WriteFile(path, []byte(text), 0o600))
	return path
}

// Archive returns an export with records that are given as "KIND ID DATA".
func Archive(records ...string) string {
	lines := []string{fmt.Sprintf(`{"format":%d,"tenant":"default"}`, store.LatestFormat)}
	for _, record := range records {
		parts := strings.SplitN(record, " ", 3)
		lines = append(lines,
			fmt.Sprintf(`{"kind":%q,"id":%s,"created":"2026-01-01T00:00:00Z","data":%s}`, parts[0], parts[1], parts[2]))
	}
	return strings.Join(lines, "\n") + fmt.Sprintf("\n{\"records\":%d}\n", len(records))
}

// BoatRecord is a boat for Archive. More is further members, each after a comma.
func BoatRecord(id int, more string) string {
	return fmt.Sprintf(`boats %d {"name":"Boat %[1]d","type":"Sloop","length":9%s}`, id, more)
}

// LoadRecord is a load for Archive. More is further members, each after a comma.
func LoadRecord(id int, more string) string {
	return fmt.Sprintf(`loads %d {"item":"Rope","volume":1,"origin":"Oslo"%s}`, id, more)
}

// WantRun runs a command of the real program on a store, and wants an exit code and texts in its output.
func WantRun(t testing.TB, storage app.Storage, args string, code int, texts ...string) string {
	t.Helper()
	out, got := Run(t, append(strings.Fields(args), Flags(storage)...)...)
	for _, text := range append(texts, "") {
		if got != code || !strings.Contains(out, text) {
			t.Fatalf("marina %s exited with %d, and said\n%s\nwant %d and %q", args, got, out, code, text)
		}
	}
	return out
}

// AwaitLogged waits until no event is in an outbox, so that a tenant's export stays as it is.
func AwaitLogged(t testing.TB, storage app.Storage, flags string) {
	t.Helper()
	Eventually(t, time.Minute, func() error {
		if export := WantRun(t, storage, "export "+flags, 0); strings.Contains(export, `"outbox"`) {
			return fmt.Errorf("events are waiting:\n%s", export)
		}
		return nil
	})
}

// Settled returns an error unless "marina check" finds nothing wrong or pending.
func Settled(t testing.TB, storage app.Storage, flags ...string) error {
	if out, code := Run(t, slices.Concat([]string{"check"}, flags, Flags(storage))...); code != 0 {
		return fmt.Errorf("marina check: %s", out)
	}
	return nil
}
