package manifest

import (
	"fmt"

	"github.com/marina-freight/marina/services/internal/table"
)

// convention is one of two ways to write a column's cells: which sign is the decimal one, or whether the day comes first.
type convention[W ~string, V comparable] struct {
	parameter string
	ways      [2]W
	read      func(table.Cell, W) (V, bool)
	// given is the way that the client has named. It holds for every cell.
	given W
	// settled has each column's way, for the cells that can be read in both.
	settled [fields + witnesses]W
}

func decimals(given table.Decimal) *convention[table.Decimal, table.Quantity] {
	return &convention[table.Decimal, table.Quantity]{
		parameter: "decimal", ways: [2]table.Decimal{table.Comma, table.Point}, read: table.Cell.Quantity, given: given,
	}
}

func dateOrders(given table.Order) *convention[table.Order, string] {
	return &convention[table.Order, string]{
		parameter: "dates", ways: [2]table.Order{table.DayFirst, table.MonthFirst}, read: table.Cell.Day, given: given,
	}
}

// evidence is what the cells of a column say of its way.
type evidence struct {
	// only counts the cells that can be read in one way alone.
	only [2]int
	// ambiguous is the first cell whose two readings differ, of count such cells.
	ambiguous  string
	row, count int
	// undotted says that not all of those are dates with dots.
	undotted bool
}

func (e *evidence) isSilent() bool { return e.only == [2]int{} }

func (e *evidence) include(other evidence) {
	e.only[0] += other.only[0]
	e.only[1] += other.only[1]
}

// weigh adds what one cell says.
func (c *convention[W, V]) weigh(e *evidence, cell table.Cell, row int) {
	if cell.Text == "" {
		return
	}
	first, isFirst := c.read(cell, c.ways[0])
	second, isSecond := c.read(cell, c.ways[1])
	switch {
	case isFirst && !isSecond:
		e.only[0]++
	case isSecond && !isFirst:
		e.only[1]++
	case isFirst && first != second:
		if e.count == 0 {
			e.ambiguous, e.row = cell.Text, row
		}
		e.count++
		e.undotted = e.undotted || !cell.Dotted()
	}
}

// shownBy returns the way that some cells need and none rules out, or "".
func (c *convention[W, V]) shownBy(e evidence) W {
	switch {
	case e.only[0] > 0 && e.only[1] == 0:
		return c.ways[0]
	case e.only[1] > 0 && e.only[0] == 0:
		return c.ways[1]
	}
	return ""
}

// gather returns what a column says in the rows that may be loads.
func (c *convention[W, V]) gather(r *reading, f field) (e evidence) {
	if r.columns[f] == nil || c.given != "" {
		return e
	}
	for _, l := range r.lines {
		if row := r.rows[l.first]; l.role == load && row.label < summary {
			c.weigh(&e, row.cell(f), int(row.number))
		}
	}
	return e
}

// settle finds a column's way. If its own cells say nothing, it follows the first of some others that does.
// It returns an error for what stays ambiguous.
func (c *convention[W, V]) settle(f field, own evidence, others ...evidence) error {
	deciding := own
	for _, other := range others {
		if deciding.isSilent() {
			deciding = other
		}
	}
	c.settled[f] = c.shownBy(deciding)
	if own.count == 0 || c.settled[f] != "" {
		return nil
	}
	if deciding.only[1] == 0 && !own.undotted {
		c.settled[f] = c.ways[0]
		return nil
	}
	return c.ambiguity(own.ambiguous, ", and the other cells do not settle which")
}

func (c *convention[W, V]) ambiguity(text, why string) error {
	return fmt.Errorf("%q can be read in two ways%s; say %s=%s or %[3]s=%[5]s", text, why, c.parameter, c.ways[0], c.ways[1])
}

// check refuses a value that stands alone, unless it has exactly one reading.
func (c *convention[W, V]) check(value table.Cell, what string) error {
	var e evidence
	c.weigh(&e, value, 0)
	if _, ok := c.value(item, value); !ok {
		return fmt.Errorf("%q is not %s%s", excerpt(value.Text, 40), what, c.under())
	}
	if e.undotted && c.given == "" {
		return c.ambiguity(value.Text, "")
	}
	return nil
}

// value reads a cell in its column's way, or else in the only way that it can be.
func (c *convention[W, V]) value(f field, cell table.Cell) (v V, ok bool) {
	if cell.Text == "" {
		return v, false
	}
	if c.given != "" {
		return c.read(cell, c.given)
	}
	likely, other := c.ways[0], c.ways[1]
	if c.settled[f] == other {
		likely, other = other, likely
	}
	if v, ok := c.read(cell, likely); ok {
		return v, true
	}
	return c.read(cell, other)
}

// under says, for a message, which way the client has named.
func (c *convention[W, V]) under() string {
	if c.given == "" {
		return ""
	}
	return fmt.Sprintf(" with %s=%s", c.parameter, c.given)
}

// settleDecimals lets the weight and the volume follow each other, and then the other weights and the totals.
func (r *reading) settleDecimals() {
	var own [fields + witnesses]evidence
	var related evidence
	for f := range field(len(own)) {
		if f == weight || f == volume || f == quantity || (f >= tare && f <= height) || f >= fields {
			own[f] = r.decimals.gather(r, f)
		}
		if f == tare || (f >= fields && r.isRival(r.columns[f])) {
			related.include(own[f])
		}
	}
	for _, row := range r.rows {
		if row.label >= summary {
			r.decimals.weigh(&related, row.cell(r.main()), int(row.number))
		}
	}
	for f := range field(len(own)) {
		err := r.decimals.settle(f, own[f], own[weight], own[volume], related)
		switch {
		case err == nil:
		case f == weight || f == volume || f == tare:
			r.problemAt(own[f].row, f, err)
		case f == quantity:
			r.unclearCount = func() { r.problemAt(own[f].row, f, err) }
		}
	}
}

func (r *reading) settleDates() {
	created, due := r.dates.gather(r, creationDate), r.dates.gather(r, deliveryDate)
	if err := r.dates.settle(creationDate, created, due); err != nil {
		r.problemAt(created.row, creationDate, err)
	}
	if err := r.dates.settle(deliveryDate, due, created); err != nil {
		r.problemAt(due.row, deliveryDate, err)
	}
}
