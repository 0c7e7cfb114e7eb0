// Package manifest turns a customer's spreadsheet into cargo, and loads into a spreadsheet. It stores nothing.
//
// A file is read in three steps. A layout is a sheet's header, and what each column gives, judged by the first rows.
// A source is the rows below it. A reading tells the loads among those from totals and footers, and weighs them.
// What the file's own figures do not settle is a doubt, whose answers are found by reading it again in each way.
package manifest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/services/internal/table"
)

// Manifest is a file that has been read.
type Manifest struct {
	// Report has all but what concerns the loads that exist or are created.
	Report api.ManifestReport
	// Unsettled says that no row can be trusted until the client has said how the file is to be read.
	Unsettled bool

	options Options
	// readings has one for each sheet that is read.
	readings []*reading
	today    string
	findings
}

// Read returns an error if the file or an option is refused as a whole. Any other problem is in the report.
func Read(data []byte, o Options) (*Manifest, error) {
	m := &Manifest{options: o, today: time.Now().In(cmp.Or(o.Zone, time.UTC)).Format(time.DateOnly)}
	err := m.open(data)
	if malformed, ok := errors.AsType[table.MalformedError](err); ok {
		m.unsettle([]api.ManifestProblem{{Row: malformed.Row, Message: malformed.Problem}})
	} else if err != nil {
		return nil, refusal(err)
	}
	m.reportNotes()
	if m.Unsettled {
		m.Report.Refused, m.Report.Total, m.Report.StatedWeight = m.Report.Rows, api.Size{}, 0
		return m, nil
	}
	m.reportRows()
	m.reportDoubts(data)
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

func (m *Manifest) open(data []byte) error {
	file, err := table.Open(data, m.options.charset)
	if err != nil {
		return err
	}
	for i, s := range file.Sheets {
		file.Sheets[i].Rows = withoutRates(s.Rows)
	}
	first, others, err := chooseLayout(file, m.options)
	if err != nil {
		return err
	}
	if first == nil {
		m.unsettle([]api.ManifestProblem{{Row: 1, Message: "the file has no rows"}})
		return nil
	}
	m.Report.Sheet = first.sheet.Name
	if file.GuessedCharset {
		m.notef("it is not UTF-8, and is read as windows-1252; charset names another code page")
	}
	if problems := first.missing(m.options); len(problems) > 0 || len(first.unfound) > 0 {
		return m.refuseHeader(file, first, problems)
	}
	more, err := m.alsoRead(first, others)
	if err != nil {
		return err
	}
	return m.readSheets(file, append([]*layout{first}, more...))
}

func (m *Manifest) refuseHeader(file table.File, l *layout, problems []api.ManifestProblem) error {
	l.describe(&m.Report, func(field) bool { return false })
	if garbled := garbledText(l.top.Number, "", quoted(headersOf(l.all))); file.GuessedCharset && garbled != nil {
		m.unsettle(garbled)
		return nil
	}
	m.unsettle(problems)
	return l.unfoundError()
}

func (m *Manifest) readSheets(file table.File, layouts []*layout) error {
	var spent budget
	seen := map[string]int{}
	for _, l := range layouts {
		if err := l.chooseDetails(m.options); err != nil {
			return err
		}
		s, err := readRows(l, file.Delimited, &spent)
		if err != nil {
			return err
		}
		// Two containers may have the same cargo.
		if seen[s.digest]++; seen[s.digest] > 1 {
			s.digest += fmt.Sprint("#", seen[s.digest])
		}
		r := s.read(m.options)
		r.problems = append(l.missing(m.options), r.problems...)
		if file.GuessedCharset {
			r.problems = append(s.garbled(), r.problems...)
			m.doubtCharset(s)
		}
		m.add(r)
	}
	if m.Report.Rows > mostRows {
		return errTooManyRows
	}
	return nil
}

func (m *Manifest) add(r *reading) {
	m.readings = append(m.readings, r)
	m.Report.Rows += len(r.lines)
	m.Report.Total = m.Report.Total.Plus(r.total)
	m.unsettle(m.withSheet(r, r.problems))
}

func (m *Manifest) unsettle(problems []api.ManifestProblem) {
	m.Unsettled = m.Unsettled || len(problems) > 0
	m.Report.Refuse(0, problems)
}

// sheetOf returns the name that tells a reading's rows from others, or "" if only one sheet is asked for.
func (m *Manifest) sheetOf(r *reading) string {
	if m.options.sheet != allSheets {
		return ""
	}
	return r.sheet.Name
}

func (m *Manifest) withSheet(r *reading, problems []api.ManifestProblem) []api.ManifestProblem {
	for i := range problems {
		problems[i].Sheet = m.sheetOf(r)
	}
	return problems
}

func (m *Manifest) inSheet(r *reading, text string) string {
	if len(m.readings) == 1 {
		return text
	}
	return fmt.Sprintf("in the sheet %q, %s", r.sheet.Name, text)
}

func (m *Manifest) reportNotes() {
	notes, sheets := m.notes, []string{}
	for _, r := range m.readings {
		sheets = append(sheets, r.sheet.Name)
		for _, note := range r.notes {
			notes = append(notes, m.inSheet(r, note))
		}
	}
	if len(m.readings) > 0 {
		m.Report.Sheet = strings.Join(sheets, ", ")
		m.readings[0].describe(&m.Report, m.readings[0].isUsed)
	}
	for _, note := range notes {
		m.Report.Notef("%s", note)
	}
}

// sampleLoads is how many loads a report shows.
const sampleLoads = 20

func (m *Manifest) reportRows() {
	allState := !slices.ContainsFunc(m.readings, func(r *reading) bool { return r.stated == 0 })
	for _, r := range m.readings {
		if allState {
			m.Report.StatedWeight += r.stated
		}
		for _, l := range r.lines {
			if l.refused {
				_, problems := r.check(l)
				m.Report.Refuse(1, m.withSheet(r, problems))
			} else if len(m.Report.Sample) < sampleLoads {
				m.Report.Sample = append(m.Report.Sample, m.lineOf(r, l).ManifestRow)
			}
		}
	}
}
