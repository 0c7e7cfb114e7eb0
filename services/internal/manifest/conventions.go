package manifest

import (
	"fmt"

	"github.com/marina-freight/marina/pkg/api"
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
	settled map[field]W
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

func (c *convention[W, V]) gather(rows []row, f field) (e evidence) {
	for _, r := range rows {
		cell := r.cells()[f]
		if cell.Text == "" {
			continue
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
				e.ambiguous, e.row = cell.Text, r.number
			}
			e.count++
			e.undotted = e.undotted || !cell.Dotted()
		}
	}
	return e
}

// settle finds the way of two columns. One whose own cells say nothing follows the other. It returns what stays ambiguous.
func (c *convention[W, V]) settle(m *Manifest, columns ...field) (problems []api.ManifestProblem) {
	c.settled = map[field]W{}
	if c.given != "" {
		return nil
	}
	all := [2]evidence{c.gather(m.rows, columns[0]), c.gather(m.rows, columns[1])}
	for i, e := range all {
		only := e.only
		if only == [2]int{} {
			only = all[1-i].only
		}
		switch {
		case e.count == 0:
		case only[1] == 0 && (only[0] > 0 || !e.undotted):
			c.settled[columns[i]] = c.ways[0]
		case only[0] == 0 && only[1] > 0:
			c.settled[columns[i]] = c.ways[1]
		default:
			problems = append(problems, api.ManifestProblem{
				Row: e.row, Column: m.layout.header(columns[i]),
				Message: fmt.Sprintf("%q can be read in two ways, and the other cells do not settle which; "+
					"say %s=%s or %[2]s=%[4]s", e.ambiguous, c.parameter, c.ways[0], c.ways[1]),
			})
		}
	}
	return problems
}

// value reads a cell in its column's way, or else in the only way that it can be.
func (c *convention[W, V]) value(f field, cell table.Cell) (V, bool) {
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
