package store

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"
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

// InsertKeyed stores documents with one write if none is there, and returns how many it stored. It
// leaves out one whose record holds the same already. Any other record, or a tombstone, is passed over.
func (c *Collection[T]) InsertKeyed(ctx context.Context, docs []Keyed[T], same func(stored, doc T) bool) (stored int, err error) {
	for len(docs) > 0 {
		records := make([]Record, len(docs))
		for i, d := range docs {
			sum := sha256.Sum256(fmt.Appendf(nil, "%q %d", d.Key, d.passed))
			d.Doc.meta().Cursor = Cursor{Created: d.Created.UnixMicro(), ID: idFrom(sum[:], maxNewID)}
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
		own, docs, err = c.sortOutKeyed(ctx, docs, same)
		stored += own
		if err != nil {
			return stored, err
		}
	}
	return stored, nil
}

// sortOutKeyed counts the documents that an insert has stored, and returns those that need their next ID.
func (c *Collection[T]) sortOutKeyed(
	ctx context.Context, docs []Keyed[T], same func(stored, doc T) bool,
) (own int, displaced []Keyed[T], err error) {
	ids := make([]ID, len(docs))
	for i, d := range docs {
		ids[i] = d.Doc.meta().ID
	}
	records, err := c.recordsAndGuards(ctx, ids)
	if err != nil {
		return 0, nil, err
	}
	byID := make(map[ID]Record, len(records))
	for _, r := range records {
		byID[r.ID] = r
	}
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
