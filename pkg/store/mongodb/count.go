package mongodb

import (
	"context"

	"go.mongodb.org/mongo-driver/v2/bson"
)

// MongoDB counts by reading every key, at about a second for each million. So a
// request counts only a small list. A large one has a tally, which writers add
// to (changes.go) and which is checked by counting in the background (recount.go).
const (
	// countedUpTo is the size of the largest list that a request counts.
	countedUpTo = 20_000
	// talliedFrom is the size at which a list gets a tally, well before it needs one.
	talliedFrom = 10_000
)

// list is the documents of a tenant that have a tag.
type list struct {
	Tenant string `bson:"tenant"`
	Tag    string `bson:"tag"`
}

func (l list) filter() bson.D { return bson.D{is("tenant", l.Tenant), is("tags", l.Tag)} }

func (p partition) Count(ctx context.Context, tag string) (int, error) {
	l := list{p.tenant, tag}
	size, err := p.counts.Do(ctx, l, func(ctx context.Context) (int64, error) { return p.size(ctx, l) })
	return int(size), err
}

func (t *table) size(ctx context.Context, l list) (int64, error) {
	if _, large := t.large.Get(l); large {
		if tallied, err := t.tallied(ctx, l); err != nil || tallied > countedUpTo {
			return tallied, err
		}
		t.large.Remove(l)
	}
	counted, err := t.count(ctx, l, countedUpTo+1)
	if err != nil || counted <= countedUpTo {
		return counted, err
	}
	t.large.Add(l, struct{}{})
	tallied, err := t.tallied(ctx, l)
	if err != nil || tallied >= counted {
		return tallied, err
	}
	// The tally is missing or wrong, as after another tool has filled the list.
	if !t.asFound {
		t.changes.add(l, change{doubtful: true, large: true})
	}
	return counted, nil
}

// tallied returns the size of a list by its tally and this process's latest writes, or zero if it has none.
func (t *table) tallied(ctx context.Context, l list) (int64, error) {
	found, err := t.tallies(ctx, l)
	if err != nil || len(found) == 0 {
		return 0, err
	}
	unsent := t.changes.of(l)
	return found[0].size() + unsent.added - unsent.removed, nil
}

// count counts a list, and stops at the limit unless that is zero. The driver's
// CountDocuments would do the same with an aggregation, at half the speed.
func (t *table) count(ctx context.Context, l list, limit int64) (int64, error) {
	command := bson.D{
		is("count", t.collection.Name()), is("query", l.filter()), is("limit", limit),
		is("readConcern", bson.D{is("level", "majority")}),
	}
	if hint := t.hint(byTag); hint != nil {
		command = append(command, is("hint", hint))
	}
	var answer struct {
		N int64 `bson:"n"`
	}
	err := t.query(ctx, func() error { return t.db.RunCommand(ctx, command).Decode(&answer) })
	return answer.N, err
}
