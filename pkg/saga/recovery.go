package saga

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/telemetry"
)

const (
	// interval is the pause between two passes of a recovery.
	interval = time.Second
	// grace is how long recovery leaves a saga to the request that began it.
	grace = 2 * time.Second
	// perPass is the most documents of one tenant that a pass takes on.
	perPass = 1000
)

// Recovery makes one pass over the work that was left for some tenants.
type Recovery func(ctx context.Context, tenants []string) error

// Marked is a document that can hold sagas. While it does, it has PendingTag.
type Marked interface {
	store.Document
	Marks() []*Mark
}

// holdsSaga is false for a document that has PendingTag, but whose marks another tool has removed.
func holdsSaga(doc Marked) bool {
	marks := doc.Marks()
	return len(marks) > 0 && !slices.Contains(marks, nil)
}

// Recover returns the recovery that calls finish for each document of c that
// holds a saga. Replicas need no leader, since finishing twice changes nothing.
func Recover[T Marked](c *store.Collection[T], finish func(context.Context, T) error) Recovery {
	return func(ctx context.Context, tenants []string) error {
		tenants, err := c.Tenants(ctx, tenants, PendingTag)
		if err != nil {
			return err
		}
		var (
			pending  int
			oldest   time.Duration
			failures []error
			work     []func() error
		)
		for _, tenant := range tenants {
			ctx := scope.WithTenant(ctx, tenant)
			page, err := c.Page(ctx, store.Query{Tag: PendingTag, Limit: perPass})
			failures = append(failures, err)
			pending += page.Total
			for _, doc := range page.Items {
				if !holdsSaga(doc) {
					continue
				}
				marks := doc.Marks()
				earliest := slices.MinFunc(marks, func(a, b *Mark) int { return a.Since.Compare(b.Since) })
				age := earliest.age()
				oldest = max(oldest, age)
				if age > grace {
					work = append(work, func() error {
						return Resume(ctx, marks, func(ctx context.Context) error { return finish(ctx, doc) })
					})
				}
			}
		}
		telemetry.Pending(ctx, c.Name(), pending, oldest)
		var workers errgroup.Group
		workers.SetLimit(16)
		for _, job := range work {
			workers.Go(job)
		}
		if err := errors.Join(append(failures, workers.Wait())...); err != nil {
			return fmt.Errorf("recovering %s: %w", c.Name(), err)
		}
		return nil
	}
}

// Watch repeats each recovery until ctx ends.
func Watch(ctx context.Context, tenants func() []string, recoveries []Recovery) {
	var running sync.WaitGroup
	for _, pass := range recoveries {
		running.Go(func() {
			for failing := false; ctx.Err() == nil; {
				err := pass(ctx, tenants())
				if err != nil && !failing && ctx.Err() == nil {
					slog.WarnContext(ctx, "recovery is held up, and keeps trying", "error", err)
				}
				failing = err != nil
				select {
				case <-time.After(interval):
				case <-ctx.Done():
				}
			}
		})
	}
	running.Wait()
}
