package mongodb

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"golang.org/x/sync/singleflight"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/driver"
	"github.com/marina-freight/marina/internal/pkg/driver/contract"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/internal/batch"
	"github.com/marina-freight/marina/pkg/store/internal/gets"
	"github.com/marina-freight/marina/pkg/store/internal/pages"
	"github.com/marina-freight/marina/pkg/store/mongodb/internal/tallies"
)

const (
	// backgroundTimeout bounds a short command that no request waits for.
	backgroundTimeout = 5 * time.Second
	// tallyWait is the longest that a start waits for lists to be counted.
	tallyWait = 30 * time.Second
)

type table struct {
	db         *database
	collection *mongo.Collection
	tallies    *tallies.Tallies

	// noSetup is set if reading must write nothing, and unindexed if the table then lacks an index.
	noSetup, unindexed bool
	manyTenants        bool

	keyed    bool
	indexes  []index
	indexing singleflight.Group
	// keyIndexSeen is when a command last proved that the unique index exists.
	keyIndexSeen atomic.Pointer[time.Time]

	// Gets and writes are shared within a group, and pages if they are the same.
	gets    gets.Shared
	inserts batch.Commands[string, *write]
	updates batch.Commands[string, *write]
	pages   pages.Shared
}

func (db *database) Table(ctx context.Context, name string, keyed bool) (store.Table, error) {
	return db.openTable(ctx, driver.Options{Name: name, Keyed: keyed})
}

func (db *database) Open(ctx context.Context, o driver.Options) (contract.Table, error) {
	return db.openTable(ctx, o)
}

func (db *database) openTable(ctx context.Context, o driver.Options) (*table, error) {
	t := &table{db: db, collection: db.Collection(o.Name), noSetup: o.NoSetup, keyed: o.Keyed, indexes: []index{byTag}}
	if o.Keyed {
		t.indexes = append(t.indexes, byKey)
	}
	// A command that only reads does not sort, and may meet a store that only an earlier release has served.
	if o.Ranked && !o.NoSetup {
		t.indexes = append(t.indexes, byRank)
	}
	t.manyTenants = o.ManyTenants
	t.tallies = tallies.New(tallies.Source{
		Collection: t.collection, Count: t.count, Read: t.query, GroupOf: db.groupOf, NoSetup: o.NoSetup, OnDemand: o.ManyTenants,
	})
	db.tables[o.Name] = t
	db.inBackground(t.tallies.KeepSending)
	if !o.NoSetup {
		return t, t.setUp(ctx)
	}
	missing, err := t.MissingIndexes(ctx)
	t.unindexed = len(missing) > 0
	return t, db.explain(err)
}

// setUp leaves out what needs every shard, if one is down. Each query names its index, so a missing one is still noticed.
func (t *table) setUp(ctx context.Context) error {
	t.db.firstTable.Do(func() { t.db.lookForShards(ctx) })
	if !t.db.lacksShard {
		if err := t.CreateIndexes(ctx); err != nil {
			return err
		}
		t.loadTallies(ctx)
	}
	t.db.inBackground(t.keepIndexes)
	t.db.inBackground(t.tallies.KeepRecounting)
	return ctx.Err()
}

// loadTallies goes on in the background if it takes long.
func (t *table) loadTallies(ctx context.Context) {
	waiting, loaded := context.WithCancel(ctx)
	t.db.inBackground(func(ctx context.Context) {
		defer loaded()
		t.tallies.Load(ctx)
	})
	if background.Sleep(waiting, tallyWait) == nil {
		slog.WarnContext(ctx, "large lists are still being counted, so their totals may be too low",
			"collection", t.collection.Name())
	}
}

type partition struct {
	*table
	tenant string
}

func (t *table) For(tenant string) store.Partition   { return partition{t, tenant} }
func (t *table) Of(tenant string) contract.Partition { return partition{t, tenant} }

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

// member returns one of a BSON document.
func member[T any](field string, value T) bson.E { return bson.E{Key: field, Value: value} }

func oneOf(field string, values []string) bson.E {
	if len(values) == 1 {
		return member(field, values[0])
	}
	return member(field, bson.D{member("$in", values)})
}

func ascending(fields ...string) bson.D {
	return lists.Map(fields, func(field string) bson.E { return member(field, 1) })
}
