package table

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// numberFormat is a cell's format, as ECMA-376 gives it in 18.8.31: up to three sections for numbers, with ; between.
type numberFormat []section

// section is what a format adds to the meaning of the numbers that meet its condition.
type section struct {
	// operator compares a number with operand. With none, every number meets it.
	operator string
	operand  float64

	date, money bool
	// digits is the width to which a whole number is filled with zeros.
	digits int
	// scale is how many places the point is moved to the left.
	scale int
	unit  string
}

var (
	// formatToken is a quoted text, an escaped character, a bracket, padding, the word General, or one character.
	formatToken = regexp.MustCompile(`(?s)"[^"]*"|\\.|\[[^\]]*\]|[_*].|(?i:general)|.`)
	condition   = regexp.MustCompile(`^\[([<>=]{1,2}) *([-+.\deE]+) *\]$`)
	// currency is a bracket such as [$€-407], which shows the text before its locale.
	currency = regexp.MustCompile(`^\[\$([^-\]]*)`)
	// In the shape of a section, 0 stands for a digit and ! for a point that is only text.
	// Each comma that no digit follows divides by a thousand.
	scalingCommas = regexp.MustCompile(`0(,+)(?:\.|$)`)
	drawnPoint    = regexp.MustCompile(`^[0,]*0!(0{1,4}),*$`)
)

func parseFormat(code string) (f numberFormat) {
	tokens := append(formatToken.FindAllString(code, 300), ";")
	start := 0
	for i, token := range tokens {
		if token == ";" && len(f) < 3 {
			f = append(f, parseSection(tokens[start:i]))
			start = i + 1
		}
	}
	return f
}

func parseSection(tokens []string) (s section) {
	var shape, shown, codes string
	for _, token := range tokens {
		switch {
		case token == `\.` || token == `"."`:
			shape += "!"
		case token[0] == '"' || token[0] == '\\':
			shown += strings.NewReplacer(`"`, "", `\`, "").Replace(token)
		case condition.MatchString(token):
			parts := condition.FindStringSubmatch(token)
			s.operator = parts[1]
			s.operand, _ = strconv.ParseFloat(parts[2], 64) // A spreadsheet saves no other.
		case currency.MatchString(token):
			shown += currency.FindStringSubmatch(token)[1]
		case token == "0", token == "#", token == "?":
			shape += "0"
		case token == "," || token == ".":
			shape += token
		case token[0] != '[' && token[0] != '_' && token[0] != '*' && !strings.EqualFold(token, "general"):
			codes += token
		}
	}
	s.date = strings.ContainsAny(codes, "dDyY") || strings.Contains(strings.ToLower(codes), "mmm")
	s.money = strings.ContainsFunc(shown+codes, func(r rune) bool { return unicode.Is(unicode.Sc, r) })
	if whole := strings.Join(tokens, ""); strings.Trim(whole, "0") == "" {
		s.digits = len(whole)
	}
	if shape != "" && !strings.ContainsAny(codes, "eE") {
		shown += strings.Trim(codes, " -+()%/:") // Some programs write a unit with no quotes.
	}
	if unit := strings.TrimSpace(shown); strings.ContainsFunc(unit, unicode.IsLetter) && len(unit) <= 20 {
		s.unit = unit
	}
	for _, commas := range scalingCommas.FindAllStringSubmatch(strings.TrimRight(shape, "!"), -1) {
		s.scale += 3 * len(commas[1])
	}
	// With no unit, such a point is a part of a code.
	if decimals := drawnPoint.FindStringSubmatch(shape); decimals != nil && s.unit != "" {
		s.scale += len(decimals[1])
	}
	return s
}

// sectionFor returns the first section whose condition a number meets. With no conditions that is the first, since
// the others only show a sign or a zero in another way.
func (f numberFormat) sectionFor(n float64) section {
	for i, s := range f {
		// Of three sections, the second is for numbers below zero unless it says otherwise.
		forNegatives := i == 1 && len(f) == 3 && s.operator == "" && n >= 0
		if s.admits(n) && !forNegatives {
			return s
		}
	}
	return section{}
}

func (s section) admits(n float64) bool {
	switch {
	case s.operator == "":
		return true
	case n < s.operand:
		return strings.Contains(s.operator, "<")
	case n > s.operand:
		return strings.Contains(s.operator, ">")
	}
	return strings.Contains(s.operator, "=")
}
