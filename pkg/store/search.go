package store

import (
	"context"
	"iter"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

const (
	// mostRead is the most documents that a search reads to fill a page, and the most IDs that it sorts.
	mostRead = 10_000
	// mostCounted is where a search stops counting.
	mostCounted = 1000
	// fewEnough is a number of candidates that is not worth trying to better.
	fewEnough = 200
)

// Term returns a tag that only Search looks for. A store keeps no count of it, which makes it cheaper to write.
func Term(text string) string { return "~" + text }

// IsTerm reports whether a tag was made by Term.
func IsTerm(tag string) bool { return strings.HasPrefix(tag, "~") }

// Condition is something that the index knows of every document that a search is to find.
type Condition struct {
	// Tag is a tag that it has.
	Tag string
	// Prefix, unless empty, is the start of one of its tags, and says more than Tag does.
	Prefix string
	// Or, unless nil, has a Prefix that a document may have instead. Tag must then be All.
	Or *Condition
	// Range, unless nil, has it. Tag must then be All.
	Range *Range
}

func (c Condition) prefixes() []string {
	if c.Or == nil {
		return []string{c.Prefix}
	}
	return append(c.Or.prefixes(), c.Prefix)
}

// Search says which documents to find.
type Search[T Document] struct {
	// Conditions come in the order of how few documents each is likely to leave.
	Conditions []Condition
	// Matches decides. The conditions only say where to look.
	Matches func(T) bool
	// IndexDecides says that there is one condition, and that all who meet it match. Then the total needs no document.
	IndexDecides bool
	// Batch is how many documents may be read at once.
	Batch int
}

// countedTag returns the tag that lists exactly the matches, if there is one whose documents are counted.
func (s Search[T]) countedTag() (tag string, ok bool) {
	first := s.Conditions[0]
	return first.Tag, len(s.Conditions) == 1 && first == Condition{Tag: first.Tag} && !IsTerm(first.Tag)
}

// Search returns a page of the documents that match. It reads only those that meet the condition which
// fewest meet. If even those are many and few of them match, the page is short, and has a Next all the same.
func (c *Collection[T]) Search(ctx context.Context, q Query, s Search[T]) (Page[T], error) {
	if err := c.AwaitMigration(ctx); err != nil {
		return Page[T]{}, err
	}
	if tag, ok := s.countedTag(); ok {
		q.Tag = tag
		return c.Page(ctx, q)
	}
	found, err := c.candidates(ctx, s, q)
	if err != nil {
		return Page[T]{}, err
	}
	page, err := fill(found.after(q.After), q, s.Matches, mostRead)
	switch {
	case err != nil || (q.Continues && page.Next != Cursor{}):
	case q.After == Cursor{} && page.Next == Cursor{} && len(page.Items) > 0:
		page.Total = q.Offset + len(page.Items)
	case s.IndexDecides && c.hasOneFormat() && (found.allSeen || found.seen > mostCounted):
		page.Total, page.Capped = min(found.seen, mostCounted), found.seen > mostCounted
	default:
		page.Total, page.Capped, err = count(found.after(Cursor{}), s.Matches)
	}
	return page, err
}

// hasOneFormat is false if a document can have the tags of a later format, which the query does not reckon with.
func (c *Collection[T]) hasOneFormat() bool {
	stage := c.formats.Stage()
	return stage.Reached == stage.Complete
}

// fill stops short if it has read the most that it may.
func fill[T Document](candidates iter.Seq2[T, error], q Query, matches func(T) bool, most int) (page Page[T], err error) {
	skip, read := q.Offset, 0
	var last Cursor
	for doc, err := range candidates {
		if err != nil {
			return Page[T]{}, err
		}
		match := matches(doc)
		if (match && len(page.Items) == q.Limit) || (read >= most && skip == 0) {
			page.Next = last
			break
		}
		if match && skip > 0 {
			skip--
		} else if match {
			page.Items = append(page.Items, doc)
		}
		read++
		last = doc.meta().Cursor
	}
	return page, nil
}

func count[T Document](candidates iter.Seq2[T, error], matches func(T) bool) (total int, capped bool, err error) {
	read := 0
	for doc, err := range candidates {
		if err != nil {
			return 0, false, err
		}
		match := matches(doc)
		if read == mostRead || (match && total == mostCounted) {
			return total, true, nil
		}
		read++
		if match {
			total++
		}
	}
	return total, false, nil
}

// candidates is where a search looks.
type candidates[T Document] struct {
	after source[T]
	// seen is how many documents the index has named, and allSeen says that it has no more.
	seen    int
	allSeen bool
}

// candidates looks for a condition that few documents meet, and then for one that not too many do.
func (c *Collection[T]) candidates(ctx context.Context, s Search[T], q Query) (candidates[T], error) {
	var last []Cursor
	for _, most := range []int{fewEnough, mostRead} {
		var fewest []Cursor
		found := false
		for _, condition := range s.Conditions {
			var err error
			last, err = c.cursors(ctx, condition, most+1)
			if err != nil {
				return candidates[T]{}, err
			}
			if len(last) <= most {
				fewest, most, found = last, len(last), true
			}
			if most <= fewEnough && found {
				break
			}
		}
		if found {
			cursors := distinct(fewest)
			if s.IndexDecides && q.Limit > 0 && c.hasOneFormat() {
				s.Batch = min(s.Batch, q.Offset+q.Limit+1) // No more need be read.
			}
			return candidates[T]{after: c.atCursors(ctx, cursors, q.Newest, s.Batch), seen: len(cursors), allSeen: true}, nil
		}
	}
	// All is the last resort.
	best := max(slices.IndexFunc(s.Conditions, func(c Condition) bool { return c.Tag != All }), 0)
	inOrder := Query{Tag: s.Conditions[best].Tag, Newest: q.Newest, Limit: s.Batch}
	after := c.tagged(ctx, inOrder)
	if short := slices.IndexFunc(s.Conditions, func(c Condition) bool { return c.Tag == All }); short >= 0 {
		after = c.thenIndexed(ctx, after, s.Conditions[short], inOrder)
	}
	return candidates[T]{after: after, seen: len(distinct(last))}, nil
}

// distinct sorts cursors, and drops those that are there again for another of a document's words.
func distinct(cursors []Cursor) []Cursor {
	slices.SortFunc(cursors, Cursor.compare)
	return slices.Compact(cursors)
}

func (c *Collection[T]) cursors(ctx context.Context, condition Condition, limit int) ([]Cursor, error) {
	if condition.Range != nil {
		return c.someIn(ctx, *condition.Range, limit)
	}
	return forTenant(ctx, c, "search", func(ctx context.Context, p partition) (all []Cursor, err error) {
		if condition.Prefix == "" {
			return p.Cursors(ctx, condition.Tag, false, limit)
		}
		for _, prefix := range condition.prefixes() {
			found, err := p.Cursors(ctx, prefix, true, limit-len(all))
			all = append(all, found...)
			if err != nil || len(all) == limit {
				return all, err
			}
		}
		return all, nil
	})
}

// FirstByTerm returns the IDs of documents that have a term with a prefix, those with the lowest terms first.
func (c *Collection[T]) FirstByTerm(ctx context.Context, prefix string, limit int) ([]ID, error) {
	cursors, err := c.cursors(ctx, Condition{Prefix: prefix}, limit)
	return lists.Map(cursors, func(cursor Cursor) ID { return cursor.ID }), err
}
