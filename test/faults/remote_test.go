package faults_test

import (
	"context"

	"github.com/marina-freight/marina/internal/pkg/driver"
	"github.com/marina-freight/marina/internal/pkg/driver/contract"
	"github.com/marina-freight/marina/pkg/store"
)

// remote is a replica's view of the store.
type remote struct {
	store.Driver
	from *replica
}

func (d remote) Table(ctx context.Context, name string, keyed bool) (store.Table, error) {
	table, err := d.Driver.Table(ctx, name, keyed)
	if d.from.world.replicas["tenants"] != nil {
		return operatorsTable{remoteTable: remoteTable{table, d.from, name}}, err
	}
	return remoteTable{table, d.from, name}, err
}

type remoteTable struct {
	store.Table
	from *replica
	name string
}

func (t remoteTable) For(tenant string) store.Partition {
	return remotePartition{t.Table.For(tenant), tenant, t}
}

type remotePartition struct {
	inner  store.Partition
	tenant string
	remoteTable
}

// reach spares the record of the format, which a replica reads as it starts.
func reach[T any](ctx context.Context, p remotePartition, verb string, effect func() (T, error)) (T, error) {
	if p.tenant == "_format" {
		return effect()
	}
	return deliver(ctx, p.from, verb+" "+p.name, effect)
}

func (p remotePartition) Get(ctx context.Context, ids []store.ID) ([]store.Record, error) {
	return reach(ctx, p, "read", func() ([]store.Record, error) { return p.inner.Get(ctx, ids) })
}

func (p remotePartition) Holders(ctx context.Context, keys []string) ([]store.Record, error) {
	return reach(ctx, p, "read", func() ([]store.Record, error) { return p.inner.Holders(ctx, keys) })
}

func (p remotePartition) Page(ctx context.Context, q store.Query) ([]store.Record, error) {
	return reach(ctx, p, "read", func() ([]store.Record, error) { return p.inner.Page(ctx, q) })
}

func (p remotePartition) Groups(ctx context.Context, tags []string, limit int) (map[string][]store.ID, error) {
	return reach(ctx, p, "read", func() (map[string][]store.ID, error) { return p.inner.Groups(ctx, tags, limit) })
}

func (p remotePartition) Cursors(ctx context.Context, tag string, isPrefix bool, limit int) ([]store.Cursor, error) {
	index := p.inner.(interface {
		Cursors(context.Context, string, bool, int) ([]store.Cursor, error)
	})
	return reach(ctx, p, "read", func() ([]store.Cursor, error) {
		return index.Cursors(ctx, tag, isPrefix, limit)
	})
}

func (p remotePartition) Count(ctx context.Context, tag string) (int, error) {
	return reach(ctx, p, "read", func() (int, error) { return p.inner.Count(ctx, tag) })
}

func (p remotePartition) Insert(ctx context.Context, records []store.Record) error {
	_, err := reach(ctx, p, "insert", func() (int, error) { return 0, p.inner.Insert(ctx, records) })
	return err
}

func (p remotePartition) Replace(ctx context.Context, records []store.Record) (int, error) {
	return reach(ctx, p, "replace", func() (int, error) { return p.inner.Replace(ctx, records) })
}

// operatorsTable has what tenants by API need of a driver as well. Any other method panics.
type operatorsTable struct {
	remoteTable
	restOfTable
}

type (
	restOfTable     struct{ contract.Table }
	restOfPartition struct{ contract.Partition }
)

func (t operatorsTable) Of(tenant string) contract.Partition {
	return operatorsPartition{remotePartition: remotePartition{t.remoteTable.Table.For(tenant), tenant, t.remoteTable}}
}

func (t operatorsTable) Tenants(ctx context.Context, among []string, tag string) ([]string, error) {
	return t.remoteTable.Tenants(ctx, among, tag)
}

func (t operatorsTable) TenantsWith(ctx context.Context, tag string) ([]string, error) {
	stored := t.remoteTable.Table.(shelf)
	return deliver(ctx, t.from, "look in "+t.name, func() ([]string, error) { return stored.Tenants(ctx, stored.tenants(), tag) })
}

func (operatorsTable) OpenedWithShardDown() bool { return false }

func (operatorsTable) EachOutdated(context.Context, int, int, func(string, []store.ID) error) error {
	return nil
}

type operatorsPartition struct {
	remotePartition
	restOfPartition
}

func (operatorsPartition) HasOutdated(context.Context, int) (bool, error) { return false, nil }

func (operatorsPartition) EmptyQueues(context.Context, driver.Queue, map[store.ID][]store.ID) (int, error) {
	return 0, nil
}

func (p operatorsPartition) Erase(ctx context.Context) error {
	_, err := reach(ctx, p.remotePartition, "erase", func() (int, error) { p.inner.(shelf).erase(); return 0, nil })
	return err
}
