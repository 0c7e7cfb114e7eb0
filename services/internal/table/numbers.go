package table

import (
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

// Quantity reads a cell as a number that is written with one sign.
func (c Cell) Quantity(sign Decimal) (q Quantity, ok bool) {
	if c.Kind == Date || c.Kind == Failed {
		return q, false
	}
	if whole, err := strconv.ParseUint(c.Text, 10, 50); err == nil {
		return Quantity{Value: float64(whole)}, true
	}
	text := strings.TrimSpace(plainerDigits.Replace(norm.NFKC.String(c.Text)))
	number := leadingNumber.FindString(text)
	q.Unit = strings.TrimSpace(text[len(number):])
	if sign == Comma && c.Kind != Number {
		number = swapSigns.Replace(number)
	}
	value, err := strconv.ParseFloat(dropGrouping.Replace(number), 64)
	q.Value = significant(value)
	return q, err == nil && pointNumber.MatchString(number)
}
