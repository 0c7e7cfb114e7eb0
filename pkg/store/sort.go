package store

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

const (
	// mostMatches is the most documents that are sorted or added up in memory, and mostExamined the most read to find them.
	mostMatches  = 20_000
	mostExamined = 200_000
	// glance is how many documents are read in the order of their ranks, before a search looks for a quicker way.
	glance = 1000
)

// ErrTooMany says that a search has more matches than can be read for one request.
var ErrTooMany = errors.New("over 20,000 documents match")

// Sort is an order other than that of creation. Use one for a single request: it remembers what it has sorted.
type Sort[T Document] struct {
	// Key gives what a document is sorted by. Those with none come last in both directions.
	Key func(context.Context, T) (string, error)
	// Range, unless nil, has every match, with the Key as its rank. Any number can then be sorted.
	Range *Range

	// matches is nil until they have all been read.
	matches []Cursor
}

// SearchSorted is Search in another order, which Newest reverses.
func (c *Collection[T]) SearchSorted(ctx context.Context, q Query, s Search[T], by *Sort[T]) (Page[T], error) {
	if err := c.AwaitMigration(ctx); err != nil {
		return Page[T]{}, err
	}
	if by.Range == nil || by.matches != nil {
		return c.sortInMemory(ctx, q, s, by)
	}
	page, err := c.pageByRank(ctx, q, s, by, glance)
	if err != nil {
		return page, err
	}
	if isShort := len(page.Items) < q.Limit && page.Next != (Cursor{}); isShort {
		found, err := c.candidates(ctx, s, Query{})
		if err != nil {
			return page, err
		}
		if found.allSeen {
			return c.sortInMemory(ctx, q, s, by)
		}
		page, err = c.pageByRank(ctx, q, s, by, mostRead)
		if err != nil {
			return page, err
		}
	}
	if q.Continues && page.Next != (Cursor{}) {
		return page, nil
	}
	page.Total, page.Capped, err = c.total(ctx, s)
	return page, err
}

func (c *Collection[T]) total(ctx context.Context, s Search[T]) (total int, capped bool, err error) {
	if r := s.Conditions[0].Range; r != nil && s.IndexDecides {
		found, err := c.someIn(ctx, *r, mostCounted+1)
		return min(len(found), mostCounted), len(found) > mostCounted, err
	}
	page, err := c.Search(ctx, Query{Limit: 1}, s)
	return page.Total, page.Capped, err
}

func (c *Collection[T]) pageByRank(ctx context.Context, q Query, s Search[T], by *Sort[T], mostRead int) (Page[T], error) {
	spans := by.Range.spansAfter(q.After, q.Newest)
	entries := c.entries(ctx, by.Range.Lists, spans, min(q.Offset+q.Limit+1, s.Batch), s.Batch)
	return fill(c.atEntries(ctx, entries, by), q, s.Matches, mostRead)
}

func (c *Collection[T]) sortInMemory(ctx context.Context, q Query, s Search[T], by *Sort[T]) (Page[T], error) {
	inOrder := withNoneLast(orderOf(q.Newest))
	if by.matches == nil {
		matches := []Cursor{}
		err := c.EachMatch(ctx, s, func(doc T) (err error) {
			entry := doc.meta().Cursor
			entry.SortKey, err = by.Key(ctx, doc)
			matches = append(matches, entry)
			return err
		})
		if err != nil {
			return Page[T]{}, err
		}
		slices.SortFunc(matches, inOrder)
		by.matches = matches
	}
	following := lists.Where(by.matches, func(entry Cursor) bool { return q.After == Cursor{} || inOrder(entry, q.After) > 0 })
	following = following[min(q.Offset, len(following)):]
	q.Offset = 0
	entries := func(yield func([]Cursor, error) bool) {
		slices.Chunk(following, min(q.Limit+1, s.Batch))(func(batch []Cursor) bool { return yield(batch, nil) })
	}
	page, err := fill(c.atEntries(ctx, entries, by), q, s.Matches, mostMatches)
	page.Total = len(by.matches)
	return page, err
}

func withNoneLast(inOrder func(a, b Cursor) int) func(a, b Cursor) int {
	return func(a, b Cursor) int {
		switch {
		case a.SortKey == "" && b.SortKey != "":
			return 1
		case a.SortKey != "" && b.SortKey == "":
			return -1
		}
		return inOrder(a, b)
	}
}

// atEntries yields the documents in the order of their entries, each with its entry as its Cursor.
// It leaves out one whose key has changed since, which has another place now.
func (c *Collection[T]) atEntries(ctx context.Context, entries iter.Seq2[[]Cursor, error], by *Sort[T]) iter.Seq2[T, error] {
	return lists.Flatten(func(yield func([]T, error) bool) {
		for batch, err := range entries {
			var docs []T
			if err == nil {
				docs, err = c.readEntries(ctx, batch, by)
			}
			if !yield(docs, err) {
				return
			}
		}
	})
}

func (c *Collection[T]) readEntries(ctx context.Context, entries []Cursor, by *Sort[T]) (docs []T, err error) {
	records, err := c.records(ctx, lists.Map(entries, func(entry Cursor) ID { return entry.ID }))
	if err != nil {
		return nil, err
	}
	found, err := c.decodeListed(ctx, slices.DeleteFunc(records, Record.deleted))
	if err != nil {
		return nil, err
	}
	byID := lists.ByKey(found, func(doc T) ID { return doc.meta().ID })
	for _, entry := range entries {
		doc, exists := byID[entry.ID]
		if !exists {
			continue
		}
		key, err := by.Key(ctx, doc)
		if err != nil {
			return nil, err
		}
		if key == entry.SortKey {
			doc.meta().Cursor = entry
			docs = append(docs, doc)
		}
	}
	return docs, nil
}

// EachMatch visits all that a search finds, in the order of creation, unless that is ErrTooMany.
func (c *Collection[T]) EachMatch(ctx context.Context, s Search[T], visit func(T) error) error {
	docs, err := c.allCandidates(ctx, s)
	if err != nil {
		return err
	}
	examined, matches := 0, 0
	for doc, err := range docs {
		if err != nil {
			return err
		}
		if examined++; examined > mostExamined {
			return ErrTooMany
		}
		if !s.Matches(doc) {
			continue
		}
		if matches++; matches > mostMatches {
			return ErrTooMany
		}
		if err := visit(doc); err != nil {
			return err
		}
	}
	return nil
}

func (c *Collection[T]) allCandidates(ctx context.Context, s Search[T]) (iter.Seq2[T, error], error) {
	if err := c.AwaitMigration(ctx); err != nil {
		return nil, err
	}
	tag, isCounted := s.countedTag()
	if !isCounted {
		found, err := c.candidates(ctx, s, Query{})
		if err != nil {
			return nil, err
		}
		return found.after(Cursor{}), nil
	}
	total, err := c.Count(ctx, tag)
	if total > mostMatches {
		return nil, ErrTooMany
	}
	return c.tagged(ctx, Query{Tag: tag, Limit: s.Batch})(Cursor{}), err
}
