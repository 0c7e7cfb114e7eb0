package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/marina-freight/marina/internal/pkg/driver"
	"github.com/marina-freight/marina/internal/pkg/formats"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store/internal/batch"
	"github.com/marina-freight/marina/pkg/telemetry"
)

// All is the tag that every document has.
const All = "*"

// Meta is what the store knows of a document. Embed it with the tag `json:"-"`.
type Meta struct {
	Cursor
	// Receipt ties the document to the Idempotency-Key that created it.
	Receipt string
	// Epitaph, set with Delete, is the text that stays in the document's tombstone.
	Epitaph string
	// Format is the one that the document is being written in, for its Index.
	Format int

	stored  Record
	unknown *unknownFields
	deleted bool
}

func (m *Meta) meta() *Meta { return m }

// Delete makes the update in progress delete the document.
func (m *Meta) Delete() { m.deleted = true }

// Document is a pointer to a struct that embeds Meta.
type Document interface {
	meta() *Meta
	Index() Index
}

// Spec describes a collection.
type Spec struct {
	Name string
	// Missing is the error for a document that does not exist.
	Missing fault.Code
	// Taken is the error for a unique key that another document holds. A
	// collection without one has no unique keys.
	Taken fault.Code
	// Format, unless zero, is the format that documents are written in. Those of
	// an earlier one must read as they are, and Migrate writes them again.
	Format int
	// Previous, unless zero, is the format that the release before gave them. It is written until the upgrade is finished.
	Previous int
	// Since, unless zero, is the store's format that brought the collection. An export in an earlier one leaves it out.
	Since int
	// Large says that a document can have a megabyte, so that a scan must read few at a time.
	Large bool
	// Ranked says that documents can have an Index.Rank.
	Ranked bool
}

// DB is a driver and the time that each of its operations may take.
type DB struct {
	Driver
	Timeout time.Duration
	// AsFound opens collections without creating anything, for a user who may only read.
	AsFound bool
	// Formats, unless nil, says how far the store's upgrade has come.
	Formats *formats.Follower
	// Directory, unless nil, has more tenants than the file does.
	Directory driver.Directory
}

// Collection holds documents of one type. Every method but Tenants and ServedWith works for
// the tenant in its context, and fails if there is none.
type Collection[T Document] struct {
	spec      Spec
	table     table
	timeout   time.Duration
	noSetup   bool
	formats   *formats.Follower
	directory driver.Directory
	// migrated is closed once every document has been in the store's format.
	migrated     chan struct{}
	markMigrated func()

	updates batch.Queues[documentKey, *update[T]]
	inserts batch.Queues[string, *insert]
}

type documentKey struct {
	tenant string
	id     ID
}

// Open opens a collection, unless it has the format of a newer program.
func Open[T Document](ctx context.Context, db DB, spec Spec) (*Collection[T], error) {
	options := driver.Options{Name: spec.Name, Keyed: spec.Taken != "", Ranked: spec.Ranked, NoSetup: db.AsFound}
	options.ManyTenants = db.Directory != nil
	opened, err := openTable(ctx, db.Driver, options)
	if err != nil {
		return nil, err
	}
	spec.Format = cmp.Or(spec.Format, Format)
	c := &Collection[T]{spec: spec, table: opened, timeout: db.Timeout, noSetup: db.AsFound, formats: db.Formats}
	c.directory = db.Directory
	c.migrated = make(chan struct{})
	c.markMigrated = sync.OnceFunc(func() { close(c.migrated) })
	telemetry.Unreadable(spec.Name, 0)
	if err := c.openFormat(ctx); err != nil {
		return nil, fmt.Errorf("%s: %w", spec.Name, err)
	}
	if db.Formats != nil && spec.Previous != 0 {
		db.Formats.Collections = append(db.Formats.Collections, upgrading[T]{c})
	}
	return c, nil
}

// Name returns the collection's name.
func (c *Collection[T]) Name() string { return c.spec.Name }

// Get returns a document, or the collection's Missing error.
func (c *Collection[T]) Get(ctx context.Context, id ID) (T, error) {
	docs, err := c.GetMany(ctx, []ID{id})
	return c.firstOrMissing(docs, err)
}

// GetMany returns those of the documents that exist, in any order. It fails if
// one cannot be read, as leaving that out would say that it does not exist.
func (c *Collection[T]) GetMany(ctx context.Context, ids []ID) ([]T, error) {
	records, err := c.records(ctx, ids)
	if err != nil {
		return nil, err
	}
	return c.decodeAll(records)
}

// Fate says what has become of an ID. The zero value is that it was never
// used, or that its tombstone has been purged.
type Fate string

// The fates of an ID that has been used.
const (
	Present Fate = "present"
	Deleted Fate = "deleted"
)

// Fates says what has become of some IDs.
func (c *Collection[T]) Fates(ctx context.Context, ids []ID) (map[ID]Fate, error) {
	records, err := c.records(ctx, ids)
	fates := make(map[ID]Fate, len(records))
	for _, r := range records {
		fates[r.ID] = Present
		if r.deleted() {
			fates[r.ID] = Deleted
		}
	}
	return fates, err
}

// Epitaphs returns what was left of those of the documents that have been deleted.
func (c *Collection[T]) Epitaphs(ctx context.Context, ids []ID) (map[ID]string, error) {
	records, err := c.records(ctx, ids)
	epitaphs := map[ID]string{}
	for _, r := range records {
		if r.deleted() {
			epitaphs[r.ID] = r.Epitaph
		}
	}
	return epitaphs, err
}

// Holder returns the document that holds a unique key, or the Missing error.
func (c *Collection[T]) Holder(ctx context.Context, key string) (T, error) {
	docs, err := c.holders(ctx, []string{key})
	return c.firstOrMissing(docs, err)
}

// IDs returns the IDs of documents.
func IDs[T Document](docs []T) []ID { return lists.Map(docs, func(doc T) ID { return doc.meta().ID }) }

// records returns those of the documents and tombstones that exist.
func (c *Collection[T]) records(ctx context.Context, ids []ID) ([]Record, error) {
	found, err := c.recordsAndGuards(ctx, ids)
	return slices.DeleteFunc(found, Record.isGuard), err
}

func (c *Collection[T]) recordsAndGuards(ctx context.Context, ids []ID) ([]Record, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	if len(ids) > 1 {
		ids = slices.Compact(slices.Sorted(slices.Values(ids)))
	}
	return forTenant(ctx, c, "get", func(ctx context.Context, p partition) ([]Record, error) { return p.Get(ctx, ids) })
}

func (c *Collection[T]) holders(ctx context.Context, keys []string) ([]T, error) {
	records, err := forTenant(ctx, c, "holders", func(ctx context.Context, p partition) ([]Record, error) {
		return p.Holders(ctx, keys)
	})
	if err != nil {
		return nil, err
	}
	return c.decodeAll(records)
}

// forTenant runs an operation of the driver for the tenant in ctx.
func forTenant[T Document, R any](
	ctx context.Context, c *Collection[T], name string, operation func(context.Context, partition) (R, error),
) (R, error) {
	tenant := scope.From(ctx).Tenant
	if tenant == "" {
		var none R
		return none, fmt.Errorf("%s %s: no tenant in the context", c.spec.Name, name)
	}
	return withTimeout(ctx, c, name, func(ctx context.Context) (R, error) { return operation(ctx, c.table.Of(tenant)) })
}

// withTimeout bounds and traces an operation of the driver.
func withTimeout[T Document, R any](
	ctx context.Context, c *Collection[T], name string, operation func(context.Context) (R, error),
) (R, error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	ctx, span := telemetry.StartStore(ctx, c.spec.Name, name)
	result, err := operation(ctx)
	span.End(ctx, err)
	if err != nil {
		err = fmt.Errorf("%s %s: %w", c.spec.Name, name, err)
	}
	return result, err
}

func (c *Collection[T]) firstOrMissing(docs []T, err error) (T, error) {
	var none T
	if err != nil {
		return none, err
	}
	if len(docs) == 0 {
		return none, c.spec.Missing
	}
	return docs[0], nil
}
