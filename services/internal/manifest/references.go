package manifest

import (
	"slices"
	"strings"
	"unicode"
)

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
