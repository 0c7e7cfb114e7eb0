package table

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A spreadsheet that opens delimited text runs what looks like a formula, and changes what looks like
// a number or a date. An apostrophe before a text stops the first, and writing it as ="007" the second.
// Where the spreadsheet expects another separator than the file's, a cell also begins after each of those.

const (
	cellStart    = `(^|[;|\t\r\n])`
	formulaStart = `(['"\p{Zs}]*[` + formulaSigns + `])`
	formulaSigns = "-=+@－＝＋＠﹣﹦﹢﹫−"
)

var (
	formulaLike = regexp.MustCompile(cellStart + formulaStart)
	guarded     = regexp.MustCompile(cellStart + `'` + formulaStart)
	quotedText  = regexp.MustCompile(`^="([^"]*)"$`)
	valueLike   = regexp.MustCompile(`(?i)^(true|false|([\d\s.,:/\-+%()$€£e]|\d ?[ap]m?\b|` + monthAbbreviations + `)+)$`)
	// wholeValue is a number that a spreadsheet shows and saves as it is.
	wholeValue = regexp.MustCompile(`^[1-9]\d{0,10}$`)
)

const monthAbbreviations = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*`

func escapeFormula(text string) string {
	if !mayHaveFormula(text) {
		return text
	}
	return formulaLike.ReplaceAllString(text, "$1'$2")
}

// mayHaveFormula is quick for most texts, which begin with a letter or a digit and have no separator.
func mayHaveFormula(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return (!unicode.IsLetter(first) && !unicode.IsDigit(first)) || strings.ContainsAny(text, ";|\t\r\n")
}

// escapeText returns a text as delimited text is to have it.
func escapeText(text string) string {
	if escaped := escapeFormula(text); escaped != text {
		return escaped
	}
	mayBeValue := strings.ContainsAny(text, "0123456789") || strings.EqualFold(text, "true") || strings.EqualFold(text, "false")
	if mayBeValue && valueLike.MatchString(text) && !wholeValue.MatchString(text) {
		return `="` + text + `"`
	}
	return text
}

// escapeInWorkbook changes only a text that unescape would.
func escapeInWorkbook(text string) string {
	if unescape(text) != text {
		return escapeFormula(text)
	}
	return text
}

// unescape is for workbooks too, since one may have been saved from delimited text.
func unescape(text string) string {
	switch {
	case text == "":
	case strings.Contains(text, "'") && guarded.MatchString(text):
		return guarded.ReplaceAllString(text, "$1$2")
	case text[0] == '=' && quotedText.MatchString(text):
		return text[2 : len(text)-1]
	}
	return text
}
