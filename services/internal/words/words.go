// Package words says how texts are indexed and found, for the services that search.
package words

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	// A word is indexed by its first stem characters, and by its first longest. The
	// stem lists, in order, the documents of a word too common for them to be sorted.
	stem    = 3
	longest = 24

	// wordFormat finds the beginnings of words. codeFormat adds codes, spelled-out umlauts, and the inside of Korean words.
	wordFormat = 2
	codeFormat = 3
)

type kind int

const (
	separator kind = iota
	spaced
	// In a script without spaces, any character may begin a word.
	unspaced
	// So may any in Korean, which has no space within a compound.
	korean
)

var unspacedScripts = []*unicode.RangeTable{
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tibetan,
	unicode.So, // pictures, such as an anchor
}

func kindOf(format int, r rune) kind {
	switch {
	case r >= utf8.RuneSelf && (r == 'ー' || unicode.In(r, unspacedScripts...)) && !unicode.IsPunct(r):
		return unspaced
	case r >= utf8.RuneSelf && format >= codeFormat && unicode.Is(unicode.Hangul, r):
		return korean
	case unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r):
		return spaced
	}
	return separator
}

// word is a run of characters of one kind.
type word struct {
	text string
	kind kind
	// afterSpace is false if only punctuation parts it from the word before.
	afterSpace bool
}

// split takes a text that has been folded.
func split(format int, text string) (found []word) {
	start, current, afterSpace := 0, separator, false
	for i, r := range text + " " {
		next := kindOf(format, r)
		if next != current {
			if current != separator {
				found = append(found, word{text[start:i], current, afterSpace})
				afterSpace = false
			}
			start, current = i, next
		}
		afterSpace = afterSpace || unicode.IsSpace(r)
	}
	return found
}

// Split returns the words of a text, in lower case and without accents.
func Split(text string) []string {
	return lists.Map(split(wordFormat, fold(text)), func(w word) string { return w.text })
}

// keys returns all that a query's words may begin.
func keys(format int, texts []string) (found []word) {
	for _, text := range texts {
		for _, spelling := range spellings(format, text) {
			words := split(format, spelling)
			found = append(found, words...)
			if format >= codeFormat {
				found = append(found, codeKeys(words)...)
			}
		}
	}
	return found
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

// Tags returns the tags by which texts are found. They include those of every earlier format.
func Tags(format int, texts ...string) (tags []string) {
	all := keys(format, texts)
	if format > wordFormat && !isASCII(strings.Join(texts, "")) {
		all = append(all, keys(wordFormat, texts)...)
	}
	for _, w := range all {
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
