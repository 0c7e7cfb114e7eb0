package mongodb_test

import (
	"fmt"
	"sync"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

// dropAndRestore puts a collection's documents back without its indexes.
func dropAndRestore(t *testing.T, storage rig.Storage, name string) {
	db := rig.Database(t, storage)
	var docs []bson.Raw
	rig.Check(rig.Must(db.Collection(name).Find(t.Context(), bson.D{})).All(t.Context(), &docs))
	rig.Check(db.Collection(name).Drop(t.Context()))
	rig.Must(db.Collection(name).InsertMany(t.Context(), docs))
	// The services trust an index for this long after they saw it.
	time.Sleep(100 * time.Millisecond)
}

func TestANameStaysUniqueThroughARestore(t *testing.T) {
	storage := rig.NeedMongoDB(t)
	me := rig.Start(t, rig.Dev(storage)).As("me")
	const first = `{"name":"First","type":"Sloop","length":1}`
	me.Post("/boats", first).Want(201)
	second := me.NewBoat()

	dropAndRestore(t, storage, "boats")
	me.Post("/boats", first).WantCode(403, "name_taken")
	dropAndRestore(t, storage, "boats")
	me.Patch("/boats/"+second, `{"name":"First"}`).WantCode(403, "name_taken")
	dropAndRestore(t, storage, "boats")
	rig.Equal(t, "boats", me.Get("/boats").Want(200).Text("total"), 2)

	rig.Check(rig.Database(t, storage).Drop(t.Context()))
	time.Sleep(100 * time.Millisecond)
	rig.Equal(t, "into an empty database",
		rig.Race(8, func(int) rig.Response { return me.Post("/boats", first) }), "map[201:1 403:7]")
}

// The server refuses the first inserts of the command, and stores the rest once someone else has made the index.
func TestAnIndexThatReturnsDuringAnInsertMakesNoDuplicate(t *testing.T) {
	storage := rig.NeedMongoDB(t)
	ctx, p := watched(t, storage, func() {})
	indexes := rig.Database(t, storage).Collection("notes").Indexes()
	unique := mongo.IndexModel{Keys: rig.BSON(`{"tenant": 1, "key": 1}`), Options: options.Index().SetUnique(true)}
	var records []store.Record
	for id := 1; id <= 10_000; id++ {
		records = append(records, note(id, fmt.Sprint(id), `{}`)...)
	}
	rig.Check(indexes.DropOne(ctx, "tenant_1_key_1"))
	var building sync.WaitGroup
	building.Go(func() {
		time.Sleep(200 * time.Millisecond) // until the command is under way
		rig.Must(indexes.CreateOne(ctx, unique))
	})
	rig.Equal(t, "the insert's error", p.Insert(ctx, records), nil)
	building.Wait()
	rig.Equal(t, "records", rig.Must(p.Count(ctx, store.All)), len(records))
}

func TestAnIndexIsMadeAgainWithNoTraffic(t *testing.T) {
	t.Parallel()
	storage := rig.NeedMongoDB(t)
	rig.Start(t, rig.Dev(storage))
	db := rig.Database(t, storage)
	rig.Check(db.Collection("loads").Indexes().DropAll(t.Context()))
	rig.Check(db.Collection("owners").Indexes().DropOne(t.Context(), "tenant_1_key_1"))
	rig.Eventually(t, time.Minute, func() error { return rig.Settled(t, storage) })
}

func TestCheckReportsMissingIndexesAndWhatTheyLetIn(t *testing.T) {
	t.Parallel()
	storage := rig.NeedMongoDB(t)
	rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(
		`owners 1 {"sub":"me"}`, `owners 2 {"sub":"again"}`,
		rig.BoatRecord(1, `,"owner":{"id":1,"sub":"me"}`), rig.BoatRecord(2, `,"owner":{"id":2,"sub":"me"}`),
	)), 0)
	db := rig.Database(t, storage)
	for _, name := range []string{"boats", "owners", "boats_departures"} {
		dropAndRestore(t, storage, name)
	}
	edit(t, db, "boats", "2", `{"$set": {"body.name": "Boat 1", "key": "=boat 1"}}`)
	edit(t, db, "owners", "2", `{"$set": {"body.sub": "me", "key": "=me"}}`)

	found := []string{
		"boats: the index {tenant, key} is missing", "boats: the index {tenant, tags, order} is missing",
		"owners: the index {tenant, key} is missing", "boats_departures: the index {tenant, tags, order} is missing",
		`boats 2: it holds the key "boat 1", as 1 does`, `owners 2: it holds the key "me", as 1 does`,
	}
	rig.WantRun(t, storage, "check", 1, found...)
	rig.WantRun(t, storage, "export", 0, "exported 3 records")
	rig.WantRun(t, storage, "check", 1, found...) // Neither has made an index.
	rig.WantRun(t, storage, "dev --listen 127.0.0.1:0", 1, "marina check --repair")

	rig.WantRun(t, storage, "check --repair", 0, "made it", "left the key to the earlier one")
	rig.WantRun(t, storage, "check", 0)
	me := rig.Start(t, rig.Dev(storage)).As("me")
	rig.Equal(t, "both boats are kept", me.Get("/owners/1").Want(200).Texts("boats", "id"), "[1 2]")
	me.Post("/boats", `{"name":"Boat 1","type":"Sloop","length":1}`).WantCode(403, "name_taken")
}

// createShardIndexes makes the indexes that "marina shard" adds, which the planner must not prefer.
func createShardIndexes(t *testing.T, storage rig.Storage) {
	for _, name := range []string{"events", "loads", "playlists", "songs", "webhooks"} {
		create := rig.BSON(`{"createIndexes": %q, "indexes": [{"name": "shard", "key": {"tenant": 1, "_id": 1}}]}`, name)
		rig.Check(rig.Database(t, storage).RunCommand(t.Context(), create).Err())
	}
}
