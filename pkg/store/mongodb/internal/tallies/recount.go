package tallies

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/internal/pkg/background"
)

// A tally goes wrong when a process is killed with changes unsent, when a
// write's outcome is unknown, or when another tool writes. Recounts put it right.
const (
	recountInterval = time.Second
	// sendGrace is the time in which every process has sent what it had.
	sendGrace = time.Second
	// pauseAfterFailure keeps the lists of a shard that is down from holding up the others.
	pauseAfterFailure = 30 * time.Second
)

// KeepRecounting counts the lists that are due, until ctx ends.
func (t *Tallies) KeepRecounting(ctx context.Context) {
	t.due.waiting.Repeat(ctx, recountInterval, t.recountDue)
}

func (t *Tallies) report(ctx context.Context, err error) {
	if err != nil && ctx.Err() == nil {
		slog.Warn("a large list was not counted", "collection", t.source.Collection.Name(), "error", err)
	}
}

// Load learns of all tenants' tallies, and counts the lists whose size is in doubt.
func (t *Tallies) Load(ctx context.Context) { t.report(ctx, t.load(ctx)) }

func (t *Tallies) load(ctx context.Context) error {
	if t.source.OnDemand {
		return nil
	}
	documents, err := t.source.Collection.EstimatedDocumentCount(ctx)
	if err != nil || documents < talliedFrom {
		return err
	}
	found, err := t.find(ctx, bson.M{"tenant": bson.M{"$gt": ""}, "tags": tallyTag}, options.Find().SetHint(byTag))
	if err != nil {
		return err
	}
	var writes []mongo.WriteModel
	for _, tally := range found {
		t.large.Add(tally.List, struct{}{})
		if tally.Verified {
			// This process may be the successor of one that was killed.
			writes = append(writes, update(tally.List.filter(), bson.M{"$set": bson.M{"order": dueIn(0)}}))
		} else if _, _, err := t.recount(ctx, tally.List); err != nil {
			return err
		}
		t.due.set(tally.List, dueIn(0))
	}
	_, err = t.write(ctx, writes...)
	return err
}

// recountDue counts the lists that are due, and takes a fifth of a server's core at most.
func (t *Tallies) recountDue(ctx context.Context) {
	for _, l := range t.due.take() {
		claimed, err := t.claim(ctx, l)
		if err != nil {
			t.due.set(l, dueIn(pauseAfterFailure)) // An outage has its own metric.
		}
		if !claimed {
			continue
		}
		took, verified, err := t.recount(ctx, l)
		t.report(ctx, err)
		if verified && t.source.OnDemand {
			t.due.remove(l) // The next request that reads it puts it back.
		} else {
			t.due.set(l, dueIn(0)) // The next claim reads when it is really due.
		}
		if background.Sleep(ctx, 4*took) != nil {
			return
		}
	}
}

// claim reports whether a list is due, and puts it off so that other replicas leave it alone.
func (t *Tallies) claim(ctx context.Context, l List) (bool, error) {
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	found, err := t.read(ctx, l)
	if err != nil || len(found) == 0 || found[0].Due > dueIn(0) {
		return false, err
	}
	unclaimed := l.filter()
	unclaimed["order"] = found[0].Due
	claimed, err := t.write(ctx, update(unclaimed, bson.M{"$set": bson.M{"order": dueIn(time.Minute)}}))
	return claimed == 1, err
}

// recount counts a list and corrects its tally. It returns how long the counting took, and whether the tally was right.
func (t *Tallies) recount(ctx context.Context, l List) (took time.Duration, verified bool, err error) {
	before, err := t.read(ctx, l)
	if err != nil || len(before) == 0 {
		return 0, false, err
	}
	began := time.Now()
	counted, err := t.source.Count(ctx, l, 0)
	took = time.Since(began)
	if err != nil {
		return took, false, err
	}
	if counted < talliedFrom/2 {
		_, err = t.source.Collection.DeleteOne(ctx, l.filter(), options.DeleteOne().SetHint(byID))
		return took, false, err
	}
	if counted != before[0].size() || before[0].Recounts == 0 {
		// Writes may still be on their way to the tally. A new one has counted those already, and would have them twice.
		if err := background.Sleep(ctx, sendGrace); err != nil {
			return took, false, err
		}
	}
	after, err := t.read(ctx, l)
	if err != nil || len(after) == 0 {
		return took, false, err
	}
	correction, verified := compareWithCount(before[0], after[0], counted)
	rest := max(time.Second, 10*took)
	if verified {
		rest = max(time.Minute, 300*took)
	}
	uncorrected := l.filter()
	uncorrected["recounts"] = before[0].Recounts
	_, err = t.write(ctx, update(uncorrected, bson.M{
		"$inc": bson.M{"base": correction, "recounts": 1},
		"$set": bson.M{"verified": verified, "order": dueIn(rest)},
	}))
	return took, verified && err == nil, err
}

// compareWithCount compares a count with the tally as it was before and after. A count may
// have seen any of the writes made meanwhile, so only the part of a difference
// that they cannot explain is corrected. A tally that is right thus stays right.
func compareWithCount(before, after tally, counted int64) (correction int64, verified bool) {
	least := before.Base + before.Added - after.Removed
	most := before.Base + after.Added - before.Removed
	correction = counted - min(max(counted, least), most)
	atRest := least == most
	return correction, correction == 0 && (atRest || after.Verified)
}

// schedule has when each tally that a process has met is due for a recount, as far as it knows.
// So finding those that are due takes no query, which would have to ask every shard.
type schedule struct {
	mu      sync.Mutex
	byList  map[List]string
	waiting background.Signal
}

func (s *schedule) set(l List, due string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byList == nil {
		s.byList = map[List]string{}
	}
	s.byList[l] = due
	s.waiting.Raise()
}

func (s *schedule) remove(l List) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.byList, l)
}

// take removes the lists that are due now, and returns them.
func (s *schedule) take() (lists []List) {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := dueIn(0)
	for l, due := range s.byList {
		if due <= now {
			lists = append(lists, l)
			delete(s.byList, l)
		} else {
			s.waiting.Raise()
		}
	}
	return lists
}
