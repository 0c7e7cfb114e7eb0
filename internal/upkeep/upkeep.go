// Package upkeep does the work that concerns all of a process's tables, whatever
// they hold: it finds the tenants, purges old tombstones, and erases a tenant.
package upkeep

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/driver/contract"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
)

const (
	// KeepTombstones is far longer than any message is on its way, and than idempotency keys are promised to last.
	KeepTombstones = 7 * 24 * time.Hour
	purgeInterval  = time.Hour
	purgeTimeout   = 5 * time.Minute
)

// Tables is the tables of a process's databases.
type Tables struct{ databases []contract.Database }

// Add takes in a database, with the tables that it has opened or will open.
func (ts *Tables) Add(opened store.Driver) error {
	db, ok := opened.(contract.Database)
	if !ok {
		return fmt.Errorf("%T is not one of Marina's drivers", opened)
	}
	ts.databases = append(ts.databases, db)
	return nil
}

func (ts *Tables) byName() map[string]contract.Table {
	all := map[string]contract.Table{}
	for _, db := range ts.databases {
		maps.Copy(all, db.Tables())
	}
	return all
}

// Named returns one of the tables.
func (ts *Tables) Named(name string) contract.Table { return ts.byName()[name] }

// Names returns the names of the tables, sorted.
func (ts *Tables) Names() []string { return slices.Sorted(maps.Keys(ts.byName())) }

// OpenedWithShardDown reports whether only some tenants' records could be reached when the tables were opened.
func (ts *Tables) OpenedWithShardDown() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(ts.byName())), contract.Table.OpenedWithShardDown)
}

// Tenants returns, sorted, the tenants that have a record in one of the named
// tables. Used is false if no service has ever opened one of them.
func (ts *Tables) Tenants(ctx context.Context, names ...string) (tenants []string, used bool, err error) {
	for _, name := range names {
		stored, err := ts.byName()[name].StoredTenants(ctx)
		if err != nil {
			return nil, false, fmt.Errorf("finding the tenants of %s: %w", name, err)
		}
		tenants = append(tenants, stored...)
	}
	used = len(tenants) > 0
	tenants = slices.DeleteFunc(tenants, isReserved)
	slices.Sort(tenants)
	return slices.Compact(tenants), used, nil
}

// isReserved is true for the operator, and for the ids under which the store keeps its own records.
func isReserved(id string) bool { return strings.HasPrefix(id, "_") }

// Purge removes the tombstones that an earlier purge saw more than KeepTombstones ago. It goes on past a failure.
func (ts *Tables) Purge(ctx context.Context, now time.Time) (failure error) {
	before := now.Add(-KeepTombstones)
	for name, t := range ts.byName() {
		tenants, err := t.TenantsToPurge(ctx, before)
		if err != nil {
			failure = fmt.Errorf("finding the tombstones of %s: %w", name, err)
		}
		for _, id := range tenants {
			if isReserved(id) && id != tenant.OperatorID {
				continue
			}
			ctx, cancel := context.WithTimeout(ctx, purgeTimeout)
			err := t.Of(id).Purge(ctx, now, before)
			cancel()
			if err != nil {
				failure = fmt.Errorf("%s of %s: %w", name, id, err)
			}
		}
	}
	return failure
}

// KeepPurging purges now and then hourly, until ctx ends.
func (ts *Tables) KeepPurging(ctx context.Context) {
	background.Repeat(ctx, purgeInterval, func(ctx context.Context) {
		if err := ts.Purge(ctx, time.Now()); err != nil && ctx.Err() == nil {
			slog.WarnContext(ctx, "some tombstones were not purged, and will be later", "error", err)
		}
	})
}

// Erase removes a tenant's records from the named tables, in that order.
func (ts *Tables) Erase(ctx context.Context, id string, names ...string) error {
	for _, name := range names {
		if err := ts.byName()[name].Of(id).Erase(ctx); err != nil {
			return fmt.Errorf("erasing %s: %w", name, err)
		}
	}
	return nil
}

// Compact has each store that can do so drop the free space in which removed records linger.
func (ts *Tables) Compact(ctx context.Context) (err error) {
	for _, db := range ts.databases {
		err = errors.Join(err, db.Compact(ctx))
	}
	return err
}
