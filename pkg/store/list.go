package store

import (
	"cmp"
	"context"
	"iter"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

// Find returns the documents that a query asks for. Like every listing, it
// leaves out those that cannot be read.
func (c *Collection[T]) Find(ctx context.Context, q Query) ([]T, error) {
	records, err := c.listRecords(ctx, q)
	if err != nil {
		return nil, err
	}
	return c.decodeListed(ctx, records)
}

func (c *Collection[T]) listRecords(ctx context.Context, q Query) ([]Record, error) {
	return forTenant(ctx, c, "page", func(ctx context.Context, p partition) ([]Record, error) { return p.Page(ctx, q) })
}

// Page is a part of a listing.
type Page[T any] struct {
	Items []T `json:"items"`
	Total int `json:"total"`
	// Capped says that counting stopped at Total, so there may be more.
	Capped bool `json:"capped,omitzero"`
	// Next is where the next page begins. It is zero on the last page.
	Next Cursor `json:"next"`
	// Sums, unless nil, adds up some amounts of the whole listing, by their names.
	Sums map[string]int64 `json:"-"`
}

// MapPage returns the same page with each item converted.
func MapPage[T, U any](p Page[T], convert func(T) U) Page[U] {
	return Page[U]{Items: lists.Map(p.Items, convert), Total: p.Total, Capped: p.Capped, Next: p.Next, Sums: p.Sums}
}

// Page returns what Find does, with the total and the place of the next page.
func (c *Collection[T]) Page(ctx context.Context, q Query) (Page[T], error) {
	records, next, err := c.pageRecords(ctx, q)
	if err != nil {
		return Page[T]{}, err
	}
	page, last := Page[T]{Next: next}, next == Cursor{}
	page.Items, err = c.decodeListed(ctx, records)
	if err != nil || (q.Continues && !last) {
		return page, err
	}
	// The last page gives the total, if it is known how many came before it.
	startKnown := q.After == (Cursor{}) && (q.Offset == 0 || len(records) > 0)
	if last && startKnown && q.TotalOf == "" {
		page.Total = q.Offset + len(records)
		return page, nil
	}
	page.Total, err = c.Count(ctx, cmp.Or(q.TotalOf, q.Tag))
	return page, err
}

// WholePage is Page for a list in which nothing may be missed. It fails if a document cannot be read, and has no total.
func (c *Collection[T]) WholePage(ctx context.Context, q Query) (page Page[T], err error) {
	records, next, err := c.pageRecords(ctx, q)
	if err != nil {
		return page, err
	}
	page.Next = next
	page.Items, err = c.decodeAll(records)
	return page, err
}

func (c *Collection[T]) pageRecords(ctx context.Context, q Query) (records []Record, next Cursor, err error) {
	oneMore := q
	oneMore.Limit++
	records, err = c.listRecords(ctx, oneMore)
	if len(records) > q.Limit {
		records = records[:q.Limit]
		next = records[q.Limit-1].Cursor
	}
	return records, next, err
}

// Walk yields every document with a tag, in batches of at most the given size.
// The loop may change the documents, and others may write meanwhile.
func (c *Collection[T]) Walk(ctx context.Context, tag string, size int) iter.Seq2[[]T, error] {
	return func(yield func([]T, error) bool) {
		for records, err := range c.batches(ctx, Query{Tag: tag, Limit: size}) {
			var docs []T
			if err == nil {
				docs, err = c.decodeListed(ctx, records)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			if len(docs) > 0 && !yield(docs, nil) {
				return
			}
		}
	}
}

// batches yields the page that q asks for, and those after it.
func (c *Collection[T]) batches(ctx context.Context, q Query) iter.Seq2[[]Record, error] {
	return func(yield func([]Record, error) bool) {
		for {
			records, err := c.listRecords(ctx, q)
			if !yield(records, err) || len(records) < q.Limit {
				return
			}
			q.After = records[q.Limit-1].Cursor
		}
	}
}

// How many records a scan reads at a time.
const (
	scanBatch      = 2000
	largeScanBatch = 16
)

// scan yields each of the tenant's records that has a tag, oldest first.
func (c *Collection[T]) scan(ctx context.Context, tag string) iter.Seq2[Record, error] {
	size := scanBatch
	if c.spec.Large {
		size = largeScanBatch
	}
	return lists.Flatten(c.batches(ctx, Query{Tag: tag, Limit: size}))
}

// Groups returns the first IDs under each tag, at most limit for each.
func (c *Collection[T]) Groups(ctx context.Context, tags []string, limit int) (map[string][]ID, error) {
	if len(tags) == 0 {
		return nil, nil
	}
	return forTenant(ctx, c, "groups", func(ctx context.Context, p partition) (map[string][]ID, error) {
		return p.Groups(ctx, tags, limit)
	})
}

// Count counts the documents with a tag.
func (c *Collection[T]) Count(ctx context.Context, tag string) (int, error) {
	return forTenant(ctx, c, "count", func(ctx context.Context, p partition) (int, error) { return p.Count(ctx, tag) })
}
