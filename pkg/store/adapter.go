package store

import (
	"context"
	"errors"
	"time"

	"github.com/marina-freight/marina/internal/pkg/driver"
)

// A Collection works on the whole contract of a driver. This file fits another program's Driver to that.
type (
	database  = driver.Database[ID, Cursor, Query, Record]
	table     = driver.Table[ID, Cursor, Query, Record]
	partition = driver.Partition[ID, Cursor, Query, Record]
)

func openTable(ctx context.Context, d Driver, o driver.Options) (table, error) {
	if own, ok := d.(database); ok {
		return own.Open(ctx, o)
	}
	opened, err := d.Table(ctx, o.Name, o.Keyed)
	if own, ok := opened.(table); ok {
		return own, err // The driver only wraps one of ours.
	}
	return adaptedTable{opened}, err
}

// adaptedTable has no indexes to lose, no shards, and nothing to migrate.
type adaptedTable struct{ Table }

func (t adaptedTable) Of(tenant string) partition { return adaptedPartition{t.For(tenant)} }
func (adaptedTable) StoredTenants(context.Context) ([]string, error) {
	return nil, errors.ErrUnsupported
}
func (adaptedTable) MissingIndexes(context.Context) ([]string, error) { return nil, nil }
func (adaptedTable) CreateIndexes(context.Context) error              { return nil }
func (adaptedTable) OpenedWithShardDown() bool                        { return false }

func (adaptedTable) TenantsWith(context.Context, string) ([]string, error) {
	return nil, errors.ErrUnsupported
}

func (adaptedTable) TenantsToPurge(context.Context, time.Time) ([]string, error) {
	return nil, errors.ErrUnsupported
}

func (adaptedTable) CountByFormat(context.Context) (map[int]int, error) {
	return nil, errors.ErrUnsupported
}

func (adaptedTable) EachOutdated(context.Context, int, int, func(string, []ID) error) error {
	return nil
}

// adaptedPartition can be searched if it has the methods for that.
type adaptedPartition struct{ Partition }

func (p adaptedPartition) Cursors(ctx context.Context, tag string, isPrefix bool, limit int) ([]Cursor, error) {
	if index, ok := p.Partition.(interface {
		Cursors(context.Context, string, bool, int) ([]Cursor, error)
	}); ok {
		return index.Cursors(ctx, tag, isPrefix, limit)
	}
	return nil, errors.ErrUnsupported
}

func (p adaptedPartition) CursorsAfter(ctx context.Context, q Query) ([]Cursor, error) {
	if index, ok := p.Partition.(interface {
		CursorsAfter(context.Context, Query) ([]Cursor, error)
	}); ok {
		return index.CursorsAfter(ctx, q)
	}
	return nil, errors.ErrUnsupported
}

func (adaptedPartition) Ranked(context.Context, string, Cursor, Cursor, bool, int) ([]Cursor, error) {
	return nil, errors.ErrUnsupported
}

func (adaptedPartition) EmptyQueues(context.Context, driver.Queue, map[ID][]ID) (int, error) {
	return 0, nil
}

func (adaptedPartition) HasOutdated(context.Context, int) (bool, error) { return false, nil }
func (adaptedPartition) Remove(context.Context, Record) error           { return errMendByHand }
func (adaptedPartition) Purge(context.Context, time.Time, time.Time) error {
	return errors.ErrUnsupported
}
func (adaptedPartition) Erase(context.Context) error { return errors.ErrUnsupported }
