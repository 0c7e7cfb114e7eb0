package manifest

import (
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/marina-freight/marina/services/internal/table"
)

// This file counts a line's cartons by the numbers of its first and its last.

var cartonRange = regexp.MustCompile(`^\D{0,12}(\d{1,6})(?: *[-–~～] *| \pL{1,5} )\D{0,6}(\d{1,6})$`)

func rangeIn(c table.Cell) (first, last int, ok bool) {
	ends := cartonRange.FindStringSubmatch(c.Text)
	if ends == nil {
		return 0, 0, false
	}
	first, _ = strconv.Atoi(ends[1]) // The pattern has matched.
	last, _ = strconv.Atoi(ends[2])
	return first, last, last >= first
}

// cartonsIn takes anything but a range for the number of one carton.
func cartonsIn(c table.Cell) int {
	if first, last, ok := rangeIn(c); ok {
		return last - first + 1
	}
	return 1
}

// hasRanges is true for a column of cartons' numbers. Its header says so, or each range begins where the last has ended.
func (c *column) hasRanges() bool {
	ranges, following, end := 0, 0, 0
	for _, cell := range c.cells {
		first, last, ok := rangeIn(cell)
		if ok {
			ranges++
		}
		if ok && first == end+1 && last > first {
			following++
		}
		end = max(end+1, last)
	}
	return c.rangeStart != nil || (c.has(pack|numbered) && ranges > 0) || (following > 1 && 2*following > ranges)
}

// findRanges looks for two columns with the first and the last carton of each line.
func (l *layout) findRanges() {
	for i := 1; i < len(l.all); i++ {
		if from, to := l.all[i-1], l.all[i]; l.isFree(from) && l.isFree(to) && areEnds(from, to) {
			to.rangeStart = from
		}
	}
}

func areEnds(from, to *column) bool {
	end, several := 0.0, false
	for i, first := range from.numbers {
		last := to.numbers[i]
		if math.IsNaN(first) {
			continue
		}
		if math.IsNaN(last) {
			last = first
		}
		if (first != end+1 && first != 1) || last < first || last != math.Trunc(last) {
			return false
		}
		end, several = last, several || last > first
	}
	return several && (!from.countsUp() || (from.has(pack) && to.has(pack))) && slices.Max(from.values()) > 1
}

func (l *layout) startsRanges(c *column) bool {
	return c.index+1 < len(l.all) && l.all[c.index+1].rangeStart == c
}

// at returns the column's cell in a row. The end of a range gives the whole range.
func (c *column) at(r table.Row) table.Cell {
	if c.rangeStart == nil || !hasValue(r.At(c.rangeStart.index)) {
		return r.At(c.index)
	}
	return table.Cell{Text: r.At(c.rangeStart.index).Text + "-" + r.At(c.index).Text}
}

// isSharedEvenly reports whether each weight is its line's cartons times a round weight.
func (r *reading) isSharedEvenly() bool {
	return !slices.ContainsFunc(r.lines, func(l line) bool {
		cartons, _ := r.count(r.rows[l.first].cell(quantity))
		halves := 2 * r.inColumnsUnit(weight, r.rows[l.first]) / cartons
		return cartons > 1 && (halves < 10 || halves != math.Trunc(halves))
	})
}
