package words

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
)

const (
	// mostConditions is how many of a query's words the index is asked about, and mostPrefixes in how many readings.
	mostConditions = 5
	mostPrefixes   = 4
)

// Query is the words that someone searches for.
type Query struct {
	format int
	// words has the readings of each. The first is the word alone.
	words [][]reading
}

// reading is a word in one spelling, alone or joined to those before it in a code.
type reading struct {
	word
	// size is how many of the query's words it has.
	size int
}

// Parse reads a query for documents that have a format.
func Parse(format int, text string) Query {
	q := Query{format: format}
	for i, spelling := range spellings(format, text) {
		words := split(format, spelling)
		if i == 0 {
			q.words = make([][]reading, len(words))
		}
		if len(words) == len(q.words) {
			q.addReadings(words)
		}
	}
	return q
}

func (q Query) addReadings(words []word) {
	add := func(last int, r reading) {
		if !slices.Contains(q.words[last], r) {
			q.words[last] = append(q.words[last], r)
		}
	}
	for i, w := range words {
		add(i, reading{w, 1})
	}
	if q.format < codeFormat {
		return
	}
	eachCode(words, func(from, to int) {
		for last := from + 1; last < to; last++ {
			for first := max(from, last+1-longest); first < last; first++ {
				add(last, reading{word{text: join(words[first : last+1]), kind: spaced}, last + 1 - first})
			}
		}
	})
}

// Conditions returns what the index knows of a document that matches, and passes some filters.
func (q Query) Conditions(filters []AnyOf) []store.Condition {
	words := lists.Where(q.words, func(readings []reading) bool { return len(readings) <= mostPrefixes })
	// The longest is likely to be the rarest.
	slices.SortStableFunc(words, func(a, b []reading) int { return len(b[0].text) - len(a[0].text) })
	conditions := lists.Map(words[:min(len(words), mostConditions)], conditionOf)
	return append(conditions, lists.Map(filters, AnyOf.condition)...)
}

// conditionOf says that a document has a key which begins with one of a word's readings.
func conditionOf(readings []reading) store.Condition {
	first := readings[0]
	c := store.Condition{Tag: term(first.text, stem), Prefix: term(first.text, longest)}
	if first.kind != spaced {
		c.Prefix = c.Tag
	}
	if len(readings) > 1 {
		c.Or = new(conditionOf(readings[1:]))
	}
	if c.Or != nil || utf8.RuneCountInString(first.text) < stem {
		c.Tag = store.All
	}
	return c
}

// IndexDecides reports whether the query has one condition, which only the texts that match it meet.
func (q Query) IndexDecides() bool {
	isCut := func(r reading) bool { return r.kind != spaced || utf8.RuneCountInString(r.text) > longest }
	return len(q.words) == 1 && !slices.ContainsFunc(q.words[0], isCut)
}

// IsEmpty reports whether the query has no words, and so matches all.
func (q Query) IsEmpty() bool { return len(q.words) == 0 }

// Matches reports whether each word of the query, alone or joined to its neighbours in a code, begins a key of the texts.
func (q Query) Matches(texts ...string) bool {
	if q.IsEmpty() {
		return true
	}
	have := keys(q.format, texts)
	// found[n] says that the query's first n words have been found.
	found := make([]bool, len(q.words)+1)
	found[0] = true
	for i, readings := range q.words {
		found[i+1] = slices.ContainsFunc(readings, func(r reading) bool {
			return found[i+1-r.size] && slices.ContainsFunc(have, r.finds)
		})
	}
	return found[len(q.words)]
}

func (r reading) finds(key word) bool {
	return strings.HasPrefix(key.text, r.text) || (key.kind != spaced && strings.Contains(key.text, r.text))
}

// Asked returns the words of a list's parameter q, or none if it is not given.
func Asked(r *web.Request, format int) (Query, error) {
	text := r.Filter("q")
	q := Parse(format, text)
	if text != "" && len(q.words) == 0 {
		return q, fault.InvalidParameter.At("q", "must have a letter or a digit")
	}
	return q, nil
}
