package saga

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/internal/pkg/background"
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
	// atOnce is how many of a tenant's documents a pass works on together.
	atOnce = 16
)

// Recovery makes one pass over the work that was left. It is given the tenants of the file.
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
// A pass goes on past a tenant or a document that fails.
func Recover[T Marked](c *store.Collection[T], finish func(context.Context, T) error) Recovery {
	return func(ctx context.Context, tenants []string) error {
		tenants, findErr := c.ServedWith(ctx, tenants, PendingTag)
		var found background.Backlog
		err := background.EachTenant(ctx, tenants, func(ctx context.Context) error {
			return recoverTenant(ctx, c, finish, &found)
		})
		err = cmp.Or(err, findErr)
		// Finding nothing proves nothing while the store fails.
		if err == nil || found.Documents > 0 {
			telemetry.Pending(ctx, c.Name(), found.Documents, found.Oldest)
		}
		if err != nil {
			return fmt.Errorf("recovering %s: %w", c.Name(), err)
		}
		return nil
	}
}

func recoverTenant[T Marked](
	ctx context.Context, c *store.Collection[T], finish func(context.Context, T) error, found *background.Backlog,
) error {
	page, err := c.Page(ctx, store.Query{Tag: PendingTag, Limit: perPass})
	if err != nil {
		return err
	}
	var oldest time.Duration
	var left []T
	for _, doc := range page.Items {
		if !holdsSaga(doc) {
			continue
		}
		earliest := slices.MinFunc(doc.Marks(), func(a, b *Mark) int { return a.Since.Compare(b.Since) })
		oldest = max(oldest, earliest.age())
		if earliest.age() > grace {
			left = append(left, doc)
		}
	}
	found.Add(page.Total, oldest)
	return finishEach(ctx, left, finish)
}

// finishEach gives up on the rest if failures are slow, so that a tenant whose
// shard is down does not hold up the next pass. It shuffles, so each has its turn in some pass.
func finishEach[T Marked](ctx context.Context, docs []T, finish func(context.Context, T) error) error {
	rand.Shuffle(len(docs), func(i, j int) { docs[i], docs[j] = docs[j], docs[i] })
	began := time.Now()
	var failed atomic.Bool
	var workers errgroup.Group
	workers.SetLimit(atOnce)
	for _, doc := range docs {
		workers.Go(func() error {
			if failed.Load() && time.Since(began) > interval {
				return nil
			}
			err := Resume(ctx, doc.Marks(), func(ctx context.Context) error { return finish(ctx, doc) })
			if err != nil {
				failed.Store(true)
			}
			return err
		})
	}
	return workers.Wait()
}

// Migration returns the recovery that brings c's documents to its format. It goes on
// looking, because a replica of an older version may still be writing.
func Migration[T store.Document](c *store.Collection[T]) Recovery {
	return func(ctx context.Context, _ []string) error { return c.Migrate(ctx) }
}

// Watch repeats each recovery until ctx ends.
func Watch(ctx context.Context, tenants func() []string, recoveries []Recovery) {
	var running sync.WaitGroup
	for _, pass := range recoveries {
		running.Go(func() {
			failing := false
			background.Repeat(ctx, interval, func(ctx context.Context) {
				err := pass(ctx, tenants())
				if err != nil && !failing && ctx.Err() == nil {
					slog.WarnContext(ctx, "recovery is held up, and keeps trying", "error", err)
				}
				failing = err != nil
			})
		})
	}
	running.Wait()
}
