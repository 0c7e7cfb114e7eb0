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
	"go.mongodb.org/mongo-driver/v2/mongo/writeconcern"

	"github.com/marina-freight/marina/internal/app"
)

// The stand-in for MongoDB takes one command at a time for all tests, and the
// race detector slows SQLite tenfold. Tests of time-outs set their own.
const generous = time.Minute

// Storage selects a store and its tenants.
type Storage = app.Storage

// Stores runs a test on an empty store of each kind. That in MongoDB may have the collections of an earlier test.
func Stores(t *testing.T, test func(*testing.T, app.Storage)) {
	t.Run("sqlite", func(t *testing.T) { test(t, SQLite(t)) })
	t.Run("mongodb", func(t *testing.T) { test(t, emptiedMongoDB(t)) })
}

// NewStores is Stores with a database that has never been used.
func NewStores(t *testing.T, test func(*testing.T, app.Storage)) {
	t.Run("sqlite", func(t *testing.T) { test(t, SQLite(t)) })
	t.Run("mongodb", func(t *testing.T) { test(t, MongoDB(t)) })
}

// emptied has the URIs of databases that can be used again. Making collections and indexes takes longer than most tests.
var emptied = make(chan string, 64)

func emptiedMongoDB(t testing.TB) app.Storage {
	if os.Getenv("MARINA_TEST_MONGODB_URI") != "" || !RealMongoDB() {
		return MongoDB(t) // Nothing is left on someone's own server.
	}
	storage := app.Storage{Data: t.TempDir(), Timeout: generous}
	select {
	case storage.MongoDB = <-emptied:
	default:
		storage.MongoDB = newDatabaseURI()
	}
	db := Database(t, storage)
	t.Cleanup(func() {
		for _, name := range Must(db.ListCollectionNames(context.Background(), struct{}{})) {
			Must(db.Collection(name).DeleteMany(context.Background(), struct{}{}))
		}
		emptied <- storage.MongoDB
	})
	return storage
}

// SQLite returns an empty embedded store.
func SQLite(t testing.TB) app.Storage { return app.Storage{Data: t.TempDir(), Timeout: generous} }

// MongoDB returns an empty database on the server that MARINA_TEST_MONGODB_URI
// names, or else on the mongod that is on the PATH, or else on the stand-in.
func MongoDB(t testing.TB) app.Storage {
	t.Helper()
	if !RealMongoDB() && strict() {
		t.Fatal(noMongoDB)
	}
	storage := app.Storage{Data: t.TempDir(), MongoDB: newDatabaseURI(), Timeout: generous}
	db := Database(t, storage)
	t.Cleanup(func() {
		if err := db.Drop(context.Background()); err != nil {
			t.Errorf("dropping %s: %v", db.Name(), err)
		}
	})
	return storage
}

func newDatabaseURI() string {
	uri := Must(url.Parse(mongoServer()))
	if query := uri.Query(); uri.User != nil && !query.Has("authSource") {
		query.Set("authSource", "admin")
		uri.RawQuery = query.Encode()
	}
	uri.Path = "/marina_test_" + strings.ToLower(rand.Text()[:10])
	return uri.String()
}

// Database returns the database of a store, as another tool would see it.
func Database(t testing.TB, storage app.Storage) *mongo.Database {
	name := Must(url.Parse(storage.MongoDB)).Path[1:]
	return Connect(t, storage.MongoDB).Database(name, options.Database().SetWriteConcern(writeconcern.Majority()))
}

const noMongoDB = "this needs a real MongoDB: put mongod on the PATH, or set MARINA_TEST_MONGODB_URI"

// RealMongoDB reports whether the tests have a real server.
func RealMongoDB() bool {
	_, err := exec.LookPath("mongod")
	return err == nil || os.Getenv("MARINA_TEST_MONGODB_URI") != ""
}

// NeedMongoDB is MongoDB for a test that the stand-in cannot serve.
func NeedMongoDB(t testing.TB) app.Storage {
	t.Helper()
	if !RealMongoDB() && !strict() {
		t.Skip("skipped: " + noMongoDB)
	}
	return MongoDB(t)
}

var mongoServer = sync.OnceValue(func() string {
	if uri := os.Getenv("MARINA_TEST_MONGODB_URI"); uri != "" {
		return uri
	}
	if RealMongoDB() {
		return startSharedMongod()
	}
	fmt.Fprintln(os.Stderr, "There is no mongod on the PATH, so FerretDB stands in for MongoDB.")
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
		return strings.TrimSpace(Must(Output(Root()+"/test", "go", "tool", "-n", name)))
	}))
	return build.(func() string)()
}
