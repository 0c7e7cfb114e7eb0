// Package rig starts Marina for the whole-system tests, and talks to it as a client does.
package rig

import (
	"bufio"
	"context"
	"crypto/rand"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/internal/app"
)

// The stand-in for MongoDB takes one command at a time for all tests, and the
// race detector slows SQLite tenfold. Tests of time-outs set their own.
const generous = time.Minute

// Storage selects a store and its tenants.
type Storage = app.Storage

// Stores runs a test on an empty store of each kind.
func Stores(t *testing.T, test func(*testing.T, app.Storage)) {
	t.Run("sqlite", func(t *testing.T) { test(t, SQLite(t)) })
	t.Run("mongodb", func(t *testing.T) { test(t, MongoDB(t)) })
}

// SQLite returns an empty embedded store.
func SQLite(t testing.TB) app.Storage { return app.Storage{Data: t.TempDir(), Timeout: generous} }

// MongoDB returns an empty database on the server that MARINA_TEST_MONGODB_URI
// names, or else on the stand-in.
func MongoDB(t testing.TB) app.Storage {
	t.Helper()
	uri, name := Must(url.Parse(mongoServer())), "marina_test_"+strings.ToLower(rand.Text()[:10])
	if query := uri.Query(); uri.User != nil && !query.Has("authSource") {
		query.Set("authSource", "admin")
		uri.RawQuery = query.Encode()
	}
	uri.Path = "/" + name
	t.Cleanup(func() {
		client, ctx := Must(mongo.Connect(options.Client().ApplyURI(uri.String()))), context.Background()
		if err := client.Database(name).Drop(ctx); err != nil {
			t.Errorf("dropping %s: %v", name, err)
		}
		_ = client.Disconnect(ctx)
	})
	return app.Storage{Data: t.TempDir(), MongoDB: uri.String(), Timeout: generous}
}

// RealMongoDB reports whether the tests have a real server.
func RealMongoDB() bool { return os.Getenv("MARINA_TEST_MONGODB_URI") != "" }

var mongoServer = sync.OnceValue(func() string {
	if RealMongoDB() {
		return os.Getenv("MARINA_TEST_MONGODB_URI")
	}
	server := exec.Command(Tool("mongowire"), "-tied")
	server.Stderr = os.Stderr
	// The pipe closes, and the stand-in exits, when the tests do.
	Must(server.StdinPipe())
	out := Must(server.StdoutPipe())
	Check(server.Start())
	go func() { _ = server.Wait() }()
	return strings.TrimSpace(Must(bufio.NewReader(out).ReadString('\n')))
})

var tools sync.Map

// Tool builds one of the module's tools, and returns its path.
func Tool(name string) string {
	build, _ := tools.LoadOrStore(name, sync.OnceValue(func() string {
		var problems strings.Builder
		cmd := exec.Command("go", "tool", "-n", name)
		cmd.Dir, cmd.Stderr = Root()+"/test", &problems
		path, err := cmd.Output()
		if err != nil {
			panic(fmt.Sprintf("building %s: %v\n%s", name, err, &problems))
		}
		return strings.TrimSpace(string(path))
	}))
	return build.(func() string)()
}
