package manifest

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/marina-freight/marina/services/internal/words"
)

// heading is what a header says.
type heading struct {
	// name is its words run together, and unbracketed is that without what stands in brackets.
	name, unbracketed string
	// words are those besides the unit.
	words  []string
	senses sense
	unit   *unit
	// per says what one amount is for: a piece, a pack, or with per alone something unknown. It is zero if it does not say.
	per sense

	bracketed bool
	// unitIsLetter says that the unit is written as one letter, which may mean something else.
	unitIsLetter bool
	// unknown says that a word is not understood, and unclear that such a one stands in the place of a unit.
	unknown, unclear bool
	// perUnit is as in "Price/kg", and also in "Weight/kg".
	perUnit bool
}

func (h heading) has(s sense) bool { return h.senses&s != 0 }

var abbreviations = map[string]string{
	"wt": "weight", "wgt": "weight", "vol": "volume", "ref": "reference", "desc": "description", "dest": "destination",
	"number": "no", "nr": "no", "num": "no", "nbr": "no", "cust": "customer",
}

var (
	camelCase  = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	brackets   = regexp.MustCompile(`[(\[（][^)\]）]*[)\]）]`)
	numberSign = strings.NewReplacer("#", " no ", "№", " no ", "º", "o")
	// initials come first, since each of their letters could be a unit.
	initials = strings.NewReplacer(" t g w ", " total gw ", " t n w ", " total nw ", " g w ", " gw ", " n w ", " nw ",
		" g weight ", " gross weight ", " gr weight ", " gross weight ", " n weight ", " net weight ",
		" u weight ", " unit weight ", " u w ", " unit weight ")
	// powerOfTen makes a unit larger, as in "1000 kg".
	powerOfTen = regexp.MustCompile(`^x?10+$`)
)

func normalise(text string) []string {
	all := words.Split(numberSign.Replace(camelCase.ReplaceAllString(text, "$1 $2")))
	for i, word := range all {
		if full := abbreviations[word]; full != "" {
			all[i] = full
		}
	}
	return all
}

// termsOf returns the words of a text, with compounds split.
func termsOf(text string) (terms []string) {
	for word := range strings.FieldsSeq(initials.Replace(" " + strings.Join(normalise(text), " ") + " ")) {
		terms = append(terms, splitCompound(word)...)
	}
	return terms
}

func parseHeading(text string) (h heading) {
	if text == "" {
		return h
	}
	inBrackets := termsOf(strings.Join(brackets.FindAllString(text, -1), " "))
	h.name = strings.Join(normalise(text), "")
	h.unbracketed = strings.Join(normalise(brackets.ReplaceAllString(text, "")), "")
	h.bracketed = len(inBrackets) > 0
	h.takeUnit(termsOf(text), inBrackets)
	for i, word := range h.words {
		h.senses |= vocabulary[word]
		if vocabulary[word] != 0 {
			continue
		}
		h.unknown = true
		endsAfterIn := i == len(h.words)-1 && i > 0 && vocabulary[h.words[i-1]] == preposition
		inUnitsPlace := h.unit == nil && (endsAfterIn || slices.Contains(inBrackets, word))
		h.unclear = h.unclear || inUnitsPlace || isUnclear(word) || powerOfTen.MatchString(word)
	}
	h.unclear = h.unclear || h.has(measure)
	h.readSigns(text)
	h.readPer(text)
	h.words = slices.DeleteFunc(h.words, func(word string) bool { return word == "in" || isUnclear(word) })
	return h
}

// takeUnit parts the unit from the other words. One letter is a unit only at the end, or in brackets.
func (h *heading) takeUnit(terms, inBrackets []string) {
	for len(terms) > 0 {
		u, taken := leadingUnit(terms)
		isCompany := len(h.words) > 0 && slices.Contains(companies, h.words[len(h.words)-1])
		isLetter := taken == 1 && len(terms[0]) == 1
		if u == nil || isCompany || (isLetter && len(terms) > 1 && !slices.Contains(inBrackets, terms[0])) {
			h.words, terms = append(h.words, terms[0]), terms[1:]
			continue
		}
		h.unclear = h.unclear || (h.unit != nil && h.unit != u)
		h.unit, h.unitIsLetter = u, isLetter
		terms = terms[taken:]
	}
}

func (h *heading) readSigns(text string) {
	if strings.ContainsFunc(text, isCurrency) {
		h.senses |= money
	}
	if strings.Contains(text, "%") {
		h.senses |= measure
	}
}

func isCurrency(r rune) bool { return unicode.Is(unicode.Sc, r) }

// readPer finds what the amount is for, as in "per carton", "kg/ctn", "Unit weight" and "Stückgewicht".
func (h *heading) readPer(text string) {
	for _, after := range strings.Split(text, "/")[1:] {
		terms := termsOf(after)
		if len(terms) == 0 {
			continue
		}
		h.per |= vocabulary[terms[0]] & (piece | pack)
		if vocabulary[terms[0]] == unitWord {
			h.per |= piece
		}
		h.perUnit = h.perUnit || units[terms[0]] != nil
	}
	switch {
	case h.has(per) && h.has(wholeLine) && !h.has(piece|pack):
		h.senses |= total
	case h.has(per):
		h.per |= per | h.senses&(piece|pack)
	case h.has(total) || !h.has(weighs|holds|gross|net):
	case h.has(unitWord), h.has(piece) && !slices.Contains(h.words, "item"):
		h.per |= piece
	}
}

// counts reports whether a header is that of a number of things, as "No of cartons" is, and "Carton no" is not.
func (h heading) counts() bool {
	isNumber := func(word string) bool { return vocabulary[word] == numbered }
	numbersThem := slices.IndexFunc(h.words, isNumber) > 0 && isNumber(h.words[len(h.words)-1]) && !h.has(count)
	isLine := h.name == "item"
	return h.has(count|piece|pack|unitWord) && !h.has(notAnAmount|weighs|holds|gross|net|size|long|wide|high) &&
		h.unit == nil && !numbersThem && !isLine
}

// languages splits a header that may be given twice: at a line's end, a slash, or where the script changes.
func languages(text string) (parts []string) {
	start, wasLatin, begun := 0, false, false
	for i, r := range text {
		isLatin := unicode.Is(unicode.Latin, r)
		if strings.ContainsRune("\n/|", r) || (begun && unicode.IsLetter(r) && isLatin != wasLatin) {
			parts, start, begun = append(parts, text[start:i]), i, false
		}
		if unicode.IsLetter(r) {
			wasLatin, begun = isLatin, true
		}
	}
	return append(parts, text[start:])
}
