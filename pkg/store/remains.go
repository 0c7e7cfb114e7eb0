package store

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/internal/pkg/driver"
)

// A deleted document can leave remains in its tombstone, such as events that are not yet in the
// log. They are a part of its body, with tags of their own. For all other methods it is gone.

const (
	remainsTag = "remains"
	// plainEpitaph stands in for none, since a body and an epitaph together make remains.
	plainEpitaph = "deleted"
)

// leavesRemains is a Document that may leave remains.
type leavesRemains interface {
	// Remains returns the fields to keep, or nil.
	Remains() Document
}

// withRemains completes the tombstone of a document.
func (r Record) withRemains(deleted Document) (_ Record, err error) {
	doc, ok := deleted.(leavesRemains)
	if !ok {
		return r, nil
	}
	remains := doc.Remains()
	if remains == nil {
		return r, nil
	}
	r.Epitaph = cmp.Or(r.Epitaph, plainEpitaph)
	r.Index = remains.Index()
	r.Tags = append(r.Tags, remainsTag)
	r.Body, err = json.Marshal(remains)
	return r, err
}

func (r Record) isEmpty() bool { return r.Body == nil && r.Damage == nil }

// WithRemains returns documents and remains in any order. It leaves out those that cannot be read.
func (c *Collection[T]) WithRemains(ctx context.Context, ids []ID) ([]T, error) {
	records, err := c.records(ctx, ids)
	if err != nil {
		return nil, err
	}
	return c.decodeListed(ctx, slices.DeleteFunc(records, Record.isEmpty))
}

// Dequeue takes the items with some keys out of a queue in documents and their remains, which is what change must do.
// Usually they are all that each queue has, and then the driver may need neither a read nor change.
func (c *Collection[T]) Dequeue(ctx context.Context, q driver.Queue, keys map[ID][]ID, change func(T)) error {
	emptied, err := c.rewrite(ctx, "dequeue", func(ctx context.Context, p partition) (int, error) {
		return p.EmptyQueues(ctx, q, keys)
	})
	if err != nil || emptied == len(keys) {
		return err
	}
	return c.UpdateWithRemains(ctx, slices.Sorted(maps.Keys(keys)), change)
}

// UpdateWithRemains is UpdateMany that also changes remains, and returns nothing.
func (c *Collection[T]) UpdateWithRemains(ctx context.Context, ids []ID, change func(T)) error {
	for len(ids) > 0 {
		_, unsure, err := c.updateOnce(ctx, ids, Record.isEmpty, change)
		if err != nil {
			return err
		}
		ids = unsure // The fewer are read again, the less likely that a busy one changes meanwhile.
	}
	return nil
}
