package data_test

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/upkeep"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/mongodb"
	"github.com/marina-freight/marina/pkg/store/sqlite"
	"github.com/marina-freight/marina/test/rig"
)

type thing struct {
	store.Meta `json:"-"`
}

func (*thing) Index() store.Index { return store.Index{} }

// openLoads opens the collection of loads, whatever they hold, beside any services.
func openLoads(t *testing.T, storage rig.Storage) (context.Context, *store.Collection[*thing], *upkeep.Tables) {
	var driver store.Driver
	if storage.MongoDB == "" {
		driver = rig.Must(sqlite.Open(t.Context(), filepath.Join(storage.Data, "loads.db")))
	} else {
		driver = rig.Must(mongodb.Open(storage.MongoDB))
	}
	t.Cleanup(func() { _ = driver.Close(context.Background()) })
	tables, ctx := &upkeep.Tables{}, scope.WithTenant(t.Context(), "default")
	rig.Check(tables.Add(driver))
	db := store.DB{Driver: driver, Timeout: time.Minute}
	spec := store.Spec{Name: "loads", Missing: fault.LoadNotFound, Format: store.LatestFormat}
	return ctx, rig.Must(store.Open[*thing](ctx, db, spec)), tables
}

const pastKeeping = upkeep.KeepTombstones + time.Minute

func TestTombstonesAreKeptAWeekAndThenPurged(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		ctx, things, tables := openLoads(t, storage)
		create := func(key string) (*thing, error) {
			created, _, err := things.Create(ctx, store.Creation{Key: key}, func() (*thing, error) { return &thing{}, nil })
			return created, err
		}
		var deleted []store.ID
		for i := range 20 {
			deleted = append(deleted, rig.Must(create(fmt.Sprint("key ", i))).ID)
		}
		kept := rig.Must(create("kept"))
		rig.Must(things.UpdateMany(ctx, deleted, (*thing).Delete))

		// The week begins when a purge first sees them, however old the documents were.
		seen := time.Now().Add(365 * 24 * time.Hour)
		rig.Check(tables.Purge(ctx, seen))
		rig.Check(tables.Purge(ctx, seen.Add(upkeep.KeepTombstones-time.Minute)))
		late := &thing{}
		late.ID = deleted[0]
		rig.Equal(t, "a late insert is refused", errors.Is(things.Insert(ctx, late), store.ErrDuplicate), true)
		_, err := create("key 0")
		rig.Equal(t, "a late repeat", err, fault.KeySpent)

		rig.Check(tables.Purge(ctx, seen.Add(pastKeeping)))
		rig.Equal(t, "tombstones", len(rig.Must(things.Fates(ctx, deleted))), 0)
		rig.Equal(t, "the key of what is still there", rig.Must(create("kept")).ID, kept.ID)
		rig.Equal(t, "documents", rig.Must(things.Count(ctx, store.All)), 1)

		rig.Must(things.UpdateMany(ctx, []store.ID{kept.ID}, (*thing).Delete))
		rig.Check(tables.Purge(ctx, seen))
		rig.Check(tables.Purge(ctx, seen.Add(pastKeeping)))
		tenants, used, err := tables.Tenants(ctx, "loads")
		rig.Equal(t, "tenants with any record at all, and the format record", []any{tenants, used, err}, "[[] true <nil>]")
	})
}

func TestAKeyFindsItsDocumentPastAPurgedAttempt(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		ctx, things, tables := openLoads(t, storage)
		create := func() *thing {
			created, _, err := things.Create(ctx, store.Creation{Key: "k"}, func() (*thing, error) { return &thing{}, nil })
			return rig.Must(created, err)
		}
		// As a creation with loads is undone.
		rig.Must(things.UpdateMany(ctx, []store.ID{create().ID}, func(undone *thing) {
			undone.Receipt = ""
			undone.Delete()
		}))
		second := create()
		rig.Check(tables.Purge(ctx, time.Now()))
		rig.Check(tables.Purge(ctx, time.Now().Add(pastKeeping)))
		rig.Equal(t, "the repeat", create().ID, second.ID)
	})
}

func TestACreationPastTheQuotaStoresNothing(t *testing.T) {
	storage := rig.MongoDB(t)
	anyone := rig.Start(t, rig.Dev(rig.WithTenants(t, storage, "tenants: [{id: a, hosts: ['*'], quotas: {loads: 1}}]")))
	anyone.NewLoad()
	anyone.With("Idempotency-Key", "k").Post("/loads", rig.LoadBody).WantCode(403, "quota_exceeded")
	records := rig.Must(rig.Database(t, storage).Collection("loads").CountDocuments(t.Context(), rig.BSON(`{"tenant": "a"}`)))
	rig.Equal(t, "records", records, 1)
}

func TestAServicePurgesUnasked(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		server, anyone := rig.SpawnDev(t, storage, "MARINA_NO_HISTORY=true")
		old, recent := anyone.NewLoad(), anyone.NewLoad()
		ctx, things, tables := openLoads(t, storage)
		anyone.Delete("/loads/" + old).Want(204)
		rig.Check(tables.Purge(ctx, time.Now().Add(-pastKeeping)))
		anyone.Delete("/loads/" + recent).Want(204)
		server.Kill()

		rig.SpawnDev(t, storage)
		rig.Eventually(t, 30*time.Second, func() error {
			fates := rig.Must(things.Fates(ctx, []store.ID{store.ParseID(old), store.ParseID(recent)}))
			if len(fates) != 1 || fates[store.ParseID(recent)] != store.Deleted {
				return fmt.Errorf("the tombstones are %v", fates)
			}
			return nil
		})
	})
}

func TestATombstoneIsKeptUntilItsEventsAreInTheLog(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		c := rig.NewCluster(t, storage, 1, rig.Services())
		c.Replicas["events"][0].Kill()
		load := c.NewLoad()
		c.Delete("/loads/" + load).Want(204)
		ctx, things, tables := openLoads(t, storage)
		keptThroughAWeek := func() int {
			rig.Check(tables.Purge(ctx, time.Now()))
			rig.Check(tables.Purge(ctx, time.Now().Add(pastKeeping)))
			return len(rig.Must(things.Fates(ctx, []store.ID{store.ParseID(load)})))
		}
		rig.Equal(t, "tombstones with events", keptThroughAWeek(), 1)
		c.Start(t, 0, "events")
		rig.Equal(t, "the last event", rig.NewReader(c.Client).Await(2)[1].Type, "load.deleted")
		rig.AwaitLogged(t, storage, "")
		rig.Equal(t, "tombstones afterwards", keptThroughAWeek(), 0)
	})
}
