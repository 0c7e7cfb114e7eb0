package store

import (
	"cmp"
	"context"
	"iter"
	"slices"
)

// Find returns the documents that a query asks for.
func (c *Collection[T]) Find(ctx context.Context, q Query) ([]T, error) {
	return c.decodeAll(operate(ctx, c, "page", func(ctx context.Context, p Partition) ([]Record, error) {
		return p.Page(ctx, q)
	}))
}

// Page is a part of a listing.
type Page[T any] struct {
	Items []T `json:"items"`
	Total int `json:"total"`
	// Next is where the next page begins. It is zero on the last page.
	Next Cursor `json:"next"`
}

// MapPage returns the same page with each item converted.
func MapPage[T, U any](p Page[T], convert func(T) U) Page[U] {
	items := make([]U, len(p.Items))
	for i, item := range p.Items {
		items[i] = convert(item)
	}
	return Page[U]{Items: items, Total: p.Total, Next: p.Next}
}

// Page returns what Find does, with the total and the place of the next page.
func (c *Collection[T]) Page(ctx context.Context, q Query) (Page[T], error) {
	limit := q.Limit
	q.Limit++
	docs, err := c.Find(ctx, q)
	if err != nil {
		return Page[T]{}, err
	}
	page := Page[T]{Items: docs, Total: len(docs)}
	if len(docs) > limit {
		page.Items, page.Next = docs[:limit], docs[limit-1].meta().Cursor
	} else if q.Offset == 0 && q.After == (Cursor{}) && q.TotalOf == "" {
		return page, nil
	}
	page.Total, err = c.Count(ctx, cmp.Or(q.TotalOf, q.Tag))
	return page, err
}

// Walk yields every document with a tag, in batches of the given size. The
// loop may change the documents, and others may write meanwhile.
func (c *Collection[T]) Walk(ctx context.Context, tag string, size int) iter.Seq2[[]T, error] {
	return func(yield func([]T, error) bool) {
		for q := (Query{Tag: tag, Limit: size}); ; {
			docs, err := c.Find(ctx, q)
			if (len(docs) == 0 && err == nil) || !yield(docs, err) || len(docs) < size {
				return
			}
			q.After = docs[size-1].meta().Cursor
		}
	}
}

// Groups returns the first IDs under each tag, at most limit for each.
func (c *Collection[T]) Groups(ctx context.Context, tags []string, limit int) (map[string][]ID, error) {
	if len(tags) == 0 {
		return nil, nil
	}
	return operate(ctx, c, "groups", func(ctx context.Context, p Partition) (map[string][]ID, error) {
		return p.Groups(ctx, tags, limit)
	})
}

// Count counts the documents with a tag.
func (c *Collection[T]) Count(ctx context.Context, tag string) (int, error) {
	return operate(ctx, c, "count", func(ctx context.Context, p Partition) (int, error) { return p.Count(ctx, tag) })
}

// Tenants returns those among the given that have a document with the tag.
func (c *Collection[T]) Tenants(ctx context.Context, among []string, tag string) ([]string, error) {
	var found []string
	for chunk := range slices.Chunk(among, 1000) {
		some, err := timed(ctx, c, "tenants", func(ctx context.Context) ([]string, error) {
			return c.table.Tenants(ctx, chunk, tag)
		})
		if err != nil {
			return nil, err
		}
		found = append(found, some...)
	}
	return found, nil
}
