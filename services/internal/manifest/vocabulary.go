package manifest

import (
	_ "embed"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/marina-freight/marina/services/internal/words"
)

// sense is a set of what words mean. The words only suggest a reading: where
// one is missing here, the file's figures decide, or else there is a doubt.
type sense uint32

const (
	weighs sense = 1 << iota
	holds
	gross
	net
	packaging
	total
	subtotal
	// wholeLine is what an amount can be "per" and still be that of the row.
	wholeLine
	per
	piece
	pack
	count
	// numbered is as in "Carton no" and "No of cartons".
	numbered
	money
	tax
	// derived makes a weight or a volume one that is not the cargo's own.
	derived
	// measure is a thing other than a weight, a volume or a count, or its unit.
	measure
	// identifier names or classifies a row.
	identifier
	size
	long
	wide
	high
	goods
	unitWord
	preposition
	filler

	notAnAmount = packaging | money | tax | derived | measure | identifier
)

//go:embed words.yaml
var wordsFile []byte

// wordLists is the content of words.yaml.
type wordLists struct {
	Headers, Senses           map[string]string
	Weights, Volumes, Lengths map[float64]string
}

var language = func() (l wordLists) {
	if err := yaml.Unmarshal(wordsFile, &l); err != nil {
		panic(err)
	}
	return l
}()

var senseNamed = map[string]sense{
	"weighs": weighs, "holds": holds, "gross": gross, "net": net, "packaging": packaging, "total": total, "subtotal": subtotal,
	"wholeLine": wholeLine, "per": per, "piece": piece, "pack": pack, "count": count, "numbered": numbered, "money": money,
	"tax": tax, "derived": derived, "measure": measure, "identifier": identifier, "size": size, "long": long, "wide": wide,
	"high": high, "goods": goods, "unitWord": unitWord, "preposition": preposition, "filler": filler,
}

var vocabulary = wordsOf(language.Senses)

// placeholders stand where a value is not known.
var placeholders = strings.Fields("na none null nil tba tbc tbd unknown pending noref")

func wordsOf(bySenses map[string]string) map[string]sense {
	all := map[string]sense{}
	for senses, list := range bySenses {
		for name := range strings.FieldsSeq(senses) {
			for _, word := range words.Split(list) {
				all[word] |= senseNamed[name]
			}
		}
	}
	return all
}

func isKnown(word string) bool { return vocabulary[word] != 0 || units[word] != nil }

// splitCompound returns the known words that one is made of, with what is left over, as for Bruttogewicht or 总毛重.
func splitCompound(word string) []string {
	first, _ := utf8.DecodeRuneInString(word)
	switch {
	case isKnown(word) || len(word) > 60:
		return []string{word}
	case unicode.In(first, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai):
		return splitUnspaced(word)
	}
	for i := range word {
		start, end := word[:i], word[i:]
		if i == 0 || !isKnown(end) {
			continue
		}
		// The end of a compound says what it is.
		isHead := len(end) > 3 && vocabulary[end]&(weighs|holds|money) != 0
		if isHead || (len(start) > 1 && vocabulary[start]&(weighs|holds) != 0 && len(end) > 1) {
			return append(splitCompound(start), end)
		}
	}
	return []string{word}
}

// splitUnspaced takes the longest known word at each place, and else one character.
func splitUnspaced(text string) (parts []string) {
	for text != "" {
		_, end := utf8.DecodeRuneInString(text)
		for i := range text + " " {
			if i > end && isKnown(text[:i]) {
				end = i
			}
		}
		parts, text = append(parts, text[:end]), text[end:]
	}
	return parts
}
