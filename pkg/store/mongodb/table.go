package mongodb

import (
	"context"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"golang.org/x/sync/singleflight"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/internal/batch"
	"github.com/marina-freight/marina/pkg/store/internal/gets"
)

// backgroundTimeout bounds a short command that no request waits for.
const backgroundTimeout = 5 * time.Second

type table struct {
	db         *database
	collection *mongo.Collection

	// asFound is set if reading must write nothing.
	asFound bool

	indexes []index
	// unindexed is set if the table was opened as found, and lacked an index.
	unindexed bool
	indexing  singleflight.Group
	// keyIndexSeen is when a command last proved that the unique index exists.
	keyIndexSeen atomic.Pointer[time.Time]

	// Gets and writes are shared within a group, counts within a list, and pages if they are the same.
	gets    gets.Shared
	inserts batch.Commands[string, *write]
	updates batch.Commands[string, *write]
	pages   batch.Reads[page, []bson.Raw]
	counts  batch.Reads[list, int64]

	// large has the lists that were last seen to be too large to count for a request.
	large   *lru.Cache[list, struct{}]
	changes changes
	due     schedule
}

func (db *database) newTable(name string, keyed bool) *table {
	t := &table{db: db, collection: db.Collection(name), indexes: []index{byTag}}
	if keyed {
		t.indexes = append(t.indexes, byKey)
	}
	t.large, _ = lru.New[list, struct{}](10_000) // fails only for a size below 1
	db.background.Go(t.keepTallies)
	return t
}

func (db *database) Table(ctx context.Context, name string, keyed bool) (store.Table, error) {
	db.firstTable.Do(func() { db.lookForShards(ctx) })
	t := db.newTable(name, keyed)
	if db.lacksShard {
		// Each query names its index, so one that is missing is still noticed.
		db.background.Go(t.keepIndexes)
		db.background.Go(t.keepRecounting)
		return t, nil
	}
	if err := t.CreateIndexes(ctx); err != nil {
		return nil, err
	}
	db.background.Go(t.keepIndexes)
	return t, t.startRecounts(ctx)
}

// TableAsFound opens a table without writing to it.
func (db *database) TableAsFound(ctx context.Context, name string, keyed bool) (store.Table, error) {
	t := db.newTable(name, keyed)
	missing, err := t.MissingIndexes(ctx)
	t.asFound = true
	t.unindexed = len(missing) > 0
	return t, db.explain(err)
}

type partition struct {
	*table
	tenant string
}

func (t *table) For(tenant string) store.Partition { return partition{t, tenant} }

// groupOf says whose commands a tenant may share. With shards, one that is down must fail only its own tenants.
func (db *database) groupOf(tenant string) string {
	if db.primary.isReplicaSet() {
		return batch.Everyone
	}
	return tenant
}

func (p partition) group() string { return p.db.groupOf(p.tenant) }

// filter names the tenant first, which also sends a query to the right shard.
func (p partition) filter(conditions ...bson.E) bson.D {
	return append(bson.D{{Key: "tenant", Value: p.tenant}}, conditions...)
}

func is[T any](field string, value T) bson.E { return bson.E{Key: field, Value: value} }

func oneOf(field string, values []string) bson.E {
	if len(values) == 1 {
		return is(field, values[0])
	}
	return is(field, bson.D{is("$in", values)})
}

func ascending(fields ...string) (keys bson.D) {
	for _, field := range fields {
		keys = append(keys, is(field, 1))
	}
	return keys
}
