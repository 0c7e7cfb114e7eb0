package words

import (
	"context"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
)

// NameKeys returns the keys by which a whole name is found: with no accents, spelled out, and as it is.
func NameKeys(format int, name string) []string {
	exact := FoldCase(name)
	if format < codeFormat || isASCII(exact) {
		return []string{exact}
	}
	keys := append(spellings(format, exact), exact)
	if keys[0] == "" {
		return []string{exact} // It is accents alone.
	}
	return lists.Distinct(keys)
}

// AnyOf is a filter, as the tags of which a document must have one.
type AnyOf []string

// Counter counts the documents with a tag.
type Counter func(ctx context.Context, tag string) (int, error)

// NameFilter returns the filter for a whole name, given the tags of its NameKeys. It is one
// tag, whose total is exact, unless some document has the name's umlauts spelled out.
func NameFilter(ctx context.Context, tags []string, count Counter) (AnyOf, error) {
	if len(tags) < 3 {
		return tags[:1], nil
	}
	if store.IsTerm(tags[0]) {
		return tags[:2], nil
	}
	eitherWay, err := count(ctx, tags[1])
	if err != nil {
		return nil, err
	}
	withUmlauts, err := count(ctx, tags[2])
	if eitherWay == withUmlauts {
		return tags[:1], err
	}
	return tags[:2], err
}

func (a AnyOf) condition() store.Condition {
	if len(a) == 1 {
		return store.Condition{Tag: a[0]}
	}
	return store.Condition{Tag: store.All, Prefix: a[0], Or: &store.Condition{Prefix: a[1]}}
}

// AllMet reports whether a document with some tags passes each of the filters.
func AllMet(filters []AnyOf, tags []string) bool {
	has := func(tag string) bool { return slices.Contains(tags, tag) }
	return !slices.ContainsFunc(filters, func(a AnyOf) bool { return !slices.ContainsFunc(a, has) })
}
