package store

import (
	"context"
	"errors"
	"time"
)

// Creation holds the conditions of a Create. The zero value sets none.
type Creation struct {
	// Key, unless empty, makes a repeat return the first document. Content
	// stands for what was asked, which a repeat must not change.
	Key, Content string
	// Quota, unless zero, is the most documents that the tenant may have.
	Quota int
}

// Create stores the document that build returns under an unused ID. For a
// repeated key it returns the first document instead, and fresh is false.
func (c *Collection[T]) Create(ctx context.Context, conditions Creation, build func() (T, error)) (doc T, fresh bool, err error) {
	if conditions.Key != "" {
		return c.createOnce(ctx, conditions, build)
	}
	doc, err = build()
	if err != nil {
		return doc, false, err
	}
	for {
		id := NewID()
		*doc.meta() = Meta{Cursor: Cursor{ID: id}}
		err := c.insertWithinQuota(ctx, conditions.Quota, func() error { return c.Insert(ctx, doc) })
		if !errors.Is(err, ErrDuplicate) {
			return doc, err == nil, err
		}
		// What is taken is the ID, or else the unique key.
		found, err := c.recordsAndGuards(ctx, []ID{id})
		if err != nil {
			return doc, false, err
		}
		if len(found) == 0 {
			return doc, false, c.spec.Taken
		}
	}
}

// Insert stores a document under the ID that it has, or returns ErrDuplicate.
func (c *Collection[T]) Insert(ctx context.Context, doc T) error {
	return c.InsertAt(ctx, doc, Cursor{Created: time.Now().UnixMicro(), ID: doc.meta().ID})
}

// InsertAt is Insert for a document whose place in the lists the caller decides.
func (c *Collection[T]) InsertAt(ctx context.Context, doc T, place Cursor) error {
	m := doc.meta()
	m.Cursor = place
	r, err := c.encode(doc)
	if err != nil {
		return err
	}
	m.stored = r
	return c.insert(ctx, []Record{r})
}

// InsertAbsent stores documents at the Cursors that they have, but for those whose IDs are taken or have been.
func (c *Collection[T]) InsertAbsent(ctx context.Context, docs ...T) (err error) {
	if len(docs) == 0 {
		return nil
	}
	records := make([]Record, len(docs))
	for i, doc := range docs {
		records[i], err = c.encode(doc)
		if err != nil {
			return err
		}
	}
	if err := c.insert(ctx, records); !errors.Is(err, ErrDuplicate) {
		return err
	}
	return nil
}

func (c *Collection[T]) insert(ctx context.Context, records []Record) error {
	if err := c.checkWrite(ctx); err != nil {
		return err
	}
	_, err := forTenant(ctx, c, "insert", func(ctx context.Context, p partition) (struct{}, error) {
		return struct{}{}, p.Insert(ctx, records)
	})
	return err
}

// nameDuplicate turns ErrDuplicate into the collection's own error for a taken key.
func (c *Collection[T]) nameDuplicate(err error) error {
	if errors.Is(err, ErrDuplicate) {
		return c.spec.Taken
	}
	return err
}
