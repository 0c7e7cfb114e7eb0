// Package driver says all that a store driver does. The interfaces of pkg/store are the part that was released.
//
// The type parameters stand for the types of those names in pkg/store, which imports this package.
package driver

import (
	"context"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

// Database is a connection to a store.
type Database[ID comparable, Cursor, Query, Record any] interface {
	// Open opens a table. Open them all before any other use.
	Open(ctx context.Context, o Options) (Table[ID, Cursor, Query, Record], error)
	// Tables returns those that have been opened, by name.
	Tables() map[string]Table[ID, Cursor, Query, Record]
	// IsUsedBeyond reports whether a program has ever opened another table of the store than this one.
	IsUsedBeyond(ctx context.Context, table string) (bool, error)
	// Compact drops the free space in which removed records linger, if the store lets a client do that.
	Compact(ctx context.Context) error
	Ping(ctx context.Context) error
	Close(ctx context.Context) error
}

// Options says how a table is opened.
type Options struct {
	Name string
	// Keyed says that its records can have unique keys, and Ranked that they can have ranks.
	Keyed, Ranked bool
	// NoSetup leaves the table and its indexes as they are, for a user who may only read.
	NoSetup bool
	// ManyTenants says that no work of a service may take a step for each tenant. That is worth some small indexes.
	ManyTenants bool
}

// Queue is a list in a record's body, whose items each have a "key".
type Queue struct {
	Member string
	// While the list has items, the record has the Tag, and a term that begins with TermPrefix.
	Tag, TermPrefix string
}

// Directory is the tenants that are added by API.
type Directory interface {
	// Served returns those of some tenants that it has. With an error, it may return some.
	Served(ctx context.Context, tenants []string) ([]string, error)
	// CheckWrite returns an error unless the tenant in ctx is still there.
	CheckWrite(ctx context.Context) error
}

// Table holds one kind of record for all tenants.
type Table[ID comparable, Cursor, Query, Record any] interface {
	// Of returns the only way to read or write records: as one tenant.
	Of(tenant string) Partition[ID, Cursor, Query, Record]
	// Tenants returns those among the given that have a record with the tag. With an error, it may return some.
	Tenants(ctx context.Context, among []string, tag string) ([]string, error)
	// TenantsWith is Tenants among all. Its work follows how many it finds.
	TenantsWith(ctx context.Context, tag string) ([]string, error)
	// StoredTenants returns every tenant that has a record.
	StoredTenants(ctx context.Context) ([]string, error)
	// TenantsToPurge returns at least those for which a Purge with this time has something to do.
	TenantsToPurge(ctx context.Context, before time.Time) ([]string, error)
	// EachOutdated passes the documents below a format to visit, at most size of one tenant at a time.
	EachOutdated(ctx context.Context, format, size int, visit func(tenant string, ids []ID) error) error
	// CountByFormat reads every document, but for the store's own, whose tenants begin with _.
	CountByFormat(ctx context.Context) (map[int]int, error)
	// MissingIndexes names the indexes that another tool has dropped, and CreateIndexes makes them again.
	MissingIndexes(ctx context.Context) ([]string, error)
	CreateIndexes(ctx context.Context) error
	// OpenedWithShardDown reports whether a start must leave out all that needs every tenant's records.
	OpenedWithShardDown() bool
}

// Partition is one tenant's part of a Table.
type Partition[ID comparable, Cursor, Query, Record any] interface {
	// These are described at store.Partition.
	Get(ctx context.Context, ids []ID) ([]Record, error)
	Holders(ctx context.Context, keys []string) ([]Record, error)
	Page(ctx context.Context, q Query) ([]Record, error)
	Groups(ctx context.Context, tags []string, limit int) (map[string][]ID, error)
	Count(ctx context.Context, tag string) (int, error)
	Insert(ctx context.Context, records []Record) error
	Replace(ctx context.Context, records []Record) (int, error)

	// Cursors reads, from the index alone, up to limit entries that have a tag or one that
	// begins so. They come in the order of their tags, but only within one shard.
	Cursors(ctx context.Context, tag string, isPrefix bool, limit int) ([]Cursor, error)
	// CursorsAfter sorts the entries whose tags begin with the query's, and returns the
	// first. A document that has several such tags may come once for each.
	CursorsAfter(ctx context.Context, q Query) ([]Cursor, error)
	// Ranked reads, from the index alone, the first entries of a list between two places. Each has its rank as its SortKey.
	Ranked(ctx context.Context, list string, after, before Cursor, descending bool, limit int) ([]Cursor, error)
	// HasOutdated reports whether a document is below a format.
	HasOutdated(ctx context.Context, format int) (bool, error)
	// EmptyQueues removes a queue and its tags from each document in which it has exactly the given keys, and
	// returns how many that was. It is a cheaper Replace, and a driver for which it would not be leaves them all.
	EmptyQueues(ctx context.Context, q Queue, keys map[ID][]ID) (int, error)

	// Remove takes out a record that a missing index has let in, and leaves no tombstone.
	Remove(ctx context.Context, r Record) error
	// Purge notes that the new tombstones were seen now, and removes those that were seen before a time.
	Purge(ctx context.Context, now, before time.Time) error
	// Erase removes all that the tenant has. The records go last, so the tenant is stored until all is gone.
	Erase(ctx context.Context) error
}

// Among returns those of some tenants that were found, each once.
func Among(tenants, found []string) []string {
	isFound := lists.ByKey(found, func(tenant string) string { return tenant })
	return lists.Where(tenants, func(tenant string) bool { return isFound[tenant] != "" })
}
