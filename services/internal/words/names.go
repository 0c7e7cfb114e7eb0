package words

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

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

// Spellings returns a name's keys but for the exact one. Two names are the same if they have one in common.
func Spellings(name string) []string {
	keys := NameKeys(codeFormat, name)
	return keys[:max(len(keys)-1, 1)]
}

// SortKey orders texts whatever their case and accents, and the numbers in them by their size: PO-9 comes before PO-10.
func SortKey(text string) string {
	return digits.ReplaceAllStringFunc(cmp.Or(fold(text), text), func(number string) string {
		number = strings.TrimLeft(number, "0")
		return fmt.Sprintf("%03d%s", len(number), number)
	})
}

var digits = regexp.MustCompile(`[0-9]+`)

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
	return BeginningWith(a)
}

// BeginningWith returns the condition that a document has a tag with one of some prefixes.
func BeginningWith(prefixes []string) store.Condition {
	c := store.Condition{Tag: store.All, Prefix: prefixes[0]}
	if len(prefixes) > 1 {
		c.Or = new(BeginningWith(prefixes[1:]))
	}
	return c
}

// AllMet reports whether a document with some tags passes each of the filters.
func AllMet(filters []AnyOf, tags []string) bool {
	has := func(tag string) bool { return slices.Contains(tags, tag) }
	return !slices.ContainsFunc(filters, func(a AnyOf) bool { return !slices.ContainsFunc(a, has) })
}
