package manifest

import (
	"slices"
	"strings"
	"unicode"
)

var placeholders = strings.Fields("na none null nil tba tbc tbd unknown pending noref")

// Identifies reports whether a reference can tell a load from others. One such as "N/A" or "-" stands for none.
func Identifies(reference string) bool {
	essence := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsNumber(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, reference)
	return essence != "" && !slices.Contains(placeholders, essence)
}
