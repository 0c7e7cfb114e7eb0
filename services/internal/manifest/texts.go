package manifest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/services/internal/table"
)

// clean puts a text on one line, as the API stores it.
func clean(text string) string {
	text = strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\ufeff' || r == '\u200b' })
	if strings.ContainsAny(text, "\r\n\t\v\x00") {
		text = strings.Join(strings.Fields(strings.ReplaceAll(text, "\x00", " ")), " ")
	}
	return norm.NFC.String(text)
}

// excerpt returns at most some characters of a text, and an ellipsis if it has more.
func excerpt(text string, most int) string {
	if len(text) <= most || utf8.RuneCountInString(text) <= most {
		return text
	}
	return fmt.Sprintf("%.*s…", most, text)
}

func quoted(texts []string) string {
	some := lists.Where(texts[:min(len(texts), 60)], func(text string) bool { return text != "" })
	return strings.Join(lists.Map(some, func(text string) string { return strconv.Quote(excerpt(text, 100)) }), ", ")
}

// listed gives "a, b and c".
func listed(texts []string, conjunction string) string {
	if last := len(texts) - 1; last > 0 {
		return strings.Join(texts[:last], ", ") + " " + conjunction + " " + texts[last]
	}
	return strings.Join(texts, "")
}

// rowsThat begins a sentence on some rows, and ends it in the singular or the plural.
func rowsThat(numbers []int, one, many string) string {
	const mostNamed = 8
	texts := lists.Map(numbers[:min(len(numbers), mostNamed)], strconv.Itoa)
	if len(numbers) > mostNamed {
		texts = append(texts, fmt.Sprint(len(numbers)-mostNamed, " more"))
	}
	if len(numbers) == 1 {
		return "row " + texts[0] + " " + one
	}
	return "rows " + listed(texts, "and") + " " + many
}

func hasValue(c table.Cell) bool { return strings.TrimSpace(c.Text) != "" }

// isNothing is true for a dash too, which is how accountants' formats show a zero.
func isNothing(c table.Cell) bool { return strings.Trim(c.Text, "-–—") == "" }

func beginsWithDigit(text string) bool { return text != "" && text[0] >= '0' && text[0] <= '9' }

// Identifies reports whether a reference can tell a load from others. One such as "N/A" or "-" stands for none.
func Identifies(reference string) bool { return !isPlaceholder(reference) }

// isPlaceholder is true for a text with no letter or digit, too.
func isPlaceholder(text string) bool {
	letters := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsNumber(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
	return letters == "" || slices.Contains(placeholders, letters)
}
