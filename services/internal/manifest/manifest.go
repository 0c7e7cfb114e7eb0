// Package manifest turns a customer's spreadsheet into cargo, and loads into a spreadsheet. It finds the
// header, recognises the columns, and reads each cell as its writer meant it, or says why it cannot. It stores nothing.
package manifest

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"time"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/services/internal/table"
)

// Manifest is a file that has been read.
type Manifest struct {
	// Report has all but the counts of loads that exist or are created.
	Report api.ManifestReport
	// Unsettled says that no row can be trusted until the client has said how the file is to be read.
	Unsettled bool

	options  Options
	layout   *layout
	rows     []row
	digest   string
	today    string
	decimals *convention[table.Decimal, table.Quantity]
	dates    *convention[table.Order, string]
	// columnUnits has the unit of the amounts that name none themselves.
	columnUnits map[field]*unit
}

// Read returns an error if the file or an option is refused as a whole. Any other problem is in the report.
func Read(data []byte, o Options) (*Manifest, error) {
	m := &Manifest{
		options: o, today: time.Now().UTC().Format(time.DateOnly),
		decimals: decimals(o.decimal), dates: dateOrders(o.dates), columnUnits: map[field]*unit{},
	}
	problems, err := m.read(data)
	if malformed, ok := errors.AsType[table.MalformedError](err); ok {
		problems, err = []api.ManifestProblem{{Row: malformed.Row, Message: malformed.Problem}}, nil
	}
	if err != nil {
		return nil, refusal(err)
	}
	m.Report.Rows = len(m.rows)
	if len(problems) > 0 {
		m.Unsettled = true
		m.Report.Refuse(len(m.rows), problems)
		return m, nil
	}
	m.layout.sheet.Rows = nil // The file is no longer needed.
	for _, r := range m.rows {
		if _, problems := m.cargo(r); len(problems) > 0 {
			m.Report.Refuse(1, problems)
		}
	}
	return m, nil
}

func refusal(err error) error {
	if _, ok := errors.AsType[table.UnsupportedError](err); ok {
		return fault.UnsupportedMedia.Withf("%v", err)
	}
	if _, ok := errors.AsType[table.TooLargeError](err); ok {
		return fault.BodyTooLarge.Withf("%v", err)
	}
	if errors.Is(err, table.ErrCharset) {
		return fault.InvalidParameter.At("charset", err.Error())
	}
	return err
}

// read returns the problems that concern more than their row.
func (m *Manifest) read(data []byte) (problems []api.ManifestProblem, err error) {
	file, err := table.Open(data, m.options.charset)
	if err != nil {
		return nil, err
	}
	m.layout, err = findHeader(file, m.options)
	if err != nil {
		return nil, err
	}
	if file.GuessedCharset {
		m.Report.Notef("it is not UTF-8, and is read as windows-1252; charset names another code page")
	}
	problems = m.layout.describe(&m.Report)
	if len(problems) > 0 || len(m.layout.unfound) > 0 {
		if doubt := doubtfulCharset(file, m.layout.row, "", quoted(m.layout.headers)); doubt != nil {
			return doubt, nil
		}
		return problems, m.layout.unfoundError()
	}
	if err := m.readRows(file.Delimited); err != nil {
		return nil, err
	}
	problems = append(m.checkCharset(file), m.decimals.settle(m, weight, volume)...)
	problems = append(problems, m.dates.settle(m, creationDate, deliveryDate)...)
	problems = append(problems, m.settleUnits()...)
	m.dropLastIfTotals()
	if len(m.rows) > mostRows {
		return nil, errTooManyRows
	}
	return problems, nil
}

func (m *Manifest) checkCharset(file table.File) []api.ManifestProblem {
	if !file.GuessedCharset {
		return nil
	}
	for _, r := range m.rows {
		for f, c := range r.cells() {
			if doubt := doubtfulCharset(file, r.number, m.layout.header(field(f)), c.Text); doubt != nil {
				return doubt
			}
		}
	}
	return nil
}

func doubtfulCharset(file table.File, row int, column, text string) []api.ManifestProblem {
	if !file.GuessedCharset || !table.Doubtful(text) {
		return nil
	}
	const advice = "name its code page, such as charset=windows-1250, windows-1251, windows-1252, macintosh or shift_jis"
	message := fmt.Sprintf("the file is not UTF-8, and %q does not look like Western European text; %s",
		excerpt(text, 40), advice)
	return []api.ManifestProblem{{Row: row, Column: column, Message: message}}
}

// settleUnits finds each column's unit: the client's, that in the row below the header, or the header's.
func (m *Manifest) settleUnits() (problems []api.ManifestProblem) {
	for _, f := range amounts {
		h := parseHeading(m.layout.header(f))
		switch {
		case m.options.given[f] != nil:
			m.columnUnits[f] = m.options.given[f]
		case m.columnUnits[f] != nil:
		case m.options.wanted[f] != nil && (h.unclear || (h.unit != nil && h.unit.of != f)):
			message := fmt.Sprintf("the unit of this column is not clear; name it, as in unit.%s=%s", f, m.options.wanted[f].name)
			problems = append(problems, api.ManifestProblem{Row: m.layout.row, Column: m.layout.header(f), Message: message})
		case h.unit != nil:
			m.columnUnits[f] = h.unit
		case m.options.wanted[f] == nil:
			m.columnUnits[f] = m.firstUnit(f)
		}
	}
	return problems
}

// firstUnit returns the first unit that a row names. Where nothing is converted, the others must name the same.
func (m *Manifest) firstUnit(f field) *unit {
	for _, r := range m.rows {
		c := r.cells()
		q, _ := m.decimals.value(f, c[f]) // A cell that is no number has its problem later.
		if u, _ := m.unitOf(f, q, c); u != nil {
			return u
		}
	}
	return nil
}

// dropLastIfTotals drops a last row that has no item, or one that begins with "Total", if it has the sum of the others.
func (m *Manifest) dropLastIfTotals() {
	if len(m.rows) < 2 {
		return
	}
	others, last := m.rows[:len(m.rows)-1], m.rows[len(m.rows)-1]
	if !onlyTotals(last.cells(), totalStart) {
		return
	}
	for _, f := range amounts {
		sum := 0.0
		for _, r := range others {
			q, _ := m.decimals.value(f, r.cells()[f]) // A spreadsheet adds only the numbers, too.
			sum += q.Value
		}
		if total, ok := m.decimals.value(f, last.cells()[f]); ok && sum > 0 && math.Abs(total.Value-sum) <= sum/200 {
			m.rows = others
			m.noteTotals(last)
			return
		}
	}
}

// Line is a row that may become a load.
type Line struct {
	api.Cargo
	// Place is the same only for this row of a file with the same cells.
	Place string
	// Refused says that the row has a problem, so only its Reference is known.
	Refused bool
}

// Lines yields the rows in their order, each with its index.
func (m *Manifest) Lines() iter.Seq2[int, Line] {
	return func(yield func(int, Line) bool) {
		for i, r := range m.rows {
			cargo, problems := m.cargo(r)
			if !yield(i, Line{Cargo: cargo, Place: fmt.Sprint(m.digest, " ", i), Refused: len(problems) > 0}) {
				return
			}
		}
	}
}
