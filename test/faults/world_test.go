// Package faults_test runs the real services, two replicas of each, on a fake
// clock, with every store operation and internal call open to a fault.
package faults_test

import (
	"context"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/app"
	"github.com/marina-freight/marina/pkg/store"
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
	anyone  rig.Client
	db      store.Driver
	wiring  *rig.InProcess
	feed    *rig.Reader
	running sync.WaitGroup

	mu       sync.Mutex
	rule     rule
	replicas map[string]*[2]*replica
	turn     map[string]int
	held     []func()
}

type replica struct {
	*rig.Instance
	world  *world
	entry  app.Entry
	number int
	dead   atomic.Bool
	stop   context.CancelFunc
}

func newWorld(t *testing.T, db store.Driver) *world {
	w := newWiredWorld(t, db, rig.NewInProcess(timeout, "unified", "marina-2020"))
	w.feed = rig.NewReader(w.anyone)
	return w
}

func newWiredWorld(t *testing.T, db store.Driver, wiring *rig.InProcess) *world {
	w := &world{T: t, db: db, wiring: wiring, replicas: map[string]*[2]*replica{}, turn: map[string]int{}}
	for _, e := range wiring.Table() {
		w.replicas[e.Name] = new([2]*replica)
	}
	for _, e := range wiring.Table() {
		w.boot(e, 0)
		w.boot(e, 1)
	}
	w.anyone = rig.NewClient(t, "http://unified")
	w.anyone.Unchecked = true
	w.anyone.Transport = w.wiring.Ingress(func(service string, req *http.Request) (*http.Response, error) {
		to := w.pick(service)
		return to.serve(to.Public, req)
	})
	t.Cleanup(w.running.Wait)
	return w
}

func (w *world) boot(e app.Entry, number int) {
	r := &replica{world: w, entry: e, number: number}
	r.Instance = w.wiring.Open(e, remote{w.db, r}, r)
	ctx, stop := context.WithCancel(w.Context())
	r.stop = stop
	w.mu.Lock()
	defer w.mu.Unlock()
	w.replicas[e.Name][number] = r
	w.running.Go(func() { r.Recover(ctx) })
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
