package mongodb

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"slices"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/pkg/store"
)

const (
	// A count scans the index, so a large one is reused for a moment.
	largeCount = 20_000
	countLife  = 3 * time.Second
	// groupScan is the most documents that Groups reads in one query.
	groupScan = 10_000
)

func (t *table) Tenants(ctx context.Context, among []string, tag string) (tenants []string, err error) {
	cursor, err := t.collection.Aggregate(ctx, []bson.D{
		{{Key: "$match", Value: bson.D{oneOf("tenant", among), {Key: "tags", Value: tag}}}},
		{{Key: "$group", Value: bson.D{{Key: "_id", Value: "$tenant"}}}},
	})
	var groups []struct {
		Tenant string `bson:"_id"`
	}
	if err == nil {
		err = cursor.All(ctx, &groups)
	}
	for _, group := range groups {
		tenants = append(tenants, group.Tenant)
	}
	return tenants, err
}

func (p partition) Get(ctx context.Context, ids []store.ID) ([]store.Record, error) {
	addresses := make([]string, len(ids))
	for i, id := range ids {
		addresses[i] = p.address(id)
	}
	return records(p.find(ctx, p.filter(oneOf("_id", addresses)), len(ids), options.Find()))
}

func (p partition) Holders(ctx context.Context, keys []string) ([]store.Record, error) {
	held := make([]string, len(keys))
	for i, key := range keys {
		held[i] = heldKey(key)
	}
	return records(p.find(ctx, p.filter(oneOf("key", held)), len(keys), options.Find()))
}

func (p partition) Page(ctx context.Context, q store.Query) ([]store.Record, error) {
	filter := p.filter(bson.E{Key: "tags", Value: q.Tag}, bson.E{Key: "order", Value: bson.D{{Key: "$gt", Value: order(q.After)}}})
	return records(p.find(ctx, filter, q.Limit, options.Find().SetSort(ascending("order")).SetSkip(int64(q.Offset))))
}

// Scan returns every document in batches, through one cursor on the server.
func (p partition) Scan(ctx context.Context, size int) iter.Seq2[[]store.Record, error] {
	return func(yield func([]store.Record, error) bool) {
		cursor, err := p.collection.Find(ctx, p.filter(bson.E{Key: "tags", Value: store.All}),
			options.Find().SetSort(ascending("order")).SetBatchSize(int32(size)))
		if err != nil {
			yield(nil, err)
			return
		}
		defer func() { _ = cursor.Close(ctx) }()
		for more := true; more; {
			var docs []document
			for err == nil && len(docs) < size && cursor.Next(ctx) {
				docs = append(docs, document{})
				err = cursor.Decode(&docs[len(docs)-1])
			}
			err = cmp.Or(err, cursor.Err())
			more = yield(records(docs, err)) && err == nil && len(docs) == size
		}
	}
}

// Groups asks for all the tags at once. If that is too many documents it halves
// the tags, so only a very large group costs queries of its own.
func (p partition) Groups(ctx context.Context, tags []string, limit int) (map[string][]store.ID, error) {
	scan := groupScan
	if len(tags) == 1 {
		scan = limit
	}
	docs, err := p.find(ctx, p.filter(oneOf("tags", tags)), scan,
		options.Find().SetSort(ascending("order")).SetProjection(ascending("id", "tags")))
	if err != nil {
		return nil, err
	}
	groups := map[string][]store.ID{}
	if len(docs) == scan && len(tags) > 1 {
		for half := range slices.Chunk(tags, (len(tags)+1)/2) {
			some, err := p.Groups(ctx, half, limit)
			if err != nil {
				return nil, err
			}
			maps.Copy(groups, some)
		}
		return groups, nil
	}
	for _, doc := range docs {
		for _, tag := range doc.Tags {
			if len(groups[tag]) < limit && slices.Contains(tags, tag) {
				groups[tag] = append(groups[tag], doc.ID)
			}
		}
	}
	return groups, nil
}

type tally struct {
	count int
	taken time.Time
}

func (p partition) Count(ctx context.Context, tag string) (int, error) {
	key := p.tenant + "/" + tag
	count := func() (any, error) {
		n, err := p.collection.CountDocuments(ctx, p.filter(bson.E{Key: "tags", Value: tag}))
		if n > largeCount {
			p.counts.Add(key, tally{int(n), time.Now()})
		} else if err == nil {
			p.counts.Remove(key)
		}
		return int(n), err
	}
	var n any
	var err error
	switch last, large := p.counts.Get(key); {
	case !large:
		n, err = count()
	case time.Since(last.taken) < countLife:
		n = last.count
	default:
		n, err, _ = p.counting.Do(key, count)
	}
	return n.(int), err
}

// find asks for more than the limit in the first batch, so that the answer
// closes the cursor and no second command follows.
func (p partition) find(ctx context.Context, filter bson.D, limit int, opts *options.FindOptionsBuilder) (docs []document, err error) {
	cursor, err := p.collection.Find(ctx, filter, opts.SetLimit(int64(limit)).SetBatchSize(int32(limit+1)))
	if err == nil {
		err = cursor.All(ctx, &docs)
	}
	return docs, err
}

func oneOf(field string, values []string) bson.E {
	if len(values) == 1 {
		return bson.E{Key: field, Value: values[0]}
	}
	return bson.E{Key: field, Value: bson.D{{Key: "$in", Value: values}}}
}
