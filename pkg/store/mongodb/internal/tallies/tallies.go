// Package tallies knows the sizes of a MongoDB collection's lists.
//
// MongoDB counts by reading every key, at about a second for each million. So a request counts only a small list. A
// large one has a tally, which writers add to (changes.go) and which is checked by counting in the background (recount.go).
package tallies

import (
	"context"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/pkg/store/internal/batch"
)

const (
	// countedUpTo is the size of the largest list that each request counts.
	countedUpTo = 20_000
	// talliedFrom is the size at which a list gets a tally, well before it needs one.
	talliedFrom = 10_000
	// firstCountTimeout is how long a request counts a large list that has no tally.
	firstCountTimeout = 2 * time.Second
	// commandTimeout bounds a short command that no request waits for.
	commandTimeout = 5 * time.Second
)

// List is the documents of a tenant that have a tag.
type List struct {
	Tenant string `bson:"tenant"`
	Tag    string `bson:"tag"`
}

// Source is the collection that is counted, and that also holds the tallies.
type Source struct {
	Collection *mongo.Collection
	// Count counts a list, and stops at the limit unless that is zero.
	Count func(ctx context.Context, l List, limit int64) (int64, error)
	// Read sends a query in the way of the driver's own.
	Read func(ctx context.Context, query func() error) error
	// GroupOf says whose commands a tenant may share.
	GroupOf func(tenant string) string
	// OnDemand leaves a tally that is right alone until a request reads it, so that an idle tenant costs no count.
	OnDemand bool
	// NoSetup keeps a read from writing a tally.
	NoSetup bool
}

// Tallies is those of one collection, as one process knows them.
type Tallies struct {
	source Source
	sizes  batch.Reads[List, int64]
	// large has the lists that were last seen to be too large to count for a request.
	large   *lru.Cache[List, struct{}]
	changes changes
	due     schedule
}

// New returns a collection's tallies. Run KeepSending and KeepRecounting beside them.
func New(source Source) *Tallies {
	large, _ := lru.New[List, struct{}](10_000) // fails only for a size below 1
	return &Tallies{
		source: source, large: large,
		changes: changes{waiting: background.NewSignal()}, due: schedule{waiting: background.NewSignal()},
	}
}

// Size returns the size of a list. Callers who ask together share the answer.
func (t *Tallies) Size(ctx context.Context, l List) (int64, error) {
	return t.sizes.Do(ctx, l, func(ctx context.Context) (int64, error) { return t.size(ctx, l) })
}

func (t *Tallies) size(ctx context.Context, l List) (int64, error) {
	if _, large := t.large.Get(l); large {
		if tallied, err := t.tallied(ctx, l); err != nil || tallied > countedUpTo {
			return tallied, err
		}
		t.large.Remove(l)
	}
	counted, err := t.source.Count(ctx, l, countedUpTo+1)
	if err != nil || counted <= countedUpTo {
		return counted, err
	}
	t.large.Add(l, struct{}{})
	tallied, err := t.tallied(ctx, l)
	if err != nil || tallied >= counted {
		return tallied, err
	}
	// Another tool or an earlier release has filled the list.
	if tallied == 0 {
		if whole, err := t.countAndTally(ctx, l); err == nil {
			return whole, nil
		}
	}
	if !t.source.NoSetup {
		t.changes.add(l, change{doubtful: true, large: true})
	}
	return counted, nil
}

func (t *Tallies) countAndTally(ctx context.Context, l List) (int64, error) {
	ctx, cancel := context.WithTimeout(ctx, firstCountTimeout)
	defer cancel()
	size, err := t.source.Count(ctx, l, 0)
	if err != nil || t.source.NoSetup {
		return size, err
	}
	return size, t.create(ctx, l, size)
}

// tallied returns the size of a list by its tally and this process's latest writes, or zero if it has none.
func (t *Tallies) tallied(ctx context.Context, l List) (int64, error) {
	found, err := t.read(ctx, l)
	if err != nil || len(found) == 0 {
		return 0, err
	}
	unsent := t.changes.of(l)
	return found[0].size() + unsent.added - unsent.removed, nil
}
