package manifest

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/marina-freight/marina/services/internal/words"
)

// label is how surely a text says that its row is a total.
type label byte

const (
	unlabelled label = iota
	// mentionsTotal may as well be an item, such as a total station.
	mentionsTotal
	// aside is the total of something that may not be the column's, such as "Net weight".
	aside
	// summary is made of words for totals and amounts, as "Total gross weight" and "Subtotal container 1" are.
	summary
	// plainTotal is a word such as "Total" alone.
	plainTotal
)

var plainTotals = regexp.MustCompile(`(?i)^((grand |sub[- ]?)?totals?|sum|summe|gesamt|gesamtsumme|zwischensumme|` +
	`totaal|totale|totalt|total general|合計|合计|итого)\s*(:|\(.*\))?$`)

func labelOf(text string) label {
	if !mayBeLabel(text) {
		return unlabelled
	}
	h := parseHeading(strings.ReplaceAll(text, "/", " "))
	isName := func(word string) bool { return vocabulary[word] == 0 && !beginsWithDigit(word) }
	hasColon := strings.HasSuffix(text, ":") || strings.HasSuffix(text, "：")
	// A number that follows "Total" at once is a product's.
	isProduct := len(h.words) > 1 && vocabulary[h.words[0]] == total && beginsWithDigit(h.words[1]) && !h.has(pack|piece)
	understood := !slices.ContainsFunc(h.words, isName) && !isProduct
	switch {
	case plainTotals.MatchString(text):
		return plainTotal
	case !h.has(total) && understood && h.has(weighs) && h.has(gross|net) && !h.has(packaging):
		return aside
	case !h.has(total):
		return unlabelled
	case understood && h.has(net|holds|count|pack|piece|money|tax) && !h.has(gross|subtotal|numbered):
		return aside
	case understood, hasColon, isPartial(h):
		return summary
	}
	return mentionsTotal
}

// knownLabels has the labels of a file's first texts, since goods and ports come again and again.
type knownLabels map[string]label

func (known knownLabels) of(text string) label {
	const most = 2000
	l, isKnown := known[text]
	if !isKnown {
		l = labelOf(text)
	}
	if !isKnown && len(known) < most && len(text) <= longestText {
		known[strings.Clone(text)] = l
	}
	return l
}

// isPartial is true for the label of a subtotal.
func isPartial(h heading) bool { return h.has(subtotal) || strings.HasPrefix(h.name, "subtotal") }

// mayBeLabel is quick, since each text of a file is asked.
func mayBeLabel(text string) bool {
	if len(text) > 200 {
		return false
	}
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) }) {
		if strings.ContainsFunc(word, func(r rune) bool { return r >= utf8.RuneSelf }) {
			if slices.ContainsFunc(words.Split(word), hasLabelWord) {
				return true
			}
		} else if vocabulary[strings.ToLower(word)]&(total|weighs) != 0 || strings.EqualFold(word, "w") {
			return true
		}
	}
	return false
}

func hasLabelWord(word string) bool {
	return slices.ContainsFunc(splitCompound(word), func(part string) bool { return vocabulary[part]&(total|weighs) != 0 })
}
