// Package shards_test runs Marina behind a real mongos with two shards.
package shards_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/mongo/writeconcern"

	"github.com/marina-freight/marina/internal/shards"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/mongodb"
	"github.com/marina-freight/marina/pkg/store/storetest"
	"github.com/marina-freight/marina/test/rig"
)

// The parts share a cluster, which is slow to start. Those that stop a shard come last.
func TestShards(t *testing.T) {
	cluster := rig.NewShards(t)
	t.Run("the store's contract", func(t *testing.T) { keepsTheContract(t, cluster) })
	t.Run("an insert beside a refused one", func(t *testing.T) { confirmsInserts(t, cluster) })
	t.Run("a tenant leaves a range", func(t *testing.T) { keepsNeighboursInTheirZone(t, cluster) })
	t.Run("an operator's slips", func(t *testing.T) { refusesSlips(t, cluster) })

	d := newDocks(t, cluster)
	if !t.Run("sharding and moving under traffic", d.shardAndMove) {
		return
	}
	t.Run("a request reaches only its tenant's shard", d.profile)
	d.shortenTimeout(t)
	t.Run("the primary shard is stopped", func(t *testing.T) { d.outage(t, "one", "north", "south") })
	t.Run("the other shard is stopped", func(t *testing.T) { d.outage(t, "two", "south", "north") })
}

func open(t *testing.T, storage rig.Storage, more ...*options.ClientOptions) store.Driver {
	db := rig.Must(mongodb.Open(storage.MongoDB, more...))
	t.Cleanup(func() { _ = db.Close(context.Background()) })
	return db
}

// keepsTheContract has the contract's first tenant on one shard, and all others on the other.
func keepsTheContract(t *testing.T, cluster *rig.Shards) {
	storetest.Run(t, func(t *testing.T) store.Driver {
		db, ctx := open(t, cluster.Database(t)), t.Context()
		rig.Must(db.Table(ctx, "notes", true))
		sharded := rig.Must(shards.Open(ctx, db))
		notes := rig.Must(sharded.Shard(ctx, "notes"))
		rig.Check(sharded.Move(ctx, notes, shards.Tenants{First: "north", Last: "north"}, "two"))
		return db
	})
}

// A mongos before 7.1 drops the error that says that no majority has a write. Asking for no
// majority, of a shard that commits nothing, gives the same answer on any version.
func confirmsInserts(t *testing.T, cluster *rig.Shards) {
	db := open(t, cluster.Database(t), options.Client().SetWriteConcern(writeconcern.W1()))
	notes := rig.Must(db.Table(t.Context(), "notes", false)).For("north")
	insert := func(within time.Duration, ids ...store.ID) error {
		ctx, cancel := context.WithTimeout(t.Context(), within)
		defer cancel()
		var records []store.Record
		for _, id := range ids {
			records = append(records, store.Record{Cursor: store.Cursor{ID: id}, Version: 1, Format: 1, Body: []byte(`{}`)})
		}
		return notes.Insert(ctx, records)
	}
	rig.Check(insert(time.Minute, 1))
	rig.Equal(t, "with a majority", insert(time.Minute, 1, 2), store.ErrDuplicate)

	const stopCommitting = `{"configureFailPoint": "disableSnapshotting", "mode": %q}`
	rig.Must(rig.Admin(cluster.ByName["one"].Direct, stopCommitting, "alwaysOn"))
	defer func() { rig.Must(rig.Admin(cluster.ByName["one"].Direct, stopCommitting, "off")) }()
	if err := insert(time.Second, 1, 3); err == nil || errors.Is(err, store.ErrDuplicate) {
		t.Errorf("with no majority, the insert gave %v, which says that the other record is durable", err)
	}
}

func keepsNeighboursInTheirZone(t *testing.T, cluster *rig.Shards) {
	db, ctx := open(t, cluster.Database(t)), t.Context()
	rig.Must(db.Table(ctx, "notes", false))
	sharded := rig.Must(shards.Open(ctx, db))
	notes := rig.Must(sharded.Shard(ctx, "notes"))
	rig.Check(sharded.Move(ctx, notes, shards.Tenants{First: "b", Last: "d"}, "two"))
	rig.Check(sharded.Move(ctx, notes, shards.Tenants{First: "c", Last: "c"}, "one"))
	// The balancer, or an operator, can also cut through a tenant.
	rig.Must(rig.Admin(cluster.Router, `{"moveRange": %q, "toShard": "two",
		"min": {"tenant": "e", "_id": "e/5"}, "max": {"tenant": "f", "_id": {"$minKey": 1}}}`, notes.Namespace))

	places := rig.Must(sharded.Places(ctx, []shards.Collection{notes}, strings.Fields("a b c c-2 d d-2 e f")))
	rig.Equal(t, "places", places, "map[a:[one] b:[two] c:[one] c-2:[two] d:[two] d-2:[one] e:[one two] f:[one]]")
	var zones []struct{ Tag string }
	tags := cluster.Router.Database("config").Collection("tags")
	found := rig.Must(tags.Find(ctx, rig.BSON(`{"ns": %q}`, notes.Namespace), options.Find().SetSort(rig.BSON(`{"min": 1}`))))
	rig.Check(found.All(ctx, &zones))
	rig.Equal(t, "zones", zones, "[{marina-two} {marina-one} {marina-two}]")
}

func refusesSlips(t *testing.T, cluster *rig.Shards) {
	storage := cluster.Database(t)
	for args, problem := range map[string]string{
		"--tenant north --to three":               `there is no shard "three"; the cluster has one, two`,
		"--to two":                                "--to needs --tenant",
		"--tenant north --through south":          "--through needs",
		"--tenant south --through north --to two": "sorts before",
		"--tenant North":                          "cannot be a tenant's id",
	} {
		rig.WantRun(t, storage, "shard "+args, 1, problem)
	}
	db := rig.Database(t, storage)
	rig.Equal(t, "collections made by those", rig.Must(db.ListCollectionNames(t.Context(), rig.BSON(`{}`))), "[]")

	rig.WantRun(t, rig.SQLite(t), "shard", 1, "only MongoDB has shards")
	storage.MongoDB = "mongodb://" + cluster.ByName["one"].Address + "/?directConnection=true"
	rig.WantRun(t, storage, "shard", 1, "the server is not a mongos")

	storage = cluster.Database(t)
	rig.Must(rig.Admin(cluster.Router, `{"shardCollection": %q, "key": {"_id": 1}}`, rig.Database(t, storage).Name()+".notes"))
	_, err := rig.Must(shards.Open(t.Context(), open(t, storage))).Shard(t.Context(), "notes")
	rig.Equal(t, "a key without the tenant is refused", err != nil, true)
}
