package tallies

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	// sendInterval is how often a process adds its writes to the tallies.
	sendInterval = 300 * time.Millisecond
	// One in so many additions to a list with no tally looks whether it needs one.
	sizeCheckEvery = 1000
)

// change is what this process has done to a list since it last told the tally.
type change struct {
	added, removed int64
	// doubtful says that the list may have changed in other ways too.
	doubtful bool
	// large says that the list is known to need a tally.
	large bool
}

func (c change) operators() bson.M {
	if !c.doubtful {
		return bson.M{"$inc": bson.M{"added": c.added, "removed": c.removed}}
	}
	// One more of each keeps the size, and tells a recount under way that the list was not at rest.
	return bson.M{
		"$inc": bson.M{"added": c.added + 1, "removed": c.removed + 1},
		"$set": bson.M{"verified": false, "order": dueIn(0)},
	}
}

// changes holds the changes that have not been sent yet.
type changes struct {
	mu      sync.Mutex
	byList  map[List]change
	waiting background.Signal
}

// Note records a write that replaced a document's tags. Unless it is certain, it may not have been made.
func (t *Tallies) Note(tenant string, before, after []string, certain bool) {
	if slices.Equal(before, after) {
		return
	}
	steps := map[string]change{}
	for _, tag := range before {
		steps[tag] = change{removed: 1}
	}
	for _, tag := range after {
		steps[tag] = change{added: 1, removed: steps[tag].removed}
	}
	for tag, step := range steps {
		if step.added == step.removed || store.IsTerm(tag) {
			continue
		}
		if !certain {
			step = change{doubtful: true}
		}
		t.changes.add(List{tenant, tag}, step)
	}
}

func (cs *changes) add(l List, more change) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	if cs.byList == nil {
		cs.byList = map[List]change{}
		cs.waiting.Raise()
	}
	c := cs.byList[l]
	c.added += more.added
	c.removed += more.removed
	c.doubtful = c.doubtful || more.doubtful
	c.large = c.large || more.large
	cs.byList[l] = c
}

func (cs *changes) of(l List) change {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	return cs.byList[l]
}

// take removes all the changes, and returns them in groups that may share a command.
func (cs *changes) take(groupOf func(tenant string) string) map[string]map[List]change {
	cs.mu.Lock()
	taken := cs.byList
	cs.byList = nil
	cs.mu.Unlock()
	groups := map[string]map[List]change{}
	for l, c := range taken {
		group := groupOf(l.Tenant)
		if groups[group] == nil {
			groups[group] = map[List]change{}
		}
		groups[group][l] = c
	}
	return groups
}

// KeepSending sends the changes regularly, and once more when ctx ends. No group waits for another, whose shard may be down.
func (t *Tallies) KeepSending(ctx context.Context) {
	var sending sync.WaitGroup
	sendAll := func(ctx context.Context) {
		for _, unsent := range t.changes.take(t.source.GroupOf) {
			sending.Go(func() { t.sendChanges(ctx, unsent) })
		}
	}
	t.changes.waiting.Repeat(ctx, sendInterval, sendAll)
	sendAll(ctx)
	sending.Wait()
}

func (t *Tallies) sendChanges(ctx context.Context, unsent map[List]change) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), commandTimeout)
	defer cancel()
	for lists := range slices.Chunk(slices.Collect(maps.Keys(unsent)), 1000) {
		if t.sendSome(ctx, lists, unsent) != nil {
			break
		}
	}
	for l, c := range unsent {
		t.changes.add(l, c)
	}
}

// sendSome sends the changes of some lists, and takes those that are dealt with out of unsent.
func (t *Tallies) sendSome(ctx context.Context, lists []List, unsent map[List]change) error {
	found, err := t.read(ctx, lists...)
	if err != nil {
		return err
	}
	var writes []mongo.WriteModel
	for _, tally := range found {
		writes = append(writes, update(tally.List.filter(), unsent[tally.List].operators()))
		if unsent[tally.List].doubtful {
			defer t.due.set(tally.List, dueIn(0))
		}
		// If the write fails it may yet have been made, so it is not sent again.
		unsent[tally.List] = change{doubtful: true}
	}
	if _, err := t.write(ctx, writes...); err != nil {
		return err
	}
	for _, l := range lists {
		if c := unsent[l]; c.large || rand.Int64N(sizeCheckEvery) < c.added {
			if err := t.tallyIfLarge(ctx, l); err != nil {
				return err
			}
		}
		delete(unsent, l)
	}
	return nil
}

func (t *Tallies) tallyIfLarge(ctx context.Context, l List) error {
	size, err := t.source.Count(ctx, l, countedUpTo+1)
	if err != nil || size < talliedFrom {
		return err
	}
	return t.create(ctx, l, size)
}
