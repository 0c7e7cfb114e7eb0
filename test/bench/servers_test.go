package bench_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// server is a program under measurement, and one signed-in user of it.
type server struct {
	rig.Client
	token string
	// callers take turns under load. The first is that user.
	callers []caller
	// afterTurn, unless nil, prepares the next one.
	afterTurn func()
}

// caller is the headers of a user's requests.
type caller string

// turnOf says whose a connection's nth request is.
func (s server) turnOf(connection, n int) int { return (n*connections + connection) % len(s.callers) }

// emptyStore returns a new store each time.
type emptyStore func() rig.Storage

func onSQLite(b *testing.B, measure func(*testing.B, emptyStore)) {
	b.Run("sqlite", func(b *testing.B) {
		fmt.Println("\n" + b.Name())
		measure(b, func() rig.Storage { return rig.SQLite(b) })
	})
}

func onMongoDB(b *testing.B, measure func(*testing.B, emptyStore)) {
	b.Run("mongodb", func(b *testing.B) {
		if !rig.RealMongoDB() {
			b.Fatal("the stand-in says nothing about speed: put mongod on the PATH, or name a server with MONGODB=URI")
		}
		build := rig.Must(rig.Admin(rig.Database(b, rig.MongoDB(b)).Client(), `{"buildInfo": 1}`))
		fmt.Println("\n"+b.Name(), build.Lookup("version").StringValue())
		measure(b, func() rig.Storage { return rig.MongoDB(b) })
	})
}

func onBoth(b *testing.B, measure func(*testing.B, emptyStore)) {
	onSQLite(b, measure)
	onMongoDB(b, measure)
}

// launch runs a program with its log going to a file, as it would in production.
func launch(b *testing.B, cmd *exec.Cmd, address, ready string) rig.Client {
	cmd.Stderr = rig.Must(os.Create(filepath.Join(b.TempDir(), "log")))
	rig.Spawn(b, cmd).Await(b, "http://"+address+ready)
	c := rig.NewClient(b, "http://"+address)
	c.Unchecked = true
	return c
}

func signedIn(c rig.Client, token string) server {
	host := strings.TrimPrefix(c.Base, "http://")
	user := "Host: " + host + "\r\nAuthorization: Bearer " + token + "\r\nContent-Type: application/json\r\n"
	return server{Client: c.Bearer(token), token: token, callers: []caller{caller(user)}}
}

func marina(b *testing.B, s rig.Storage) server { return dev(b, rig.Tool("marina"), s, "--pprof") }

func withoutHistory(b *testing.B, s rig.Storage) server {
	return dev(b, rig.Tool("marina"), s, "--no-history")
}

func dev(b *testing.B, program string, s rig.Storage, flags ...string) server {
	address := rig.FreeAddress()
	args := slices.Concat([]string{"dev", "--listen", address}, rig.Flags(s), flags)
	c := launch(b, exec.Command(program, args...), address, "/readyz")
	return signedIn(c, c.Token("captain", 2*time.Hour))
}

// limit is sent a token too, so that the requests are the same.
func limit(b *testing.B, s rig.Storage, token string) server {
	address := rig.FreeAddress()
	cmd := exec.Command(rig.Tool("limit"), "-listen", address, "-data", s.Data, "-mongodb", s.MongoDB)
	return signedIn(launch(b, cmd, address, "/readyz"), token)
}

// asShipped builds the program as the image has it. Its own pages are half of a service's memory.
func asShipped(b *testing.B) string {
	program := filepath.Join(b.TempDir(), "marina")
	build := exec.Command("go", "build", "-trimpath", "-tags", "nomsgpack", "-ldflags", "-s -w", "-o", program, "./cmd/marina")
	build.Dir, build.Env = rig.Root(), append(os.Environ(), "GOWORK=off", "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		b.Fatalf("%s: %v\n%s", build, err, out)
	}
	return program
}
