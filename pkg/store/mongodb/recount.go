package mongodb

import (
	"context"
	"log/slog"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
)

// A tally goes wrong when a process is killed with changes unsent, when a
// write's outcome is unknown, or when another tool writes. Recounts put it right.
const (
	recountInterval = time.Second
	// sendGrace is the time in which every process has sent what it had.
	sendGrace = time.Second
	// pauseAfterFailure keeps the lists of a shard that is down from holding up the others.
	pauseAfterFailure = 30 * time.Second
	// startWait is the longest that a start waits for lists to be counted.
	startWait = 30 * time.Second
)

// startRecounts starts the background counting, and waits for the lists whose
// size is not known, so that no request has to.
func (t *table) startRecounts(ctx context.Context) error {
	counted := make(chan struct{})
	t.db.background.Go(func() {
		t.report(t.countAtStart(t.db.open))
		close(counted)
		t.keepRecounting()
	})
	select {
	case <-counted:
	case <-time.After(startWait):
		slog.WarnContext(ctx, "large lists are still being counted, so their totals may be too low",
			"collection", t.collection.Name())
	case <-ctx.Done():
	}
	return ctx.Err()
}

func (t *table) keepRecounting() { t.db.every(recountInterval, t.recountDue) }

func (t *table) report(err error) {
	if err != nil && t.db.open.Err() == nil {
		slog.Warn("a large list was not counted", "collection", t.collection.Name(), "error", err)
	}
}

func (t *table) countAtStart(ctx context.Context) error {
	documents, err := t.collection.EstimatedDocumentCount(ctx)
	if err != nil || documents < talliedFrom {
		return err
	}
	filter := bson.D{is("tenant", bson.D{is("$gt", "")}), is("tags", tallyTag)}
	tallies, err := decodeTallies(t.all(ctx, func() (*mongo.Cursor, error) {
		return t.collection.Find(ctx, filter, t.hinted(options.Find(), byTag))
	}))
	if err != nil {
		return err
	}
	var writes []mongo.WriteModel
	for _, tally := range tallies {
		t.large.Add(tally.List, struct{}{})
		t.due.set(tally.List, dueIn(0))
		if tally.Verified {
			// This process may be the successor of one that was killed.
			writes = append(writes, updateTally(tally.List, bson.D{is("$set", bson.D{is("order", dueIn(0))})}))
		} else if _, err := t.recount(ctx, tally.List); err != nil {
			return err
		}
	}
	if len(writes) > 0 {
		if _, err := t.write(ctx, writes); err != nil {
			return err
		}
	}
	return t.findLargeLists(ctx, documents)
}

// recountDue counts the lists that are due, and takes a fifth of a server's core at most.
func (t *table) recountDue(ctx context.Context) {
	for _, l := range t.due.take() {
		claimed, err := t.claim(ctx, l)
		if err != nil {
			t.due.set(l, dueIn(pauseAfterFailure)) // An outage has its own metric.
		}
		if !claimed {
			continue
		}
		took, err := t.recount(ctx, l)
		t.report(err)
		t.due.set(l, dueIn(0)) // The next claim reads when it is really due.
		if sleep(ctx, 4*took) != nil {
			return
		}
	}
}

// claim reports whether a list is due, and puts it off so that other replicas leave it alone.
func (t *table) claim(ctx context.Context, l list) (bool, error) {
	ctx, cancel := context.WithTimeout(ctx, backgroundTimeout)
	defer cancel()
	found, err := t.tallies(ctx, l)
	if err != nil || len(found) == 0 || found[0].Due > dueIn(0) {
		return false, err
	}
	later := bson.D{is("$set", bson.D{is("order", dueIn(time.Minute))})}
	claimed, err := t.write(ctx, []mongo.WriteModel{updateTally(l, later, is("order", found[0].Due))})
	return err == nil && claimed == 1, err
}

// recount counts a list and corrects its tally. It returns how long the counting took.
func (t *table) recount(ctx context.Context, l list) (took time.Duration, err error) {
	before, err := t.tallies(ctx, l)
	if err != nil || len(before) == 0 {
		return 0, err
	}
	began := time.Now()
	counted, err := t.count(ctx, l, 0)
	took = time.Since(began)
	if err != nil {
		return took, err
	}
	if counted < talliedFrom/2 {
		_, err = t.collection.DeleteOne(ctx, l.tallyFilter(), options.DeleteOne().SetHint(byID.keys()))
		return took, err
	}
	if counted != before[0].size() {
		// The difference may be writes that are still on their way to the tally.
		if err := sleep(ctx, sendGrace); err != nil {
			return took, err
		}
	}
	after, err := t.tallies(ctx, l)
	if err != nil || len(after) == 0 {
		return took, err
	}
	correction, verified := compareWithCount(before[0], after[0], counted)
	rest := max(time.Second, 10*took)
	if verified {
		rest = max(time.Minute, 300*took)
	}
	update := bson.D{
		is("$inc", bson.D{is("base", correction), is("recounts", 1)}),
		is("$set", bson.D{is("verified", verified), is("order", dueIn(rest))}),
	}
	_, err = t.write(ctx, []mongo.WriteModel{updateTally(l, update, is("recounts", before[0].Recounts))})
	return took, err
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
