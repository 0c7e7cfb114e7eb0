// Package background has the loops of the work that no request waits for.
package background

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/pkg/scope"
)

// tenantsAtOnce keeps a slow tenant from holding up the others.
const tenantsAtOnce = 16

// Sleep returns an error if ctx ends first.
func Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err()
}

// Repeat calls work now, and again after each pause, until ctx ends.
func Repeat(ctx context.Context, pause time.Duration, work func(context.Context)) {
	for err := ctx.Err(); err == nil; err = Sleep(ctx, pause) {
		work(ctx)
	}
}

// Signal tells a loop that it has work, so that an idle one need not wake to look.
type Signal chan struct{}

// NewSignal returns one that is not raised.
func NewSignal() Signal { return make(Signal, 1) }

// Raise never waits.
func (s Signal) Raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

// Repeat calls work a pause after the signal has been raised, until ctx ends.
func (s Signal) Repeat(ctx context.Context, pause time.Duration, work func(context.Context)) {
	for {
		select {
		case <-s:
		case <-ctx.Done():
		}
		if Sleep(ctx, pause) != nil {
			return
		}
		work(ctx)
	}
}

// EachTenant calls work with each tenant in its context. It goes on past a failure, and returns the first.
func EachTenant(ctx context.Context, tenants []string, work func(context.Context) error) error {
	var running errgroup.Group
	running.SetLimit(tenantsAtOnce)
	for _, tenant := range tenants {
		running.Go(func() error { return work(scope.WithTenant(ctx, tenant)) })
	}
	return running.Wait()
}

// Backlog is the work that a pass finds waiting. Read it once all have added to it.
type Backlog struct {
	mu        sync.Mutex
	Documents int
	Oldest    time.Duration
}

// Add counts some documents, of which the oldest has an age.
func (b *Backlog) Add(documents int, age time.Duration) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.Documents += documents
	b.Oldest = max(b.Oldest, age)
}
