package mongodb

import (
	"cmp"
	"context"
	"maps"
	"math"
	"regexp"
	"slices"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/internal/gets"
	"github.com/marina-freight/marina/pkg/store/mongodb/internal/tallies"
)

const (
	// groupScan is the most documents that Groups reads in one query.
	groupScan = 10_000
	// groupTags is the most tags in that query. Past 200, the server sorts in memory.
	groupTags = 200
)

func (p partition) Get(ctx context.Context, ids []store.ID) ([]store.Record, error) {
	return p.gets.Do(ctx, p.group(), p.tenant, ids, p.readWanted)
}

func (t *table) readWanted(ctx context.Context, wanted map[string][]store.ID) (map[gets.Address]store.Record, error) {
	var tenants, addresses []string
	for tenant, ids := range wanted {
		tenants = append(tenants, tenant)
		for _, id := range ids {
			addresses = append(addresses, partition{t, tenant}.address(id))
		}
	}
	filter := bson.D{oneOf("tenant", tenants), oneOf("_id", addresses)}
	docs, err := t.find(ctx, byID, filter, len(addresses), options.Find())
	found := make(map[gets.Address]store.Record, len(docs))
	for _, doc := range docs {
		p := partition{t, text(doc.Lookup("tenant"))}
		r := p.record(doc)
		r.ID = idOf(doc) // even if all else of it is damaged
		if text(doc.Lookup("_id")) == p.address(r.ID) {
			found[gets.Address{Tenant: p.tenant, ID: r.ID}] = r
		}
	}
	return found, err
}

func (p partition) Holders(ctx context.Context, keys []string) ([]store.Record, error) {
	held := lists.Map(keys, func(key string) string { return heldPrefix + key })
	asked := time.Now()
	docs, err := p.find(ctx, byKey, p.filter(oneOf("key", held)), len(keys), options.Find())
	if len(docs) > 0 {
		// With no document, the collection itself may be gone.
		p.sawKeyIndex(asked)
	}
	return p.records(docs), err
}

func (p partition) Page(ctx context.Context, q store.Query) ([]store.Record, error) {
	return p.pages.Do(ctx, p.tenant, q, p.readPage)
}

func (p partition) readPage(ctx context.Context, q store.Query) ([]store.Record, error) {
	after, opts := following(q)
	filter := p.filter(member("tags", q.Tag), after)
	docs, err := p.find(ctx, byTag, filter, q.Limit, opts.SetSkip(int64(q.Offset)))
	return p.records(docs), err
}

// following returns the condition and the order of what comes after a query's cursor.
func following(q store.Query) (bson.E, *options.FindOptionsBuilder) {
	if q.Newest {
		before := member("$lt", order(cmp.Or(q.After, store.Cursor{Created: math.MaxInt64})))
		return member("order", bson.D{before}), options.Find().SetSort(bson.D{member("order", -1)})
	}
	return member("order", bson.D{member("$gt", order(q.After))}), inOrder()
}

func (p partition) Cursors(ctx context.Context, tag string, isPrefix bool, limit int) ([]store.Cursor, error) {
	condition := member("tags", tag)
	if isPrefix {
		condition = beginningWith(tag)
	}
	onlyOrder := options.Find().SetProjection(bson.D{member("_id", 0), member("order", 1)})
	docs, err := p.find(ctx, byTag, p.filter(condition), limit, onlyOrder)
	return cursorsOf(docs), err
}

// CursorsAfter keeps no more than the limit while it sorts.
func (p partition) CursorsAfter(ctx context.Context, q store.Query) ([]store.Cursor, error) {
	after, opts := following(q)
	opts.SetProjection(bson.D{member("_id", 0), member("order", 1)})
	docs, err := p.find(ctx, byTag, p.filter(beginningWith(q.Tag), after), q.Limit, opts)
	return cursorsOf(docs), err
}

// beginningWith is a pattern. Unlike two bounds, which different tags could meet, the server reads it as one range of the index.
func beginningWith(prefix string) bson.E {
	return member("tags", bson.Regex{Pattern: "^" + regexp.QuoteMeta(prefix)})
}

func cursorsOf(docs []bson.Raw) []store.Cursor {
	return lists.Map(docs, func(doc bson.Raw) store.Cursor { return parseOrder(text(doc.Lookup("order"))) })
}

func (p partition) Count(ctx context.Context, tag string) (int, error) {
	size, err := p.tallies.Size(ctx, tallies.List{Tenant: p.tenant, Tag: tag})
	return int(size), err
}

// count stops at the limit unless that is zero. The driver's CountDocuments would use an aggregation, at half the speed.
func (t *table) count(ctx context.Context, l tallies.List, limit int64) (int64, error) {
	command := bson.D{
		member("count", t.collection.Name()), member("query", bson.D{member("tenant", l.Tenant), member("tags", l.Tag)}),
		member("limit", limit), member("readConcern", bson.D{member("level", "majority")}),
	}
	if hint := t.hint(byTag); hint != nil {
		command = append(command, member("hint", hint))
	}
	var answer struct {
		N int64 `bson:"n"`
	}
	err := t.query(ctx, func() error { return t.db.RunCommand(ctx, command).Decode(&answer) })
	return answer.N, err
}

func (p partition) Groups(ctx context.Context, tags []string, limit int) (map[string][]store.ID, error) {
	return p.groupsBy(ctx, tags, groupTags, limit)
}

func (p partition) groupsBy(ctx context.Context, tags []string, together, limit int) (map[string][]store.ID, error) {
	groups := map[string][]store.ID{}
	for some := range slices.Chunk(tags, together) {
		found, err := p.groups(ctx, some, limit)
		if err != nil {
			return nil, err
		}
		maps.Copy(groups, found)
	}
	return groups, nil
}

// groups asks for all the tags at once. If that is too many documents it halves
// the tags, so only a very large group costs queries of its own.
func (p partition) groups(ctx context.Context, tags []string, limit int) (map[string][]store.ID, error) {
	scan := min(groupScan, len(tags)*limit+1)
	if len(tags) == 1 {
		scan = limit
	}
	// A document can have ten thousand tags, so only those asked for are sent.
	asked := bson.D{member("$setIntersection", bson.A{"$tags", bson.D{member("$literal", tags)}})}
	docs, err := p.find(ctx, byTag, p.filter(oneOf("tags", tags)), scan, inOrder().SetProjection(bson.D{member("tags", asked)}))
	if err != nil {
		return nil, err
	}
	if len(docs) == scan && len(tags) > 1 {
		return p.groupsBy(ctx, tags, (len(tags)+1)/2, limit)
	}
	groups := map[string][]store.ID{}
	for _, doc := range docs {
		for _, tag := range texts(doc.Lookup("tags")) {
			if len(groups[tag]) < limit && slices.Contains(tags, tag) {
				groups[tag] = append(groups[tag], idOf(doc))
			}
		}
	}
	return groups, nil
}

// query is the way of every read to the server.
func (t *table) query(ctx context.Context, command func() error) error {
	return t.indexed(ctx, func() error { return t.db.primary.read(ctx, t.collection, command) })
}

func inOrder() *options.FindOptionsBuilder { return options.Find().SetSort(ascending("order")) }

// find asks for more than the limit in the first batch, so that the answer
// closes the cursor and no second command follows.
func (t *table) find(
	ctx context.Context, i index, filter bson.D, limit int, opts *options.FindOptionsBuilder,
) ([]bson.Raw, error) {
	if hint := t.hint(i); hint != nil {
		opts.SetHint(hint)
	}
	opts.SetLimit(int64(limit)).SetBatchSize(int32(limit + 1))
	return t.all(ctx, func() (*mongo.Cursor, error) { return t.collection.Find(ctx, filter, opts) })
}

func (t *table) all(ctx context.Context, open func() (*mongo.Cursor, error)) (docs []bson.Raw, err error) {
	err = t.query(ctx, func() error {
		cursor, err := open()
		if err != nil {
			return err
		}
		defer func() { _ = cursor.Close(ctx) }()
		docs, err = next(ctx, cursor, -1)
		return err
	})
	return docs, err
}

// next returns up to n documents of a cursor, or all if n is negative.
func next(ctx context.Context, cursor *mongo.Cursor, n int) (docs []bson.Raw, err error) {
	for len(docs) != n && cursor.Next(ctx) {
		docs = append(docs, slices.Clone(cursor.Current))
	}
	if err := cursor.Err(); err != nil {
		return nil, err
	}
	return docs, nil
}
