package mongodb

import (
	"context"
	"slices"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/pkg/store"
)

// tallyTag is the only tag of a tally. A tally is a document of its list's tenant, in the collection that
// it counts. So it is on that tenant's shard, and is dumped, dropped and restored with the list.
const tallyTag = "_tally"

// tally is the size of a large list, as a sum that any process can add to.
type tally struct {
	Address string   `bson:"_id"`
	Tenant  string   `bson:"tenant"`
	Key     string   `bson:"key"`
	Tags    []string `bson:"tags"`
	// Due is when the list is to be counted again.
	Due string `bson:"order"`

	List list `bson:"list"`
	// Added and Removed only grow. Base is what counting has put right.
	Base    int64 `bson:"base"`
	Added   int64 `bson:"added"`
	Removed int64 `bson:"removed"`
	// Recounts lets only one of two concurrent recounts change Base.
	Recounts int64 `bson:"recounts"`
	// Verified says that a count has found the tally right, and nothing has put that in doubt.
	Verified bool `bson:"verified"`
}

func (t tally) size() int64 { return t.Base + t.Added - t.Removed }

func (l list) tallyKey() string { return tallyTag + "/" + l.Tag }

func (l list) address() string { return l.Tenant + "/" + l.tallyKey() }

func (l list) tallyFilter() bson.D { return bson.D{is("tenant", l.Tenant), is("_id", l.address())} }

func dueIn(d time.Duration) string {
	return order(store.Cursor{Created: time.Now().Add(d).UnixMicro()})
}

// tallies returns the tallies of those lists that have one.
func (t *table) tallies(ctx context.Context, lists ...list) ([]tally, error) {
	var tenants, addresses []string
	for _, l := range lists {
		tenants = append(tenants, l.Tenant)
		addresses = append(addresses, l.address())
	}
	slices.Sort(tenants)
	filter := bson.D{oneOf("tenant", slices.Compact(tenants)), oneOf("_id", addresses)}
	found, err := decodeTallies(t.find(ctx, byID, filter, len(lists), options.Find()))
	for _, tally := range found {
		t.due.set(tally.List, tally.Due)
	}
	return found, err
}

func decodeTallies(docs []bson.Raw, err error) ([]tally, error) {
	if err != nil {
		return nil, err
	}
	tallies := make([]tally, len(docs))
	for i, doc := range docs {
		if err := bson.Unmarshal(doc, &tallies[i]); err != nil {
			return nil, err
		}
	}
	return tallies, nil
}

// createTally does nothing if the list has one.
func (t *table) createTally(ctx context.Context, l list, size int64) error {
	_, err := t.collection.InsertOne(ctx, tally{
		Address: l.address(), Tenant: l.Tenant, Key: l.tallyKey(), Tags: []string{tallyTag},
		Due: dueIn(0), List: l, Base: size,
	})
	t.due.set(l, dueIn(0))
	if mongo.IsDuplicateKeyError(err) {
		return nil
	}
	return err
}

// updateTally returns the write that changes a list's tally, if that meets the conditions.
func updateTally(l list, update bson.D, conditions ...bson.E) mongo.WriteModel {
	filter := append(l.tallyFilter(), conditions...)
	return mongo.NewUpdateOneModel().SetFilter(filter).SetUpdate(update).SetHint(byID.keys())
}
