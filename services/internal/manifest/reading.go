package manifest

import (
	"fmt"
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/services/internal/table"
)

// reading is one way to read a sheet's rows.
type reading struct {
	*source
	findings
	options Options
	// rows are those of the source, without any hidden ones that are skipped.
	rows  []row
	lines []line
	// problems are those that keep every row from being trusted.
	problems []api.ManifestProblem

	decimals *convention[table.Decimal, table.Quantity]
	dates    *convention[table.Order, string]
	// unclearCount, unless nil, adds the problem of a quantity that can be read in two ways.
	unclearCount func()
	// units has the unit of the amounts that name none themselves, and mentioned another that the file speaks of.
	units, mentioned [fields]*unit
	rowUnits         [fields]rowUnits
	// forPiece says that an amount is multiplied by the quantity.
	forPiece                                [fields]bool
	fromSides, countsRanges, storesPackages bool

	sums sums
	// passed has the numbers of the headings and footers.
	passed []int
	// total is the sum of the loads, and stated the weight that the file gives for that, or zero.
	total  api.Size
	stated api.Amount
}

// line is a row, or several that share one weight.
type line struct {
	size        api.Size
	first, last int32
	role        role
	refused     bool
}

type role byte

const (
	load role = iota
	totalRow
	// textRow is a heading, a footer or an unused row of a form.
	textRow
)

// read leaves only the loads in the lines, unless there are problems.
func (s *source) read(o Options) *reading {
	r := &reading{source: s, options: o, rows: s.rows, decimals: decimals(o.decimal), dates: dateOrders(o.dates)}
	r.findings = s.clone()
	r.countsRanges = r.has(quantity) && r.columns[quantity].hasRanges()
	r.storesPackages = o.HasCargoFields && (r.countsPackages() || o.values[quantity] != "")
	r.passOverHidden()
	r.joinMerged()
	r.settleDecimals()
	r.settleUnit(weight)
	r.settleUnit(volume)
	r.settleSides()
	r.findTotals()
	r.passOverText()
	r.lines = slices.DeleteFunc(r.lines, func(l line) bool { return l.role != load })
	r.settleDates()
	statements := r.statements()
	r.learnFromStatements(statements)
	r.settleBasis()
	if r.unclearCount != nil && (r.forPiece[weight] || r.forPiece[volume]) {
		r.unclearCount()
	}
	if len(r.problems) > 0 {
		return r
	}
	r.doubtUnit(weight)
	r.doubtUnit(volume)
	r.weighLines()
	r.noteLeftOut()
	r.compareStated(statements)
	return r
}

func (r *reading) passOverHidden() {
	var hidden []int
	for _, row := range r.rows {
		if row.is(isHidden) && row.label < summary {
			hidden = append(hidden, int(row.number))
		}
	}
	switch {
	case len(hidden) == 0:
	case r.options.hidden == skipThem:
		r.rows = slices.DeleteFunc(slices.Clone(r.rows), func(row row) bool { return row.is(isHidden) })
	case r.options.hidden == "":
		message := rowsThat(hidden, "is hidden or filtered out, and is read", "are hidden or filtered out, and are read")
		d := r.doubtf("hidden", none, "%s", message)
		d.answer(true, "hidden", string(readThem))
		d.answer(false, "hidden", string(skipThem))
	}
}

// joinMerged makes the lines. Rows that share one merged weight are one carton.
func (r *reading) joinMerged() {
	r.lines = make([]line, 0, len(r.rows))
	for i, row := range r.rows {
		if i > 0 && row.cell(r.main()).Is(table.Continued) && row.merge == r.rows[i-1].merge {
			r.lines[len(r.lines)-1].last = int32(i)
		} else {
			r.lines = append(r.lines, line{first: int32(i), last: int32(i)})
		}
	}
}

func (r *reading) rowsOf(l line) []row { return r.rows[l.first : l.last+1] }

func (r *reading) number(l line) int { return int(r.rows[l.first].number) }

// cell is a row's, or else what the client gives the rows that have none.
func (r *reading) cell(row row, f field) table.Cell {
	c := row.cell(f)
	if len(r.options.values) > 0 && r.options.values[f] != "" && isNothing(c) {
		return table.Cell{Text: r.options.values[f]}
	}
	return c
}

func (r *reading) problemf(f field, format string, args ...any) {
	r.problemAt(r.top.Number, f, fmt.Errorf(format, args...))
}

func (r *reading) problemAt(row int, f field, err error) {
	r.problems = append(r.problems, api.ManifestProblem{Row: row, Column: r.header(f), Message: err.Error()})
}

// weighLines works out each load's amounts, and whether it is refused.
func (r *reading) weighLines() {
	var cut, unweighed []int
	for i := range r.lines {
		l := &r.lines[i]
		var problems []api.ManifestProblem
		l.size, problems = r.check(*l)
		l.refused = len(problems) > 0
		if l.refused {
			continue
		}
		r.total = r.total.Plus(l.size)
		if isTooLong(r.itemOf(*l).Text) {
			cut = append(cut, r.number(*l))
		}
		if l.size.Weight == 0 && r.has(weight) && !r.isExport {
			unweighed = append(unweighed, r.number(*l))
		}
	}
	if len(cut) > 0 {
		r.notef("%s over %d characters, which is cut", rowsThat(cut, "has an item of", "each have an item of"), longestText)
	}
	if len(unweighed) > 0 {
		r.notef("%s a volume and no weight", rowsThat(unweighed, "has", "have"))
	}
}
