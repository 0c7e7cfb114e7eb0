package manifest

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/marina-freight/marina/services/internal/table"
)

// column is a header, and what the first rows under it look like.
type column struct {
	index int
	// header is as the report shows it, and parts has its text in each row that it takes.
	header string
	parts  []string
	heading
	// own is what its text in the header's main row says, and translations is what each of its languages does.
	own          heading
	translations []heading

	cells []table.Cell
	// numbers has NaN for a cell that is none. They are in cellUnit, if cells name one.
	numbers  []float64
	cellUnit *unit
	// filled counts the cells that have something, numeric those with a number, and bare those with nothing but one.
	filled, numeric, bare int
	// decimals is the most that a number has.
	decimals int
	isMoney  bool
	// isOwn says that it is one of an export's, and gives no field.
	isOwn bool

	// The rest is what other columns show of this one.
	borrowedUnit *unit
	// timesOf is the count that turns its numbers into those of whole lines. It is nil if that is not known.
	timesOf *column
	// forLine says that they are those of whole lines already.
	forLine bool
	// rangeStart has the number of each line's first carton, if this has that of its last.
	rangeStart *column
}

// figure reads a cell as a number with at most a word after it. Where
// the way is not known it takes the larger reading, so 1.250 is 1250.
func figure(c table.Cell, way table.Decimal) (table.Quantity, bool) {
	c.Text = strings.TrimFunc(c.Text, func(r rune) bool { return unicode.IsSpace(r) || isCurrency(r) })
	if c.Text == "" || (c.Text[0] > '9' && c.Text[0] < 0x80) {
		return table.Quantity{}, false
	}
	q, ok := c.Quantity(cmp.Or(way, table.Point))
	if !ok || (way == "" && q.Decimals > 0) {
		other, isOther := c.Quantity(way.Other())
		if isOther && (!ok || other.Value > q.Value) {
			q, ok = other, true
		}
	}
	isWord := q.Unit == "" || !strings.ContainsAny(q.Unit, "0123456789 ") || units[essence(q.Unit)] != nil
	return q, ok && isWord
}

func isFigure(c table.Cell) bool {
	_, ok := figure(c, table.Point)
	return ok
}

// measure reads the column's cells as numbers.
func (c *column) measure(way table.Decimal) {
	for _, cell := range c.cells {
		q, ok := figure(cell, way)
		if !isNothing(cell) {
			c.filled++
		}
		if !ok || cell.Is(table.Continued) {
			c.numbers = append(c.numbers, math.NaN())
		} else {
			u := cmp.Or(unitNamed(weight, q.Unit), unitNamed(volume, q.Unit), unitNamed(length, q.Unit))
			c.cellUnit = cmp.Or(c.cellUnit, u)
			c.numbers = append(c.numbers, q.Value*ratio(u, cmp.Or(c.unit, c.cellUnit)))
		}
		if !ok {
			continue
		}
		c.numeric++
		c.decimals = max(c.decimals, q.Decimals)
		c.isMoney = c.isMoney || cell.Is(table.Money) || strings.ContainsFunc(cell.Text, isCurrency)
		if q.Unit == "" {
			c.bare++
		}
	}
}

// isNumeric allows for a footer or a label among the numbers.
func (c *column) isNumeric() bool { return c.numeric > 0 && 2*c.numeric >= c.filled }

// knownUnit is the unit of its numbers, as far as the columns show.
func (c *column) knownUnit() *unit { return cmp.Or(c.unit, c.cellUnit, c.borrowedUnit) }

// values returns its numbers without the gaps.
func (c *column) values() []float64 { return slices.DeleteFunc(slices.Clone(c.numbers), math.IsNaN) }

// countsUp reports whether it numbers the rows: 1, 2, 3 or 10, 20, 30, perhaps with gaps, or from the start again.
func (c *column) countsUp() bool {
	values := c.values()
	if !c.isNumeric() || c.bare < c.numeric || len(values) == 0 {
		return false
	}
	first, step := values[0], 1.0
	if first == 10 && len(values) > 1 && values[1] == 20 {
		step = 10
	}
	regular := 0
	for i, value := range values[1:] {
		if value == values[i]+step {
			regular++
		} else if value != math.Trunc(value) || (value < values[i] && value != step) {
			return false
		}
	}
	if first > step {
		return first < 100 && len(values) > 2 && regular == len(values)-1
	}
	return 2*regular >= len(values)-1 && first == math.Trunc(first)
}

// mostly reports whether at least half of the cells that have something pass a test.
func (c *column) mostly(test func(table.Cell) bool) bool {
	passed := 0
	for _, cell := range c.cells {
		if !isNothing(cell) && test(cell) {
			passed++
		}
	}
	return passed > 0 && 2*passed >= c.filled
}

// rankAs says how well its header fits a field that is known by name, in any of its rows or languages.
func (c *column) rankAs(f field) int {
	best := min(c.own.rank(f), c.rank(f))
	if best <= byKeyWord {
		return best
	}
	for _, h := range c.translations {
		rank := h.rank(f)
		if rank == noMatch && !h.unknown {
			return best // It says something else, as in "Price / Item".
		}
		if rank != noMatch && (f == item || len(h.name) > 1) {
			return bySense
		}
	}
	return best
}

// letters is the mean number of letters in its cells.
func (c *column) letters() float64 {
	n := 0
	for _, cell := range c.cells {
		for _, r := range cell.Text {
			if unicode.Is(unicode.Han, r) {
				n += 3 // One says about as much.
			} else if unicode.IsLetter(r) {
				n++
			}
		}
	}
	return float64(n) / float64(max(len(c.cells), 1))
}
