package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Decimal is the sign before a number's decimals. The other one may then separate thousands.
type Decimal string

// The signs.
const (
	Point Decimal = "point"
	Comma Decimal = "comma"
)

// Quantity is a number, and any text after it.
type Quantity struct {
	Value float64
	Unit  string
	// Decimals is how many are written, which says how far it may have been rounded.
	Decimals int
}

var (
	leadingNumber = regexp.MustCompile(`^[-+]?[\d.,' ]*\d[.,]?(?:[eE][-+]?\d+)?`)
	// Groups have three digits, or in India two but for the last.
	pointNumber = regexp.MustCompile(
		`^[-+]?([1-9]\d{0,2}([,' ]\d{3})+|[1-9]\d?(,\d{2})+,\d{3}|\d*)(\.\d*)?([eE][-+]?\d+)?$`)
	swapSigns     = strings.NewReplacer(",", ".", ".", ",")
	dropGrouping  = strings.NewReplacer(",", "", "'", "", " ", "")
	plainerDigits = strings.NewReplacer("’", "'", "−", "-")
)

// Other returns the sign that then stands between thousands.
func (d Decimal) Other() Decimal {
	if d == Comma {
		return Point
	}
	return Comma
}

// Quantity reads a cell as a number that is written with one sign.
func (c Cell) Quantity(sign Decimal) (q Quantity, ok bool) {
	if c.Kind == Date || c.Kind == Failed {
		return q, false
	}
	if q, ok := c.plainNumber(sign); ok {
		return q, true
	}
	if other, ok := c.plainNumber(sign.Other()); ok && other.Decimals != 3 {
		return q, false // The sign cannot be one between thousands.
	}
	text := strings.TrimSpace(plainerDigits.Replace(norm.NFKC.String(c.Text)))
	number := leadingNumber.FindString(text)
	q.Unit = strings.TrimSpace(text[len(number):])
	if sign == Comma && c.Kind != Number {
		number = swapSigns.Replace(number)
	}
	value, err := strconv.ParseFloat(dropGrouping.Replace(number), 64)
	q.Value = significant(value)
	if _, decimals, found := strings.Cut(number, "."); found {
		q.Decimals = len(decimals)
	}
	return q, err == nil && pointNumber.MatchString(number)
}

// plainNumber reads digits with at most a decimal sign, as most cells have, without a pattern.
func (c Cell) plainNumber(sign Decimal) (q Quantity, ok bool) {
	point := byte('.')
	if sign == Comma && c.Kind != Number {
		point = ','
	}
	if c.Text == "" || len(c.Text) > 15 {
		return q, false
	}
	digits, pointAt := 0, 0
	for i := range len(c.Text) {
		switch b := c.Text[i]; {
		case b >= '0' && b <= '9':
			digits = 10*digits + int(b-'0')
		case b == point && pointAt == 0 && i > 0:
			pointAt, q.Decimals = i, len(c.Text)-i-1
		default:
			return Quantity{}, false
		}
	}
	q.Value = float64(digits) / math.Pow10(q.Decimals)
	return q, true
}
