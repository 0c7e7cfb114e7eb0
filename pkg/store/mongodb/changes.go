package mongodb

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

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

func (c change) update() bson.D {
	if !c.doubtful {
		return bson.D{is("$inc", bson.D{is("added", c.added), is("removed", c.removed)})}
	}
	// One more of each keeps the size, and tells a recount under way that the list was not at rest.
	return bson.D{
		is("$inc", bson.D{is("added", c.added+1), is("removed", c.removed+1)}),
		is("$set", bson.D{is("verified", false), is("order", dueIn(0))}),
	}
}

// changes holds the changes that have not been sent yet.
type changes struct {
	mu     sync.Mutex
	byList map[list]change
}

// note records a write that replaced a document's tags. Unless it is certain, it may not have been made.
func (cs *changes) note(tenant string, before, after []string, certain bool) {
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
		cs.add(list{tenant, tag}, step)
	}
}

func (cs *changes) add(l list, more change) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	if cs.byList == nil {
		cs.byList = map[list]change{}
	}
	c := cs.byList[l]
	c.added += more.added
	c.removed += more.removed
	c.doubtful = c.doubtful || more.doubtful
	c.large = c.large || more.large
	cs.byList[l] = c
}

func (cs *changes) of(l list) change {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	return cs.byList[l]
}

// take removes all the changes, and returns them in groups that may share a command.
func (cs *changes) take(groupOf func(tenant string) string) map[string]map[list]change {
	cs.mu.Lock()
	taken := cs.byList
	cs.byList = nil
	cs.mu.Unlock()
	groups := map[string]map[list]change{}
	for l, c := range taken {
		group := groupOf(l.Tenant)
		if groups[group] == nil {
			groups[group] = map[list]change{}
		}
		groups[group][l] = c
	}
	return groups
}

// keepTallies sends the changes regularly, and once more when the database is closed.
// No group waits for another, whose shard may be down.
func (t *table) keepTallies() {
	var sending sync.WaitGroup
	sendAll := func(ctx context.Context) {
		for _, unsent := range t.changes.take(t.db.groupOf) {
			sending.Go(func() { t.sendChanges(ctx, unsent) })
		}
	}
	t.db.every(sendInterval, sendAll)
	sendAll(t.db.open)
	sending.Wait()
}

func (t *table) sendChanges(ctx context.Context, unsent map[list]change) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), backgroundTimeout)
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
func (t *table) sendSome(ctx context.Context, lists []list, unsent map[list]change) error {
	found, err := t.tallies(ctx, lists...)
	if err != nil {
		return err
	}
	var writes []mongo.WriteModel
	for _, tally := range found {
		writes = append(writes, updateTally(tally.List, unsent[tally.List].update()))
		if unsent[tally.List].doubtful {
			defer t.due.set(tally.List, dueIn(0))
		}
		// If the write fails it may yet have been made, so it is not sent again.
		unsent[tally.List] = change{doubtful: true}
	}
	if len(writes) > 0 {
		if _, err := t.write(ctx, writes); err != nil {
			return err
		}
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

func (t *table) tallyIfLarge(ctx context.Context, l list) error {
	size, err := t.count(ctx, l, countedUpTo+1)
	if err != nil || size < talliedFrom {
		return err
	}
	return t.createTally(ctx, l, size)
}
