package rig

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/marina-freight/marina/internal/app"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
)

// Secret is the internal credential of a Cluster.
const Secret = "the-internal-credential-of-the-tests"

// Cluster is "marina serve" processes on loopback, with links that can be cut.
type Cluster struct {
	Client
	Replicas map[string][]*Replica
	// Internal has the link through which each service is called.
	Internal map[string]*Link
	// Store is the link to MongoDB, if that is the store and has one address.
	Store *Link

	public map[string]*Link
}

// Replica is one process of a service.
type Replica struct {
	*Command
	Public, Internal, Admin string

	program   string
	env, args []string
}

// Start starts the replica, or starts it again, on the same ports.
func (r *Replica) Start(t testing.TB) { r.Command = Spawn(t, command(r.program, r.env, r.args)) }

// Ready waits until the replica is ready.
func (r *Replica) Ready(t testing.TB) { t.Helper(); r.Await(t, "http://"+r.Admin+"/readyz") }

// NewCluster starts replicas of some services, and the development provider.
func NewCluster(t testing.TB, storage app.Storage, replicas int, services []string, env ...string) *Cluster {
	t.Helper()
	c := NewClusterOf(t, slices.Repeat([]string{Tool("marina")}, replicas), storage, services, env...)
	for i := 1; i < replicas; i++ {
		c.Start(t, i, services...)
	}
	return c
}

// NewClusterOf is NewCluster with a replica of each service for each of some builds of the program.
// Only those of the first are started.
func NewClusterOf(t testing.TB, programs []string, storage app.Storage, services []string, env ...string) *Cluster {
	t.Helper()
	c := &Cluster{Replicas: map[string][]*Replica{}, Internal: map[string]*Link{}, public: map[string]*Link{}}
	if uri := Must(url.Parse(storage.MongoDB)); uri.Scheme == "mongodb" && !strings.Contains(uri.Host, ",") {
		c.Store = NewLink(t, uri.Host)
		query := uri.Query()
		query.Set("directConnection", "true")
		uri.Host, uri.RawQuery = c.Store.Address, query.Encode()
		storage.MongoDB = uri.String()
	}
	var peers []string
	for _, name := range services {
		var public, internal []string
		for _, program := range programs {
			r := &Replica{Public: FreeAddress(), Internal: FreeAddress(), Admin: FreeAddress(), program: program}
			c.Replicas[name] = append(c.Replicas[name], r)
			public = append(public, r.Public)
			internal = append(internal, r.Internal)
		}
		c.public[name], c.Internal[name] = NewLink(t, public...), NewLink(t, internal...)
		peers = append(peers, name+"=http://"+c.Internal[name].Address)
	}
	provider := &Replica{Public: FreeAddress(), Admin: FreeAddress(), program: programs[0]}
	provider.args = []string{
		"dev-provider", "--signing-secret", Secret, "--config", storage.Config,
		"--listen", provider.Public, "--admin-listen", provider.Admin,
	}
	provider.Start(t)
	provider.Ready(t)
	c.Replicas["provider"], c.public["provider"] = []*Replica{provider}, NewLink(t, provider.Public)

	for _, name := range services {
		for _, r := range c.Replicas[name] {
			r.env = append([]string{"MARINA_INTERNAL_SECRET=" + Secret, "MARINA_PEERS=" + strings.Join(peers, ",")}, env...)
			r.args = append([]string{
				"serve", name, "--listen", r.Public, "--internal-listen", r.Internal, "--admin-listen", r.Admin,
				"--dev-provider", "http://" + provider.Public, "--store-wait", "1m",
			}, Flags(storage)...)
		}
	}
	c.Start(t, 0, services...)
	c.Client = NewClient(t, "http://marina.test")
	c.Transport = c
	return c
}

// Start starts the nth replica of some services, and waits until they are ready.
func (c *Cluster) Start(t testing.TB, n int, services ...string) {
	t.Helper()
	for _, name := range services {
		c.Replicas[name][n].Start(t)
	}
	for _, name := range services {
		c.Replicas[name][n].Ready(t)
		c.setWithdrawn(name, n, false)
	}
}

// Withdraw sends a service's nth replica no new connection until it is started again, as if its pod were going.
func (c *Cluster) Withdraw(service string, n int) { c.setWithdrawn(service, n, true) }

func (c *Cluster) setWithdrawn(service string, n int, withdrawn bool) {
	c.public[service].setWithdrawn(c.Replicas[service][n].Public, withdrawn)
	c.Internal[service].setWithdrawn(c.Replicas[service][n].Internal, withdrawn)
}

// Table returns the services of an installation that has no operator.
func Table() []app.Entry {
	return lists.Where(app.Table, func(e app.Entry) bool { return e.Name != api.Tenants })
}

// Services returns their names.
func Services() []string { return lists.Map(Table(), func(e app.Entry) string { return e.Name }) }

// OperatorsServices is Services for one that has an operator.
func OperatorsServices() []string { return append(Services(), api.Tenants) }

// RoundTrip is the ingress.
func (c *Cluster) RoundTrip(req *http.Request) (*http.Response, error) {
	name := app.ServiceFor(req.URL.Path)
	if strings.HasPrefix(req.URL.Path, "/dev/") {
		name = "provider"
	}
	req.URL.Host = c.public[name].Address
	return transport.RoundTrip(req)
}
