package words

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

const softHyphen = '\u00ad'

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

// spelledOut is how those who lack these letters write them.
var spelledOut = strings.NewReplacer("ä", "ae", "ö", "oe", "ø", "oe", "ü", "ue", "å", "aa")

// spellings returns a text folded, and in a format that knows of that, also with its umlauts spelled out.
func spellings(format int, text string) []string {
	plain := fold(text)
	if format < codeFormat || isASCII(text) {
		return []string{plain}
	}
	return slices.Compact([]string{plain, fold(spelledOut.Replace(FoldCase(text)))})
}
