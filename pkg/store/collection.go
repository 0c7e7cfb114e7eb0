package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/go-json-experiment/json"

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
	// Epitaph, set with Delete, is what Epitaphs tells of the document afterwards.
	Epitaph string

	stored  Record
	deleted bool
}

func (m *Meta) meta() *Meta { return m } //nolint:unused // It is called through type parameters.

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
}

// DB is a driver and the time that each of its operations may take.
type DB struct {
	Driver
	Timeout time.Duration
}

// Collection holds documents of one type. Every method but Tenants works for
// the tenant in its context, and fails if there is none.
type Collection[T Document] struct {
	spec    Spec
	table   Table
	timeout time.Duration
	updates batch.Queues[address, *update[T]]
	inserts batch.Queues[string, *insert]
}

type address struct {
	tenant string
	id     ID
}

// Open opens a collection, unless a newer program has stamped it with its format.
func Open[T Document](ctx context.Context, db DB, spec Spec) (*Collection[T], error) {
	table, err := db.Table(ctx, spec.Name, spec.Taken != "")
	if err != nil {
		return nil, err
	}
	// No tenant can have this id.
	stamps := table.For("_format")
	stamp, err := stamps.Get(ctx, []ID{1})
	if err == nil && len(stamp) == 0 {
		err = stamps.Insert(ctx, []Record{{Cursor: Cursor{ID: 1}, Version: 1, Format: Format}})
	} else if err == nil {
		err = checkFormat(stamp[0])
	}
	if err != nil && !errors.Is(err, ErrDuplicate) {
		return nil, fmt.Errorf("%s: %w", spec.Name, err)
	}
	return &Collection[T]{spec: spec, table: table, timeout: db.Timeout}, nil
}

func checkFormat(r Record) error {
	if r.Format > Format {
		return fmt.Errorf("%w (found format %d, expected %d)", ErrNewerFormat, r.Format, Format)
	}
	return nil
}

// Name returns the collection's name.
func (c *Collection[T]) Name() string { return c.spec.Name }

// Get returns a document, or the collection's Missing error.
func (c *Collection[T]) Get(ctx context.Context, id ID) (T, error) {
	return c.one(c.GetMany(ctx, []ID{id}))
}

// GetMany returns those of the documents that exist, in any order.
func (c *Collection[T]) GetMany(ctx context.Context, ids []ID) ([]T, error) {
	return c.decodeAll(c.records(ctx, ids))
}

// Fate says what has become of an ID. The zero value is that it was never used.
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
		if fates[r.ID] = Present; r.Body == nil {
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
		if r.Body == nil {
			epitaphs[r.ID] = r.Epitaph
		}
	}
	return epitaphs, err
}

// Holder returns the document that holds a unique key, or the Missing error.
func (c *Collection[T]) Holder(ctx context.Context, key string) (T, error) {
	return c.one(c.decodeAll(c.holders(ctx, []string{key})))
}

// IDs returns the IDs of documents.
func IDs[T Document](docs []T) []ID {
	ids := make([]ID, len(docs))
	for i, doc := range docs {
		ids[i] = doc.meta().ID
	}
	return ids
}

func (c *Collection[T]) records(ctx context.Context, ids []ID) ([]Record, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	if len(ids) > 1 {
		ids = slices.Compact(slices.Sorted(slices.Values(ids)))
	}
	return operate(ctx, c, "get", func(ctx context.Context, p Partition) ([]Record, error) { return p.Get(ctx, ids) })
}

func (c *Collection[T]) holders(ctx context.Context, keys []string) ([]Record, error) {
	return operate(ctx, c, "holders", func(ctx context.Context, p Partition) ([]Record, error) { return p.Holders(ctx, keys) })
}

func operate[T Document, R any](ctx context.Context, c *Collection[T], name string, op func(context.Context, Partition) (R, error)) (R, error) {
	tenant := scope.From(ctx).Tenant
	if tenant == "" {
		return *new(R), fmt.Errorf("%s %s: no tenant in the context", c.spec.Name, name)
	}
	return timed(ctx, c, name, func(ctx context.Context) (R, error) { return op(ctx, c.table.For(tenant)) })
}

func timed[T Document, R any](ctx context.Context, c *Collection[T], name string, op func(context.Context) (R, error)) (R, error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	ctx, span := telemetry.StartStore(ctx, c.spec.Name, name)
	result, err := op(ctx)
	span.End(ctx, err)
	if err != nil {
		err = fmt.Errorf("%s %s: %w", c.spec.Name, name, err)
	}
	return result, err
}

func (c *Collection[T]) one(docs []T, err error) (T, error) {
	if err == nil && len(docs) == 0 {
		err = c.spec.Missing
	}
	if err != nil {
		return *new(T), err
	}
	return docs[0], nil
}

func (c *Collection[T]) decodeAll(records []Record, err error) ([]T, error) {
	if err != nil {
		return nil, err
	}
	docs := make([]T, 0, len(records))
	for _, r := range records {
		if r.Body == nil {
			continue
		}
		doc, err := c.decode(r)
		if err != nil {
			return nil, err
		}
		docs = append(docs, doc)
	}
	return docs, nil
}

func (c *Collection[T]) decode(r Record) (doc T, err error) {
	if r.Body == nil {
		return doc, c.spec.Missing
	}
	if err = checkFormat(r); err == nil {
		err = json.Unmarshal(r.Body, &doc)
	}
	if err != nil {
		return doc, fmt.Errorf("%s %d: %w", c.spec.Name, r.ID, err)
	}
	*doc.meta() = Meta{Cursor: r.Cursor, Receipt: r.Receipt, stored: r}
	return doc, nil
}

// encode returns the record of a document, as its first version.
func encode(doc Document) (r Record, err error) {
	m := doc.meta()
	r = Record{Cursor: m.Cursor, Version: 1, Format: Format, Receipt: m.Receipt, Epitaph: m.Epitaph}
	if !m.deleted {
		r.Index = doc.Index()
		r.Tags = append(r.Tags, All)
		r.Body, err = json.Marshal(doc)
	}
	return r, err
}
