package store

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

// Keyed is a new document with a key that decides its ID, so that all who insert it meet at one record.
type Keyed[T Document] struct {
	Key string
	Doc T
	// Created is its place in the lists.
	Created time.Time

	// passed counts the IDs of the key's series that other records have.
	passed int
}

// keyedID returns the ID of a key's series that comes after some others.
func keyedID(key string, passed int) ID {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %d", key, passed))
	return idFrom(sum[:], maxNewID)
}

// FindKeyed returns the documents that InsertKeyed has stored under some keys. It
// misses one that has passed over a record which has since been purged.
func (c *Collection[T]) FindKeyed(ctx context.Context, keys []string, keyOf func(T) string) (map[string]T, error) {
	found := map[string]T{}
	for passed := 0; len(keys) > 0; passed++ {
		sought := lists.ByKey(keys, func(key string) ID { return keyedID(key, passed) })
		records, err := c.recordsAndGuards(ctx, slices.Collect(maps.Keys(sought)))
		if err != nil {
			return nil, err
		}
		keys = nil
		for _, r := range records {
			key := sought[r.ID]
			if r.deleted() {
				keys = append(keys, key)
				continue
			}
			doc, err := c.decode(r)
			if err != nil {
				return nil, err
			}
			if keyOf(doc) == key {
				found[key] = doc
			} else {
				keys = append(keys, key)
			}
		}
	}
	return found, nil
}

// InsertKeyed stores documents with one write if none is there, and returns how many it stored. It
// leaves out one whose record holds the same already. Any other record, or a tombstone, is passed over.
func (c *Collection[T]) InsertKeyed(ctx context.Context, docs []Keyed[T], same func(stored, doc T) bool) (stored int, err error) {
	for len(docs) > 0 {
		records := make([]Record, len(docs))
		for i, d := range docs {
			d.Doc.meta().Cursor = Cursor{Created: d.Created.UnixMicro(), ID: keyedID(d.Key, d.passed)}
			records[i], err = c.encode(d.Doc)
			if err != nil {
				return stored, err
			}
		}
		err := c.insert(ctx, records)
		if err == nil {
			return stored + len(docs), nil
		}
		if !errors.Is(err, ErrDuplicate) {
			return stored, err
		}
		var own int
		own, docs, err = c.findDisplaced(ctx, docs, same)
		stored += own
		if err != nil {
			return stored, err
		}
	}
	return stored, nil
}

// findDisplaced counts the documents that an insert has stored, and returns those that need their next ID.
func (c *Collection[T]) findDisplaced(
	ctx context.Context, docs []Keyed[T], same func(stored, doc T) bool,
) (own int, displaced []Keyed[T], err error) {
	ids := lists.Map(docs, func(d Keyed[T]) ID { return d.Doc.meta().ID })
	records, err := c.recordsAndGuards(ctx, ids)
	if err != nil {
		return 0, nil, err
	}
	byID := lists.ByKey(records, func(r Record) ID { return r.ID })
	for _, d := range docs {
		r := byID[d.Doc.meta().ID]
		if r.Cursor == d.Doc.meta().Cursor {
			own++
			continue
		}
		if !r.deleted() {
			other, err := c.decode(r)
			if err != nil {
				return own, nil, err
			}
			if same(other, d.Doc) {
				continue
			}
		}
		d.passed++
		displaced = append(displaced, d)
	}
	return own, displaced, nil
}
