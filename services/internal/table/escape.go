package table

import (
	"regexp"
	"strings"
)

// A spreadsheet that opens delimited text runs what looks like a formula, and changes what looks like
// a number or a date. An apostrophe before a text stops the first, and writing it as ="007" the second.

var (
	formulaLike = regexp.MustCompile(`^'*[=+\-@]`)
	quotedText  = regexp.MustCompile(`^="([^"]*)"$`)
	valueLike   = regexp.MustCompile(`(?i)^(true|false|([\d\s.,:/\-+%()$€£e]|\d ?[ap]m?\b|` + monthAbbreviations + `)+)$`)
	// wholeValue is a number that a spreadsheet shows and saves as it is.
	wholeValue = regexp.MustCompile(`^[1-9]\d{0,10}$`)
)

const monthAbbreviations = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*`

func escapeFormula(text string) string {
	if text != "" && strings.IndexByte("'=+-@", text[0]) >= 0 && formulaLike.MatchString(text) {
		return "'" + text
	}
	return text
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
		return "'" + text
	}
	return text
}

// unescape is for workbooks too, since one may have been saved from delimited text.
func unescape(text string) string {
	switch {
	case text == "":
	case text[0] == '\'' && formulaLike.MatchString(text):
		return text[1:]
	case text[0] == '=' && quotedText.MatchString(text):
		return text[2 : len(text)-1]
	}
	return text
}
