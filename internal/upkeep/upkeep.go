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

	"github.com/marina-freight/marina/pkg/store"
)

const (
	// KeepTombstones is far longer than any message is on its way, and than idempotency keys are promised to last.
	KeepTombstones = 7 * 24 * time.Hour
	purgeInterval  = time.Hour
	purgeTimeout   = 5 * time.Minute
)

// table is what both drivers' tables offer beyond store.Table.
type table interface {
	StoredTenants(context.Context) ([]string, error)
	Purge(ctx context.Context, tenant string, now, before time.Time) error
	Erase(ctx context.Context, tenant string) error
}

// Tables is the tables that have been opened through Track. Open them all before any other use.
type Tables struct {
	drivers []store.Driver
	byName  map[string]table
}

// Track returns a driver that adds each table which it opens.
func (ts *Tables) Track(driver store.Driver) store.Driver {
	if ts.byName == nil {
		ts.byName = map[string]table{}
	}
	ts.drivers = append(ts.drivers, driver)
	return tracked{driver, ts}
}

type tracked struct {
	store.Driver
	tables *Tables
}

type opener func(ctx context.Context, name string, keyed bool) (store.Table, error)

func (t tracked) Table(ctx context.Context, name string, keyed bool) (store.Table, error) {
	return t.tables.add(ctx, t.Driver.Table, name, keyed)
}

func (t tracked) TableAsFound(ctx context.Context, name string, keyed bool) (store.Table, error) {
	driver, ok := t.Driver.(interface {
		TableAsFound(ctx context.Context, name string, keyed bool) (store.Table, error)
	})
	if !ok {
		return t.Table(ctx, name, keyed)
	}
	return t.tables.add(ctx, driver.TableAsFound, name, keyed)
}

func (ts *Tables) add(ctx context.Context, open opener, name string, keyed bool) (store.Table, error) {
	opened, err := open(ctx, name, keyed)
	if err != nil {
		return nil, err
	}
	ts.byName[name] = opened.(table)
	return opened, nil
}

// Names returns the names of the tables, sorted.
func (ts *Tables) Names() []string { return slices.Sorted(maps.Keys(ts.byName)) }

// OpenedWithShardDown reports whether only some tenants' records could be reached when the tables were opened.
func (ts *Tables) OpenedWithShardDown() bool {
	for _, t := range ts.byName {
		if t, ok := t.(interface{ OpenedWithShardDown() bool }); ok && t.OpenedWithShardDown() {
			return true
		}
	}
	return false
}

// Tenants returns, sorted, the tenants that have a record in one of the named
// tables. Used is false if no service has ever opened one of them.
func (ts *Tables) Tenants(ctx context.Context, names ...string) (tenants []string, used bool, err error) {
	for _, name := range names {
		stored, err := ts.byName[name].StoredTenants(ctx)
		if err != nil {
			return nil, false, fmt.Errorf("finding the tenants of %s: %w", name, err)
		}
		tenants = append(tenants, stored...)
	}
	used = len(tenants) > 0
	// The store keeps its own records under ids that no tenant can have.
	tenants = slices.DeleteFunc(tenants, func(id string) bool { return strings.HasPrefix(id, "_") })
	slices.Sort(tenants)
	return slices.Compact(tenants), used, nil
}

// Purge removes the tombstones that an earlier purge saw more than KeepTombstones ago. It goes on past a failure.
func (ts *Tables) Purge(ctx context.Context, now time.Time) (failure error) {
	for name, t := range ts.byName {
		tenants, _, err := ts.Tenants(ctx, name)
		if err != nil {
			failure = err
		}
		for _, tenant := range tenants {
			ctx, cancel := context.WithTimeout(ctx, purgeTimeout)
			err := t.Purge(ctx, tenant, now, now.Add(-KeepTombstones))
			cancel()
			if err != nil {
				failure = fmt.Errorf("%s of %s: %w", name, tenant, err)
			}
		}
	}
	return failure
}

// KeepPurging purges now and then hourly, until ctx ends.
func (ts *Tables) KeepPurging(ctx context.Context) {
	for ctx.Err() == nil {
		if err := ts.Purge(ctx, time.Now()); err != nil && ctx.Err() == nil {
			slog.WarnContext(ctx, "some tombstones were not purged, and will be later", "error", err)
		}
		select {
		case <-time.After(purgeInterval):
		case <-ctx.Done():
		}
	}
}

// Erase removes a tenant's records from the named tables, in that order.
func (ts *Tables) Erase(ctx context.Context, tenant string, names ...string) error {
	for _, name := range names {
		if err := ts.byName[name].Erase(ctx, tenant); err != nil {
			return fmt.Errorf("erasing %s: %w", name, err)
		}
	}
	return nil
}

// Compact has each store that can do so drop the free space in which removed records linger.
func (ts *Tables) Compact(ctx context.Context) (err error) {
	for _, driver := range ts.drivers {
		if driver, ok := driver.(interface{ Compact(context.Context) error }); ok {
			err = errors.Join(err, driver.Compact(ctx))
		}
	}
	return err
}
