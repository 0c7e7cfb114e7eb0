package mongodb_test

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/dns"

	"github.com/marina-freight/marina/internal/app"
	"github.com/marina-freight/marina/pkg/store/mongodb"
	"github.com/marina-freight/marina/test/rig"
)

func serveLoads(t *testing.T, uri string, wait time.Duration) error {
	const free, nowhere = "127.0.0.1:0", "http://127.0.0.1:1"
	_, err := app.Serve{
		Service: "loads", Ports: app.Ports{Listen: free, AdminListen: free}, InternalListen: free, StoreWait: wait,
		InternalSecret: []string{rig.Secret}, Peers: map[string]string{"boats": nowhere, "owners": nowhere}, DevProvider: nowhere,
		Storage: rig.Storage{MongoDB: uri, Timeout: time.Second}, Serving: rig.Dev(rig.Storage{}).Serving,
	}.Start(t.Context())
	return err
}

func TestAStartWaitsForDNSAndForFiles(t *testing.T) {
	var lookups atomic.Int32
	usual := *dns.DefaultResolver
	t.Cleanup(func() { *dns.DefaultResolver = usual })
	dns.DefaultResolver.LookupTXT = func(string) ([]string, error) { return nil, nil }
	dns.DefaultResolver.LookupSRV = func(_, _, name string) (string, []*net.SRV, error) {
		lookups.Add(1)
		return "", nil, &net.DNSError{Err: "server misbehaving", Name: name}
	}
	for uri, want := range map[string]string{
		"mongodb+srv://a:hunter2@db.example.test/": "DNS does not give the hosts of the MongoDB URI: lookup db.example.test",
		"mongodb://a:hunter2@h/?tlsCAFile=/no/ca":  "cannot be read: open /no/ca",
	} {
		const wait = 500 * time.Millisecond
		began := time.Now()
		said := fmt.Sprint(serveLoads(t, uri, wait))
		if !strings.Contains(said, want) || strings.Contains(said, "password") || time.Since(began) < wait {
			t.Errorf("after %s, %s gave %q", time.Since(began), uri, said)
		}
	}
	rig.Equal(t, "DNS was asked again", lookups.Load() > 1, true)
	// Waiting would not mend this, so the test would time out.
	rig.Equal(t, "a mistake in the URI", serveLoads(t, "mongodb://h/?w=-1", time.Hour) != nil, true)
}

func TestTheURIsAppNameIsKept(t *testing.T) {
	storage := rig.NeedMongoDB(t)
	uri := rig.Must(url.Parse(storage.MongoDB))
	name := rig.Name()
	uri.RawQuery = strings.TrimPrefix(uri.RawQuery+"&appName="+name, "&")
	db := rig.Must(mongodb.Open(uri.String()))
	t.Cleanup(func() { _ = db.Close(context.Background()) })
	rig.Check(db.Ping(t.Context()))
	seen := rig.Must(rig.Admin(rig.Connect(t, storage.MongoDB), `{"currentOp": 1, "$all": true, "appName": %q}`, name))
	rig.Equal(t, "the server knows the name", strings.Contains(seen.String(), name), true)
}
