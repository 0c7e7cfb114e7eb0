package mongodb

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"math"
	"regexp"
	"slices"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/internal/gets"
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
	held := make([]string, len(keys))
	for i, key := range keys {
		held[i] = heldPrefix + key
	}
	asked := time.Now()
	docs, err := p.find(ctx, byKey, p.filter(oneOf("key", held)), len(keys), options.Find())
	if len(docs) > 0 {
		// With no document, the collection itself may be gone.
		p.sawKeyIndex(asked)
	}
	return p.records(docs), err
}

// page names a page. Many clients of a tenant ask for the same one: the first of its loads, or of its public boats.
type page struct {
	tenant string
	store.Query
}

func (p partition) Page(ctx context.Context, q store.Query) ([]store.Record, error) {
	docs, err := p.pages.Do(ctx, page{p.tenant, q}, func(ctx context.Context) ([]bson.Raw, error) {
		after, opts := following(q)
		filter := p.filter(is("tags", q.Tag), after)
		return p.find(ctx, byTag, filter, q.Limit, opts.SetSkip(int64(q.Offset)))
	})
	return p.records(docs), err
}

// following returns the condition and the order of what comes after a query's cursor.
func following(q store.Query) (bson.E, *options.FindOptionsBuilder) {
	if q.Newest {
		before := is("$lt", order(cmp.Or(q.After, store.Cursor{Created: math.MaxInt64})))
		return is("order", bson.D{before}), options.Find().SetSort(bson.D{is("order", -1)})
	}
	return is("order", bson.D{is("$gt", order(q.After))}), inOrder()
}

// Cursors reads the index alone.
func (p partition) Cursors(ctx context.Context, tag string, isPrefix bool, limit int) ([]store.Cursor, error) {
	condition := is("tags", tag)
	if isPrefix {
		condition = beginningWith(tag)
	}
	onlyOrder := options.Find().SetProjection(bson.D{is("_id", 0), is("order", 1)})
	docs, err := p.find(ctx, byTag, p.filter(condition), limit, onlyOrder)
	return cursorsOf(docs), err
}

// CursorsAfter reads the index alone, and keeps no more than the limit while it sorts.
func (p partition) CursorsAfter(ctx context.Context, q store.Query) ([]store.Cursor, error) {
	after, opts := following(q)
	opts.SetProjection(bson.D{is("_id", 0), is("order", 1)})
	docs, err := p.find(ctx, byTag, p.filter(beginningWith(q.Tag), after), q.Limit, opts)
	return cursorsOf(docs), err
}

// beginningWith is a pattern. Unlike two bounds, which different tags could meet, the server reads it as one range of the index.
func beginningWith(prefix string) bson.E {
	return is("tags", bson.Regex{Pattern: "^" + regexp.QuoteMeta(prefix)})
}

func cursorsOf(docs []bson.Raw) []store.Cursor {
	cursors := make([]store.Cursor, len(docs))
	for i, doc := range docs {
		cursors[i] = parseOrder(text(doc.Lookup("order")))
	}
	return cursors
}

// Scan returns every document in batches, through one cursor on the server.
func (p partition) Scan(ctx context.Context, size int) iter.Seq2[[]store.Record, error] {
	return func(yield func([]store.Record, error) bool) {
		var cursor *mongo.Cursor
		opts := p.hinted(inOrder(), byTag).SetBatchSize(int32(size))
		err := p.query(ctx, func() (err error) {
			cursor, err = p.collection.Find(ctx, p.filter(is("tags", store.All)), opts)
			return err
		})
		if err != nil {
			yield(nil, err)
			return
		}
		defer func() { _ = cursor.Close(ctx) }()
		for {
			docs, err := next(ctx, cursor, size)
			if !yield(p.records(docs), err) || len(docs) < size {
				return
			}
		}
	}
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
	asked := bson.D{is("$setIntersection", bson.A{"$tags", bson.D{is("$literal", tags)}})}
	docs, err := p.find(ctx, byTag, p.filter(oneOf("tags", tags)), scan, inOrder().SetProjection(bson.D{is("tags", asked)}))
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

func (t *table) hinted(opts *options.FindOptionsBuilder, i index) *options.FindOptionsBuilder {
	if hint := t.hint(i); hint != nil {
		opts.SetHint(hint)
	}
	return opts
}

// find asks for more than the limit in the first batch, so that the answer
// closes the cursor and no second command follows.
func (t *table) find(
	ctx context.Context, i index, filter bson.D, limit int, opts *options.FindOptionsBuilder,
) ([]bson.Raw, error) {
	t.hinted(opts, i).SetLimit(int64(limit)).SetBatchSize(int32(limit + 1))
	return t.all(ctx, func() (*mongo.Cursor, error) { return t.collection.Find(ctx, filter, opts) })
}

// aggregate runs stages that begin with a match by tag.
func (t *table) aggregate(ctx context.Context, stages ...bson.E) ([]bson.Raw, error) {
	pipeline := make(mongo.Pipeline, len(stages))
	for i, stage := range stages {
		pipeline[i] = bson.D{stage}
	}
	opts := options.Aggregate().SetAllowDiskUse(true)
	if hint := t.hint(byTag); hint != nil {
		opts.SetHint(hint)
	}
	return t.all(ctx, func() (*mongo.Cursor, error) { return t.collection.Aggregate(ctx, pipeline, opts) })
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
