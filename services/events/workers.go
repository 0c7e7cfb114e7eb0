package events

import (
	"context"
	"log/slog"
	"sync"

	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

// workers runs work that outlasts the call which starts it, so that one tenant or receiver holds up no other.
type workers struct {
	mu sync.Mutex
	// open is nil until the service's recoveries run, and ends when they do.
	open    context.Context
	busy    map[job]bool
	running sync.WaitGroup
}

// job is the delivery to a webhook, or with none the collection of a tenant's events.
type job struct {
	tenant  string
	webhook store.ID
}

// run is a recovery that returns only when ctx has ended, and all work with it.
func (w *workers) run(ctx context.Context, _ []string) error {
	w.mu.Lock()
	w.open = ctx
	w.busy = map[job]bool{}
	w.mu.Unlock()

	<-ctx.Done()
	w.mu.Lock()
	w.open = nil
	w.mu.Unlock()
	w.running.Wait()
	return nil
}

// start does nothing if the job is running. Whatever is left to do is found again within a second.
func (w *workers) start(j job, name string, work func(context.Context) error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.open == nil || w.busy[j] {
		return
	}
	w.busy[j] = true
	ctx := scope.With(w.open, scope.Scope{Service: scope.From(w.open).Service, Tenant: j.tenant, Request: name})
	w.running.Go(func() {
		if err := work(ctx); err != nil && ctx.Err() == nil {
			slog.WarnContext(ctx, "events are held up, and will be tried again", "error", err)
		}
		w.mu.Lock()
		defer w.mu.Unlock()
		delete(w.busy, j)
	})
}
