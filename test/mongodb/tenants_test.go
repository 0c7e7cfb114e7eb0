package mongodb_test

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/pkg/driver"
	"github.com/marina-freight/marina/internal/pkg/driver/contract"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/mongodb"
	"github.com/marina-freight/marina/test/rig"
)

func TestLookingForWorkAmongManyTenantsReadsOnlyThoseThatHaveSome(t *testing.T) {
	storage := rig.NeedMongoDB(t)
	ctx, table := watchedTable(t, storage, func() {})
	add := func(tenant string, n int, tags ...string) {
		var records []store.Record
		for id := range n {
			records = append(records, note(id+1, "", `{}`)...)
			records[id].Tags = append([]string{store.All}, tags...)
		}
		rig.Check(table.For(tenant).Insert(ctx, records))
	}
	among := []string{"busy", "flooded", "waiting"}
	for i := range 300 {
		among = append(among, fmt.Sprint("quiet-", i))
		add(among[len(among)-1], 1)
	}
	add("busy", 2, "pending", "outbox")
	add("waiting", 1, "outbox")
	add("not asked for", 1, "pending")
	found := func(tag string) []string {
		return slices.Sorted(slices.Values(rig.Must(table.Tenants(ctx, among, tag))))
	}

	db := rig.Database(t, storage)
	rig.Check(db.RunCommand(ctx, rig.BSON(`{"profile": 2}`)).Err())
	rig.Eventually(t, time.Minute, func() error {
		rig.Equal(t, "pending", found("pending"), "[busy]")
		rig.Equal(t, "outbox", found("outbox"), "[busy waiting]")
		cheap := rig.BSON(`{"command.hint": {"$regex": "^tagged_"}, "nreturned": 3, "keysExamined": {"$lte": 4}}`)
		var hints []string
		rig.Check(db.Collection("system.profile").Distinct(ctx, "command.hint", cheap).Decode(&hints))
		if len(hints) != 2 {
			return fmt.Errorf("the indexes that were read are %v", hints)
		}
		return nil
	})
	rig.Equal(t, "pending, by its index", found("pending"), "[busy]")
	add("flooded", 1500, "outbox")
	rig.Equal(t, "outbox, with a flood", found("outbox"), "[busy flooded waiting]")
}

func TestATagsIndexThatCannotBeMadeIsLogged(t *testing.T) {
	storage := rig.NeedMongoDB(t)
	// A collection can have 64 indexes, and the usual ones take three.
	for i := range 61 {
		index := rig.BSON(`{"createIndexes": "loads", "indexes": [{"key": {"other%d": 1}, "name": "other%[1]d"}]}`, i)
		rig.Check(rig.Database(t, storage).RunCommand(t.Context(), index).Err())
	}
	tenants := "tenants:"
	for i := range 200 {
		tenants += fmt.Sprintf("\n- {id: t%d, hosts: [t%[1]d]}", i)
	}
	logs, anyone := rig.SpawnDev(t, rig.WithTenants(t, storage, tenants))
	anyone.Host("t7").As("me").NewLoad()
	logs.AwaitLog(t, "an index cannot be made", `"collection":"loads"`, "tagged_")
}

func TestWithTenantsByAPINoBackgroundWorkReadsTheIdle(t *testing.T) {
	storage := rig.NeedMongoDB(t)
	opened := rig.Must(mongodb.Open(storage.MongoDB))
	t.Cleanup(func() { _ = opened.Close(context.Background()) })
	ctx, db := t.Context(), rig.Database(t, storage)
	table := rig.Must(opened.(contract.Database).Open(ctx, driver.Options{Name: "notes", ManyTenants: true}))
	add := func(tenant string, n int, tags ...string) {
		var records []store.Record
		for id := range n {
			records = append(records, note(id+1, "", `{}`)...)
			if records[id].Tags = tags; tags == nil {
				records[id].Body = nil
			}
		}
		rig.Check(table.Of(tenant).Insert(ctx, records))
	}
	for i := range 300 {
		add(fmt.Sprint("quiet-", i), 1, store.All)
	}
	add("busy", 2, store.All, "pending")
	add("flooded", 1500, store.All, "outbox")
	add("waiting", 1, store.All, "outbox")
	add("bereaved", 2)
	now := time.Now()
	toPurge := func(before time.Time) []string { return rig.Must(table.TenantsToPurge(ctx, before)) }
	rig.Equal(t, "with new tombstones", toPurge(now), "[bereaved]")
	rig.Check(table.Of("bereaved").Purge(ctx, now, now.Add(-time.Hour)))
	rig.Equal(t, "before they are old", toPurge(now.Add(-time.Hour)), "[]")

	rig.Eventually(t, time.Minute, func() error {
		rig.Equal(t, "pending", rig.Must(table.TenantsWith(ctx, "pending")), "[busy]")
		rig.Equal(t, "outbox", slices.Sorted(slices.Values(rig.Must(table.TenantsWith(ctx, "outbox")))), "[flooded waiting]")
		if indexes := rig.Must(db.Collection("notes").Indexes().ListSpecifications(ctx)); len(indexes) < 5 {
			return fmt.Errorf("there are %d indexes", len(indexes))
		}
		return nil
	})
	rig.Eventually(t, time.Minute, func() error {
		rig.Check(db.RunCommand(ctx, rig.BSON(`{"profile": 0}`)).Err())
		rig.Check(db.Collection("system.profile").Drop(ctx))
		rig.Check(db.RunCommand(ctx, rig.BSON(`{"profile": 2}`)).Err())
		rig.Equal(t, "pending", rig.Must(table.TenantsWith(ctx, "pending")), "[busy]")
		rig.Equal(t, "with old tombstones", toPurge(now.Add(time.Hour)), "[bereaved]")
		count := func(filter string) int64 {
			return rig.Must(db.Collection("system.profile").CountDocuments(ctx, rig.BSON(filter, db.Name()+".notes")))
		}
		cheap := count(`{"ns": %q, "keysExamined": {"$lte": 4}, "docsExamined": {"$lte": 4}}`)
		if all := count(`{"ns": %q, "keysExamined": {"$exists": true}}`); cheap != 2 || all != 2 {
			return fmt.Errorf("%d of %d queries read only what they found", cheap, all)
		}
		return nil
	})
}

func TestWithAnOperatorEveryTenantIsMigratedAndOnlyAReadTallyIsCounted(t *testing.T) {
	t.Parallel()
	storage := rig.WithOperator(t, rig.NeedMongoDB(t))
	anyone := rig.Start(t, rig.Dev(storage))
	anyone.Operator().Put("/tenants/north", rig.Open).Want(201)
	rig.FillFormat1(t, storage, "departed", 1, 10)
	rig.FillFormat1(t, storage, "north", 1, 10)
	rig.Fill(t, storage, "north", 11, large)
	north := rig.Start(t, rig.Dev(storage)).Dock("north")
	north.AwaitText("/loads?q=rope", `"total":10,`)
	wantTotals(t, north, 0, large, large)
	awaitVerified(t, storage, 2)

	loads := rig.Database(t, storage).Collection("loads")
	wrongAndDue := rig.BSON(`{"$inc": {"base": 7}, "$set": {"order": "0"}}`)
	rig.Must(loads.UpdateMany(t.Context(), rig.BSON(`{"tags": "_tally"}`), wrongAndDue))
	north = rig.Start(t, rig.Dev(storage)).Dock("north")
	time.Sleep(3 * time.Second)
	wantTotals(t, north, 0, large+7, large+7)
	wantTotals(t, north, time.Minute, large, large)
}
