package tallies

import (
	"context"
	"fmt"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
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

	List List `bson:"list"`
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

func (l List) key() string { return tallyTag + "/" + l.Tag }

func (l List) address() string { return l.Tenant + "/" + l.key() }

func (l List) filter() bson.M { return bson.M{"tenant": l.Tenant, "_id": l.address()} }

// dueIn returns a time in the form of the field "order".
func dueIn(d time.Duration) string {
	return fmt.Sprintf("%016x%014x", time.Now().Add(d).UnixMicro(), 0)
}

// These are the indexes.
var (
	byID  = bson.M{"_id": 1}
	byTag = bson.D{{Key: "tenant", Value: 1}, {Key: "tags", Value: 1}, {Key: "order", Value: 1}}
)

// read returns the tallies of those lists that have one.
func (t *Tallies) read(ctx context.Context, lists ...List) ([]tally, error) {
	var tenants, addresses []string
	for _, l := range lists {
		tenants = append(tenants, l.Tenant)
		addresses = append(addresses, l.address())
	}
	filter := bson.M{"tenant": bson.M{"$in": tenants}, "_id": bson.M{"$in": addresses}}
	return t.find(ctx, filter, options.Find().SetHint(byID).SetBatchSize(int32(len(lists)+1)))
}

func (t *Tallies) find(ctx context.Context, filter bson.M, opts *options.FindOptionsBuilder) (found []tally, err error) {
	err = t.source.Read(ctx, func() error {
		cursor, err := t.source.Collection.Find(ctx, filter, opts)
		if err != nil {
			return err
		}
		return cursor.All(ctx, &found)
	})
	for _, tally := range found {
		t.due.set(tally.List, tally.Due)
	}
	return found, err
}

// create does nothing if the list has a tally.
func (t *Tallies) create(ctx context.Context, l List, size int64) error {
	_, err := t.source.Collection.InsertOne(ctx, tally{
		Address: l.address(), Tenant: l.Tenant, Key: l.key(), Tags: []string{tallyTag}, Due: dueIn(0), List: l, Base: size,
	})
	t.due.set(l, dueIn(0))
	if mongo.IsDuplicateKeyError(err) {
		return nil
	}
	return err
}

// update returns the write that changes the tally which a filter finds.
func update(filter, change bson.M) mongo.WriteModel {
	return mongo.NewUpdateOneModel().SetFilter(filter).SetUpdate(change).SetHint(byID)
}

// write returns how many tallies the writes have found.
func (t *Tallies) write(ctx context.Context, writes ...mongo.WriteModel) (int64, error) {
	if len(writes) == 0 {
		return 0, nil
	}
	result, err := t.source.Collection.BulkWrite(ctx, writes, options.BulkWrite().SetOrdered(false))
	if err != nil {
		return 0, err
	}
	return result.MatchedCount, nil
}
