package store

import (
	"context"
	"errors"
	"iter"
	"slices"
)

// This file has the ways in which a search reads its candidates.

// source yields, in order, the documents after a place that may match.
type source[T Document] func(after Cursor) iter.Seq2[T, error]

// listed is the source of the documents at some places.
func (c *Collection[T]) listed(ctx context.Context, cursors []Cursor, newest bool, size int) source[T] {
	inOrder := Cursor.compare
	if newest {
		inOrder = func(a, b Cursor) int { return b.compare(a) }
	}
	slices.SortFunc(cursors, inOrder)
	return func(after Cursor) iter.Seq2[T, error] {
		var ids []ID
		for _, cursor := range cursors {
			if after == (Cursor{}) || inOrder(cursor, after) > 0 {
				ids = append(ids, cursor.ID)
			}
		}
		return c.documents(ctx, func(yield func([]Record, error) bool) {
			for batch := range slices.Chunk(ids, size) {
				records, err := c.records(ctx, batch)
				slices.SortFunc(records, func(a, b Record) int { return inOrder(a.Cursor, b.Cursor) })
				if !yield(slices.DeleteFunc(records, Record.deleted), err) {
					return
				}
			}
		})
	}
}

// tagged is the source of the documents that have a tag.
func (c *Collection[T]) tagged(ctx context.Context, q Query) source[T] {
	return func(after Cursor) iter.Seq2[T, error] {
		q.After = after
		return c.documents(ctx, c.batches(ctx, q))
	}
}

// documents decodes each record only when it is asked for, as a page needs few of a batch.
func (c *Collection[T]) documents(ctx context.Context, batches iter.Seq2[[]Record, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		for records, err := range batches {
			if err != nil {
				yield(none, err)
				return
			}
			for one := range slices.Chunk(records, 1) {
				docs, err := c.decodeListed(ctx, one)
				if err != nil {
					yield(none, err)
					return
				}
				if len(docs) == 1 && !yield(docs[0], nil) {
					return
				}
			}
		}
	}
}

// sortsPrefixes is a Partition that can put the entries of many tags in order.
type sortsPrefixes interface {
	// CursorsAfter returns the first places of entries whose tags begin with the query's. It sorts all
	// such entries for that. A document that has several such tags may come once for each.
	CursorsAfter(ctx context.Context, q Query) ([]Cursor, error)
}

// thenPrefixed is for a prefix that no one tag lists. Many documents have it, so reading them all in order is
// usually the quickest. If that goes on for long, those with the prefix are elsewhere, and the index is asked where.
func (c *Collection[T]) thenPrefixed(ctx context.Context, first source[T], q Query) source[T] {
	return func(after Cursor) iter.Seq2[T, error] {
		return func(yield func(T, error) bool) {
			read := 0
			for doc, err := range first(after) {
				if !yield(doc, err) || err != nil {
					return
				}
				if read++; read == mostRead/2 {
					q.After = doc.meta().Cursor
					c.prefixed(ctx, q)(yield)
					return
				}
			}
		}
	}
}

// prefixed yields, in order, the documents with a tag that begins with the query's.
func (c *Collection[T]) prefixed(ctx context.Context, q Query) iter.Seq2[T, error] {
	batch := q.Limit
	q.Limit = mostRead
	return func(yield func(T, error) bool) {
		for {
			places, err := c.cursorsAfter(ctx, q)
			if err != nil {
				var none T
				yield(none, err)
				return
			}
			if len(places) == 0 {
				return
			}
			q.After = places[len(places)-1]
			for doc, err := range c.listed(ctx, slices.Compact(places), q.Newest, batch)(Cursor{}) {
				if !yield(doc, err) || err != nil {
					return
				}
			}
		}
	}
}

func (c *Collection[T]) cursorsAfter(ctx context.Context, q Query) ([]Cursor, error) {
	return forTenant(ctx, c, "search", func(ctx context.Context, p Partition) ([]Cursor, error) {
		index, ok := p.(sortsPrefixes)
		if !ok {
			return nil, errors.ErrUnsupported
		}
		return index.CursorsAfter(ctx, q)
	})
}
