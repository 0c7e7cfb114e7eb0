package words

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A code is words that follow each other, of which one has a digit: MSCU 123456-7, or PO-1041.

// longestPrefix is the most letters that a word of a code usually has, as in a container's number.
const longestPrefix = 4

func hasDigit(w word) bool { return strings.ContainsFunc(w.text, unicode.IsDigit) }

// continues reports whether a word can be of the same code as the one before it. Prose cannot.
func continues(before, w word) bool {
	if before.kind != spaced || w.kind != spaced {
		return false
	}
	areShort := max(utf8.RuneCountInString(before.text), utf8.RuneCountInString(w.text)) <= longestPrefix
	return !w.afterSpace || hasDigit(before) || hasDigit(w) || areShort
}

// eachCode calls visit with the place of each code's first word, and of the word after its last.
func eachCode(words []word, visit func(from, to int)) {
	from := 0
	for to := 1; to <= len(words); to++ {
		if to < len(words) && continues(words[to-1], words[to]) {
			continue
		}
		if words[from].kind == spaced && slices.ContainsFunc(words[from:to], hasDigit) {
			visit(from, to)
		}
		from = to
	}
}

func join(words []word) string {
	var joined strings.Builder
	for _, w := range words {
		joined.WriteString(w.text)
	}
	return joined.String()
}

// codeKeys returns each code without its gaps, from each of its words on, and the digits of those alone.
func codeKeys(words []word) (found []word) {
	eachCode(words, func(from, to int) {
		rest := join(words[from:to])
		for _, w := range words[from:to] {
			found = append(found, word{text: rest, kind: spaced})
			if hasDigit(w) {
				found = append(found, word{text: strings.Map(onlyDigit, rest), kind: spaced})
			}
			rest = rest[len(w.text):]
		}
	})
	return found
}

func onlyDigit(r rune) rune {
	if unicode.IsDigit(r) {
		return r
	}
	return -1
}
