// Package words says how texts are indexed and found, for the services that search.
package words

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
)

const (
	// A word is indexed by its first stem characters, and by its first longest. The
	// stem lists, in order, the documents of a word too common for them to be sorted.
	stem    = 3
	longest = 24

	softHyphen = '\u00ad'
)

// FoldCase makes texts equal that differ only in case.
func FoldCase(s string) string {
	if isASCII(s) {
		return strings.ToLower(s)
	}
	return norm.NFC.String(cases.Fold().String(norm.NFD.String(s)))
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}

// unaccented spells out the letters that Unicode does not split into a letter and an accent.
var unaccented = strings.NewReplacer(
	"ø", "o", "æ", "ae", "œ", "oe", "ł", "l", "đ", "d", "ð", "d", "þ", "th", "ħ", "h", "ı", "i")

// fold also takes accents off. It leaves the marks that are vowels or voicing in their script.
func fold(s string) string {
	if isASCII(s) {
		return strings.ToLower(s)
	}
	bare := strings.Map(func(r rune) rune {
		voicing := r == '\u3099' || r == '\u309a'
		accent := unicode.Is(unicode.Mn, r) && unicode.In(r, unicode.Inherited, unicode.Hebrew, unicode.Arabic)
		if (accent && !voicing) || r == softHyphen {
			return -1
		}
		return r
	}, cases.Fold().String(norm.NFKD.String(s)))
	return unaccented.Replace(norm.NFC.String(bare))
}

type kind int

const (
	separator kind = iota
	spaced
	// In a script without spaces, any character may begin a word.
	unspaced
)

var unspacedScripts = []*unicode.RangeTable{
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tibetan,
	unicode.So, // pictures, such as an anchor
}

func kindOf(r rune) kind {
	switch {
	case r >= utf8.RuneSelf && (r == 'ー' || unicode.In(r, unspacedScripts...)) && !unicode.IsPunct(r):
		return unspaced
	case unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r):
		return spaced
	}
	return separator
}

// word is a run of characters of one kind.
type word struct {
	text string
	kind kind
}

func split(texts ...string) (found []word) {
	for _, text := range texts {
		text = fold(text)
		start, current := 0, separator
		for i, r := range text + " " {
			next := kindOf(r)
			if next == current {
				continue
			}
			if current != separator {
				found = append(found, word{text[start:i], current})
			}
			start, current = i, next
		}
	}
	return found
}

// Split returns the words of a text, in lower case and without accents.
func Split(text string) []string {
	return lists.Map(split(text), func(w word) string { return w.text })
}

// term returns the tag for the first n characters of a text.
func term(text string, n int) string {
	for i := range text {
		if n == 0 {
			return store.Term(text[:i])
		}
		n--
	}
	return store.Term(text)
}

// Tags returns the tags by which texts are found.
func Tags(texts ...string) (tags []string) {
	for _, w := range split(texts...) {
		if w.kind == spaced {
			tags = append(tags, term(w.text, stem), term(w.text, longest))
			continue
		}
		for i := range w.text {
			tags = append(tags, term(w.text[i:], stem))
		}
	}
	slices.Sort(tags)
	return slices.Compact(tags)
}

// Query is the words that someone searches for.
type Query []word

// Parse returns a query's words, the longest first, since that is likely to be the rarest.
func Parse(text string) Query {
	q := split(text)
	slices.SortStableFunc(q, func(a, b word) int { return len(b.text) - len(a.text) })
	return q
}

// Conditions returns what the index knows of a document that matches, and has some tags.
func (q Query) Conditions(tags []string) (conditions []store.Condition) {
	for _, w := range q[:min(len(q), 5)] {
		c := store.Condition{Tag: term(w.text, stem), Prefix: term(w.text, longest)}
		if w.kind == unspaced {
			c.Prefix = c.Tag
		}
		if utf8.RuneCountInString(w.text) < stem {
			c.Tag = store.All
		}
		conditions = append(conditions, c)
	}
	for _, tag := range tags {
		conditions = append(conditions, store.Condition{Tag: tag})
	}
	return conditions
}

// IndexDecides reports whether the query has one condition, which only the texts that match it meet.
func (q Query) IndexDecides() bool {
	return len(q) == 1 && q[0].kind == spaced && utf8.RuneCountInString(q[0].text) <= longest
}

// Matches reports whether each word of the query begins a word of the texts.
func (q Query) Matches(texts ...string) bool {
	if len(q) == 0 {
		return true
	}
	have := split(texts...)
	for _, want := range q {
		begins := func(w word) bool {
			return strings.HasPrefix(w.text, want.text) || (w.kind == unspaced && strings.Contains(w.text, want.text))
		}
		if !slices.ContainsFunc(have, begins) {
			return false
		}
	}
	return true
}

// Asked returns the words of a list's parameter q, or none if it is not given.
func Asked(r *web.Request) (Query, error) {
	text := r.Filter("q")
	q := Parse(text)
	if text != "" && len(q) == 0 {
		return nil, fault.InvalidParameter.At("q", "must have a letter or a digit")
	}
	return q, nil
}
