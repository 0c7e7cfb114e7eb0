package store

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
)

// This file has the ways in which a search reads its candidates.

// source yields, in order, the documents after a place that may match.
type source[T Document] func(after Cursor) iter.Seq2[T, error]

func orderOf(newest bool) func(a, b Cursor) int {
	if newest {
		return func(a, b Cursor) int { return b.compare(a) }
	}
	return Cursor.compare
}

// atCursors is the source of the documents at some cursors.
func (c *Collection[T]) atCursors(ctx context.Context, cursors []Cursor, newest bool, size int) source[T] {
	inOrder := orderOf(newest)
	slices.SortFunc(cursors, inOrder)
	return func(after Cursor) iter.Seq2[T, error] {
		following := lists.Where(cursors, func(cursor Cursor) bool { return after == Cursor{} || inOrder(cursor, after) > 0 })
		ids := lists.Map(following, func(cursor Cursor) ID { return cursor.ID })
		return c.documents(func(yield func([]Record, error) bool) {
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
		return c.documents(c.batches(ctx, q))
	}
}

// documents decodes each record only when it is asked for, as a page needs few of a batch.
func (c *Collection[T]) documents(batches iter.Seq2[[]Record, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for r, err := range lists.Flatten(batches) {
			var doc T
			if err == nil {
				doc, err = c.decode(r)
			}
			if errors.Is(err, fault.Unreadable) {
				continue
			}
			if !yield(doc, err) || err != nil {
				return
			}
		}
	}
}

// thenIndexed is for a prefix or a range, which no one tag lists. Many documents meet it, so reading them all in order is
// usually the quickest. If that goes on for long, those that meet it are elsewhere, and the index is asked where.
func (c *Collection[T]) thenIndexed(ctx context.Context, first source[T], condition Condition, q Query) source[T] {
	return func(after Cursor) iter.Seq2[T, error] {
		return func(yield func(T, error) bool) {
			read := 0
			for doc, err := range first(after) {
				if !yield(doc, err) || err != nil {
					return
				}
				if read++; read == mostRead/2 {
					q.After = doc.meta().Cursor
					c.meeting(ctx, condition, q)(yield)
					return
				}
			}
		}
	}
}

// meeting yields, in order, the documents that meet a condition with prefixes or a range.
func (c *Collection[T]) meeting(ctx context.Context, condition Condition, q Query) iter.Seq2[T, error] {
	batch := q.Limit
	q.Limit = mostRead
	return func(yield func(T, error) bool) {
		for {
			cursors, err := c.cursorsAfter(ctx, condition, q)
			if err != nil {
				var none T
				yield(none, err)
				return
			}
			if len(cursors) == 0 {
				return
			}
			q.After = cursors[len(cursors)-1]
			for doc, err := range c.atCursors(ctx, slices.Compact(cursors), q.Newest, batch)(Cursor{}) {
				if !yield(doc, err) || err != nil {
					return
				}
			}
		}
	}
}

// cursorsAfter returns the first entries of a range, or of all the prefixes together.
func (c *Collection[T]) cursorsAfter(ctx context.Context, condition Condition, q Query) ([]Cursor, error) {
	if condition.Range != nil {
		return c.firstCreatedIn(ctx, *condition.Range, q)
	}
	return forTenant(ctx, c, "search", func(ctx context.Context, p partition) (all []Cursor, err error) {
		for _, q.Tag = range condition.prefixes() {
			found, err := p.CursorsAfter(ctx, q)
			if err != nil {
				return nil, err
			}
			all = append(all, found...)
		}
		slices.SortFunc(all, orderOf(q.Newest))
		return all[:min(len(all), q.Limit)], nil
	})
}
