package rig

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
)

// Mongod is a server of a test's own, on loopback.
type Mongod struct {
	*Command
	Address, Folder string

	program string
	args    []string
}

// NewMongod starts a server with no data, and with more flags if given.
func NewMongod(t testing.TB, flags ...string) *Mongod {
	t.Helper()
	Need(t, "mongod")
	m := &Mongod{Address: FreeAddress(), Folder: t.TempDir(), program: "mongod"}
	m.args = slices.Concat(mongodFlags(m.Address, m.Folder), []string{"--wiredTigerCacheSizeGB=0.25"}, flags)
	m.Start(t)
	return m
}

func mongodFlags(address, folder string) []string {
	return append(serverFlags(address, folder), "--dbpath", folder, "--oplogSize=1024",
		// A dropped collection would otherwise be kept for five minutes, and slow each checkpoint.
		"--setParameter", "minSnapshotHistoryWindowInSeconds=5")
}

// serverFlags are those that mongos takes too.
func serverFlags(address, folder string) []string {
	host, port, _ := net.SplitHostPort(address)
	return []string{
		"--bind_ip", host, "--port", port, "--nounixsocket",
		"--logpath", filepath.Join(folder, "log"), "--logappend", "--setParameter", "enableTestCommands=1",
		"--setParameter", "diagnosticDataCollectionEnabled=false",
	}
}

// Start starts the server, or starts it again, and waits until it listens.
func (m *Mongod) Start(t testing.TB) {
	t.Helper()
	m.Command = Spawn(t, exec.Command(m.program, m.args...))
	Eventually(t, 2*time.Minute, func() error {
		conn, err := net.Dial("tcp", m.Address)
		if err != nil {
			return fmt.Errorf("%w\n%s", err, m.Output())
		}
		return conn.Close()
	})
}

// Signal sends a signal to the server.
func (m *Mongod) Signal(signal syscall.Signal) { Check(m.Process.Signal(signal)) }

// Connect returns a client that lasts as long as the test.
func Connect(t testing.TB, uri string) *mongo.Client {
	client := Must(mongo.Connect(options.Client().ApplyURI(uri)))
	t.Cleanup(func() {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		_ = client.Disconnect(ctx) // the server may have been stopped
	})
	return client
}

// Admin runs a command, given as Extended JSON, in the admin database.
func Admin(client *mongo.Client, command string, args ...any) (bson.Raw, error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	return client.Database("admin").RunCommand(ctx, BSON(command, args...)).Raw()
}

// BSON reads Extended JSON, after formatting it.
func BSON(format string, args ...any) (doc bson.D) {
	Check(bson.UnmarshalExtJSON(fmt.Appendf(nil, format, args...), false, &doc))
	return doc
}

// Initiate makes a server that has --replSet the primary of a set of one.
func Initiate(client *mongo.Client, name, address string) {
	Must(Admin(client, `{"replSetInitiate": {"_id": %q, "members": [{"_id": 0, "host": %q}]}}`, name, address))
	for until := time.Now().Add(time.Minute); time.Now().Before(until); time.Sleep(20 * time.Millisecond) {
		if Must(Admin(client, `{"hello": 1}`)).Lookup("isWritablePrimary").Boolean() {
			return
		}
	}
	panic("mongod did not become the primary")
}

// startSharedMongod starts the replica set that the tests of one package share, and returns its URI.
func startSharedMongod() string {
	address, folder := FreeAddress(), Must(os.MkdirTemp("", "marina-mongod-"))
	// The shell's input closes when the tests exit, however they do.
	const tied = `folder=$1; shift; trap '' INT; mongod "$@" & read -r _; kill -9 $!; wait; rm -rf "$folder"`
	server := exec.Command("sh", append([]string{"-c", tied, "sh", folder, "--replSet=rs"}, mongodFlags(address, folder)...)...)
	Must(server.StdinPipe())
	Check(server.Start())
	go func() { _ = server.Wait() }()

	direct := options.Client().ApplyURI("mongodb://" + address + "/?directConnection=true")
	client := Must(mongo.Connect(direct.SetServerSelectionTimeout(time.Minute)))
	defer func() { _ = client.Disconnect(context.Background()) }()
	Initiate(client, "rs", address)
	return "mongodb://" + address + "/?replicaSet=rs"
}
