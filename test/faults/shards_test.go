package faults_test

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

// sharded is a store on which the shard of the tenant "down" gives no answer.
type sharded struct{ *memory }

type shardedTable struct{ store.Table }

func (s sharded) Table(ctx context.Context, name string, keyed bool) (store.Table, error) {
	table, err := s.memory.Table(ctx, name, keyed)
	return shardedTable{table}, err
}

func (t shardedTable) Tenants(ctx context.Context, among []string, tag string) ([]string, error) {
	found, _ := t.Table.Tenants(ctx, slices.DeleteFunc(slices.Clone(among), func(id string) bool { return id == "down" }), tag)
	<-ctx.Done()
	return found, ctx.Err()
}

type marked struct {
	store.Meta `json:"-"`
	Mark       *saga.Mark `json:"mark"`
}

func (m *marked) Index() store.Index  { return store.Index{Tags: []string{saga.PendingTag}} }
func (m *marked) Marks() []*saga.Mark { return []*saga.Mark{m.Mark} }

func TestRecoveryGoesOnPastAFailingShard(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := store.DB{Driver: sharded{newMemory()}, Timeout: timeout}
		c := rig.Must(store.Open[*marked](t.Context(), db, store.Spec{Name: "things"}))
		// The tenant "stuck" can be read, but the other half of its sagas is on the failing shard.
		tenants := []string{"down", "stuck", "well"}
		for tenant, n := range map[string]int{"down": 1, "stuck": 1000, "well": 100} {
			for id := range n {
				doc := &marked{Mark: &saga.Mark{Saga: "any", Since: time.Now().Add(-time.Minute)}}
				doc.ID = store.ID(id + 1)
				rig.Check(c.Insert(scope.WithTenant(t.Context(), tenant), doc))
			}
		}
		var finished atomic.Int32
		pass := saga.Recover(c, func(ctx context.Context, _ *marked) error {
			if scope.From(ctx).Tenant == "stuck" {
				time.Sleep(timeout)
				return errNetwork
			}
			finished.Add(1)
			return nil
		})
		began := time.Now()
		err := pass(t.Context(), tenants)
		rig.Equal(t, "sagas finished", finished.Load(), 100)
		rig.Equal(t, "the failure", fmt.Sprint(err), "recovering things: the network failed")
		rig.Equal(t, "the pass, on the fake clock", time.Since(began), 2*timeout)
	})
}

func TestDeparturesAreNotKeptForEver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := newMemory()
		departures := func() int { return len(shelf{db, "boats_departures", "default"}.tagged(store.All)) }
		w := newWorld(t, db)
		w.anyone.As("me").Delete("/owners/me").Want(204)
		rig.Equal(t, "departures", departures(), 1)
		w.stopAndWait(25 * time.Hour)
		rig.Equal(t, "departures after a day", departures(), 0)
	})
}
