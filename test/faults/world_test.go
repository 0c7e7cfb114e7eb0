// Package faults_test runs the real services, two replicas of each, on a fake
// clock, with every store operation and internal call open to a fault.
package faults_test

import (
	"context"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/app"
	"github.com/marina-freight/marina/internal/devprovider"
	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/test/rig"
)

const (
	timeout = 3500 * time.Millisecond // the default of --timeout
	// promised is the time within which everything settles once faults end.
	promised = 10 * time.Second
)

// rule decides the fault and the latency of one message.
type rule func(ctx context.Context, from *replica, point string) (fault, time.Duration)

type world struct {
	*testing.T
	// anyone reaches the unified API, and with the host marina-2020 that one.
	anyone   rig.Client
	db       store.Driver
	fronts   map[string]*web.Front
	provider http.Handler
	running  sync.WaitGroup

	mu       sync.Mutex
	rule     rule
	replicas map[string]*[2]*replica
	turn     map[string]int
	held     []func()
}

type replica struct {
	world    *world
	entry    app.Entry
	number   int
	dead     atomic.Bool
	stop     context.CancelFunc
	internal http.Handler
	public   map[string]func() http.Handler
}

func newWorld(t *testing.T, db store.Driver) *world {
	w := &world{T: t, db: db, fronts: map[string]*web.Front{}, replicas: map[string]*[2]*replica{}, turn: map[string]int{}}
	verifier := auth.NewVerifier(w, "http://unified/dev")
	for _, name := range []string{"unified", "marina-2020"} {
		tenants := rig.Must(tenant.Open("", tenant.Rules{Profile: rig.Must(profile.Named(name))}))
		w.fronts[name] = &web.Front{Tenants: tenants, Verifier: verifier, Deadline: 3 * timeout, Capacity: 1024}
	}
	w.provider = rig.Must(devprovider.New("secret", w.fronts["unified"]))
	for _, e := range app.Table {
		w.replicas[e.Name] = new([2]*replica)
	}
	for _, e := range app.Table {
		w.boot(e, 0)
		w.boot(e, 1)
	}
	w.anyone = rig.NewClient(t, "http://unified")
	w.anyone.Transport, w.anyone.Unchecked = w, true
	t.Cleanup(w.running.Wait)
	return w
}

func (w *world) boot(e app.Entry, number int) {
	r := &replica{world: w, entry: e, number: number, public: map[string]func() http.Handler{}}
	peers := &peer.Client{URLs: map[string]string{}, Credential: rig.Secret, Transport: r, Timeout: timeout}
	for _, name := range rig.Services() {
		peers.URLs[name] = "http://" + name
	}
	svc := rig.Must(e.Open(context.Background(), service.Env{DB: store.DB{Driver: remote{w.db, r}, Timeout: timeout}, Peers: peers}))
	r.internal = peer.NewHandler([]string{rig.Secret}, svc.Internal)
	for name, front := range w.fronts {
		r.public[name] = sync.OnceValue(func() http.Handler { return front.Handler(svc.Public) })
	}
	ctx, stop := context.WithCancel(scope.With(w.Context(), scope.Scope{Service: e.Name}))
	r.stop = stop
	w.mu.Lock()
	defer w.mu.Unlock()
	w.replicas[e.Name][number] = r
	w.running.Go(func() { saga.Watch(ctx, w.fronts["unified"].Tenants.IDs, svc.Recoveries) })
}

// crash silences a replica for good. Another, which remembers nothing, takes its place.
func (w *world) crash(r *replica) {
	if !r.dead.Swap(true) {
		r.stop()
		w.running.Go(func() { time.Sleep(time.Second); w.boot(r.entry, r.number) })
	}
}

// pick takes a service's replicas in turn.
func (w *world) pick(service string) *replica {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.turn[service]++
	return w.replicas[service][w.turn[service]%2]
}

// RoundTrip is the ingress.
func (w *world) RoundTrip(req *http.Request) (*http.Response, error) {
	if strings.HasPrefix(req.URL.Path, devprovider.Prefix) {
		return new(replica).serve(w.provider, req)
	}
	to := w.pick(app.ServiceFor(req.URL.Path))
	return to.serve(to.public[req.Host](), req)
}

func (w *world) follow(r rule) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.rule = r
}

func (w *world) judge(ctx context.Context, from *replica, point string) (fault, time.Duration) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.rule == nil || from.dead.Load() {
		return none, 0
	}
	return w.rule(ctx, from, point)
}

func (w *world) hold(message func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.held = append(w.held, message)
}

// release delivers the messages that are late.
func (w *world) release() {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, message := range w.held {
		w.running.Go(message)
	}
	w.held = nil
}
