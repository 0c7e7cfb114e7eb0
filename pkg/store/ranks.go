package store

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
)

// This file reads the index of ranks, which orders documents by their Index.Rank and then by creation.

// Range is the documents of some lists whose ranks are from First to Last. An empty Last is no limit.
type Range struct {
	Lists       []string
	First, Last string
}

// The ranks that documents can have are from lowestRank, and below highestRank.
const (
	lowestRank  = "!"
	highestRank = "\x7f"
)

// span is the entries between two places, in one direction.
type span struct {
	after, before Cursor
	descending    bool
}

func spanOf(first, last string, descending bool) span {
	return span{Cursor{SortKey: first}, Cursor{SortKey: last, Created: math.MaxInt64}, descending}
}

func (r Range) span() span { return spanOf(r.First, cmp.Or(r.Last, highestRank), false) }

// following returns the part of the span that comes after a place.
func (s span) following(place Cursor) span {
	if s.descending && place.compare(s.before) < 0 {
		s.before = place
	} else if !s.descending && place.compare(s.after) > 0 {
		s.after = place
	}
	return s
}

// spansAfter returns what follows a place. Documents with no rank come last in both directions.
func (r Range) spansAfter(place Cursor, descending bool) (spans []span) {
	ranked := spanOf(cmp.Or(r.First, lowestRank), cmp.Or(r.Last, highestRank), descending)
	unranked := spanOf("", "", descending)
	switch {
	case place == Cursor{}:
		spans = append(spans, ranked)
	case place.SortKey != "":
		spans = append(spans, ranked.following(place))
	default:
		unranked = unranked.following(place)
	}
	if r.First == "" {
		spans = append(spans, unranked)
	}
	return spans
}

// firstEntries returns those of all the lists together.
func (c *Collection[T]) firstEntries(ctx context.Context, lists []string, s span, limit int) ([]Cursor, error) {
	return forTenant(ctx, c, "ranks", func(ctx context.Context, p partition) (all []Cursor, err error) {
		for _, list := range lists {
			found, err := p.Ranked(ctx, list, s.after, s.before, s.descending, limit)
			if err != nil {
				return nil, err
			}
			all = append(all, found...)
		}
		slices.SortFunc(all, orderOf(s.descending))
		all = slices.Compact(all)
		return all[:min(len(all), limit)], nil
	})
}

// entries yields those of some spans, in batches that double from one size to another.
func (c *Collection[T]) entries(ctx context.Context, lists []string, spans []span, size, most int) iter.Seq2[[]Cursor, error] {
	return func(yield func([]Cursor, error) bool) {
		for _, s := range spans {
			for ; ; size = min(2*size, most) {
				batch, err := c.firstEntries(ctx, lists, s, size)
				if !yield(batch, err) || err != nil {
					return
				}
				if len(batch) < size {
					break
				}
				s = s.following(batch[size-1])
			}
		}
	}
}

// someIn returns up to limit of a range's documents, as their places in the order of creation.
func (c *Collection[T]) someIn(ctx context.Context, r Range, limit int) ([]Cursor, error) {
	found, err := c.firstEntries(ctx, r.Lists, r.span(), limit)
	for i := range found {
		found[i].SortKey = ""
	}
	return found, err
}

// firstCreatedIn reads all of a range from the index, and keeps those that a query would list first.
func (c *Collection[T]) firstCreatedIn(ctx context.Context, r Range, q Query) (first []Cursor, err error) {
	inOrder := orderOf(q.Newest)
	for batch, err := range c.entries(ctx, r.Lists, []span{r.span()}, mostRead, mostRead) {
		if err != nil {
			return nil, err
		}
		for _, entry := range batch {
			entry.SortKey = ""
			if inOrder(entry, q.After) > 0 {
				first = append(first, entry)
			}
		}
		slices.SortFunc(first, inOrder)
		first = first[:min(len(first), q.Limit)]
	}
	return first, nil
}
