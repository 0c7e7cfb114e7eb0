package manifest

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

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
	var all []string
	for _, text := range texts[:min(len(texts), 60)] {
		if text != "" {
			all = append(all, fmt.Sprintf("%q", excerpt(text, 100)))
		}
	}
	return strings.Join(all, ", ")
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
	var texts []string
	for _, n := range numbers[:min(len(numbers), mostNamed)] {
		texts = append(texts, strconv.Itoa(n))
	}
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
