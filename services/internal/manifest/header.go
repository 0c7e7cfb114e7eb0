package manifest

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/services/internal/table"
	"github.com/marina-freight/marina/services/internal/words"
)

const (
	// headerWithin is how many rows with a value may come above a header, and mostHeaders how wide it may be.
	headerWithin = 50
	mostHeaders  = 500
	none         = -1
)

// layout is a row taken as the header, and what each column then gives.
type layout struct {
	sheet   table.Sheet
	row     int
	headers []string
	// columns has each field's column, or none.
	columns [fields]int
	// rivals has the other columns that fit a field, and tied says that one of them fits as well as any.
	rivals [fields][]string
	tied   [fields]bool
	// unfound has the fields whose header the client has named, and the row lacks.
	unfound []field
}

func layoutOf(sheet table.Sheet, row table.Row, o Options) *layout {
	l := &layout{sheet: sheet, row: row.Number}
	for _, c := range row.Cells[:min(len(row.Cells), mostHeaders)] {
		l.headers = append(l.headers, excerpt(strings.Join(strings.Fields(clean(c.Text)), " "), 100))
	}
	for f := range fields {
		l.columns[f] = none
	}
	for _, f := range slices.Sorted(maps.Keys(o.columns)) {
		l.columns[f] = l.find(o.columns[f])
		if l.columns[f] == none && o.columns[f] != "" {
			l.unfound = append(l.unfound, f)
		}
	}
	// The item comes last, so that "Load" or "Name" is taken for it only if nothing else is.
	order := []field{weightUnit, volumeUnit, weight, volume, reference, deliveryDate, creationDate, origin, destination, item}
	for _, f := range order {
		if _, chosen := o.columns[f]; !chosen {
			l.recognise(f, o)
		}
	}
	for _, f := range amounts {
		_, chosen := o.columns[f.unitField()]
		next := l.columns[f] + 1
		if !chosen && l.has(f) && !l.has(f.unitField()) && next < len(l.headers) && isBareUnit(l.headers[next]) {
			l.columns[f.unitField()] = next
		}
	}
	return l
}

func isBareUnit(header string) bool {
	return slices.Contains(bareUnits, strings.Join(normalise(header), ""))
}

// find returns the column with a header, spelt exactly so or else nearly.
func (l *layout) find(header string) int {
	if header == "" {
		return none
	}
	if i := slices.Index(l.headers, header); i >= 0 {
		return i
	}
	return slices.IndexFunc(l.headers, func(other string) bool {
		return other != "" && slices.Equal(words.Split(other), words.Split(header))
	})
}

func (l *layout) recognise(f field, o Options) {
	// Of headers that differ in their unit alone, the tenant's wins.
	score := func(header string) int {
		if u := o.wanted[f]; u != nil && parseHeading(header).unit == u {
			return 2 * rank(f, header)
		}
		return 2*rank(f, header) + 1
	}
	best := 2 * noMatch
	var fitting []int
	for i, header := range l.headers {
		if header == "" || slices.Contains(l.columns[:], i) || rank(f, header) == noMatch {
			continue
		}
		fitting = append(fitting, i)
		if s := score(header); s <= best {
			l.tied[f] = s == best
			l.columns[f], best = i, s
		}
	}
	if l.tied[f] {
		l.columns[f] = none
	}
	for _, i := range fitting {
		if i != l.columns[f] {
			l.rivals[f] = append(l.rivals[f], l.headers[i])
		}
	}
}

func (l *layout) has(f field) bool { return l.columns[f] != none }

func (l *layout) header(f field) string {
	if !l.has(f) {
		return ""
	}
	return l.headers[l.columns[f]]
}

func (l *layout) complete() bool {
	names := func(f field) bool { return l.has(f) || l.tied[f] }
	return len(l.unfound) == 0 && names(item) && (names(weight) || names(volume))
}

// likeness is higher the more that a row looks like a header. It chooses the one to complain of.
func (l *layout) likeness() (n int) {
	for f := range fields {
		if l.has(f) || l.tied[f] {
			n += mostHeaders
		}
	}
	return n + len(slices.DeleteFunc(slices.Clone(l.headers), func(header string) bool { return header == "" }))
}

// findHeader returns the first header in the first sheet that has one, or else the row that is most like one.
func findHeader(file table.File, o Options) (*layout, error) {
	sheets, err := chooseSheets(file, o.sheet)
	if err != nil {
		return nil, err
	}
	nearest := layoutOf(table.Sheet{}, table.Row{Number: 1}, o)
	var failure error
	for i, sheet := range sheets {
		l, err := likeliestHeader(sheet, o)
		if l != nil && l.complete() {
			return l, nil
		}
		if l != nil && l.likeness() > nearest.likeness() {
			nearest = l
		}
		// A separator that is not the text's makes a mess of its quotes.
		if failure == nil && (i == 0 || !file.Delimited) {
			failure = err
		}
	}
	return nearest, failure
}

func likeliestHeader(sheet table.Sheet, o Options) (likeliest *layout, err error) {
	rows := 0
	for row, err := range sheet.Rows {
		rows++
		if err != nil || rows > headerWithin {
			return likeliest, err
		}
		l := layoutOf(sheet, row, o)
		if l.complete() {
			return l, nil
		}
		if likeliest == nil || l.likeness() > likeliest.likeness() {
			likeliest = l
		}
	}
	return likeliest, nil
}

// mostSheets is how many sheets are searched for a header.
const mostSheets = 50

func chooseSheets(file table.File, name string) ([]table.Sheet, error) {
	if name == "" {
		shown := slices.DeleteFunc(slices.Clone(file.Sheets), func(s table.Sheet) bool { return s.Hidden })
		return shown[:min(len(shown), mostSheets)], nil
	}
	if file.Delimited {
		return nil, fault.InvalidParameter.At("sheet", "is for a workbook, and this file is text")
	}
	var all []string
	for i, s := range file.Sheets {
		if strings.EqualFold(strings.TrimSpace(s.Name), name) {
			return file.Sheets[i : i+1], nil
		}
		all = append(all, s.Name)
	}
	return nil, fault.InvalidParameter.At("sheet", "must be one of "+quoted(all))
}

func quoted(texts []string) string {
	var all []string
	for _, text := range texts[:min(len(texts), 60)] {
		if text != "" {
			all = append(all, fmt.Sprintf("%q", excerpt(text, 100)))
		}
	}
	return strings.Join(all, ", ")
}

// unfoundError names the parameters whose headers are not there, if there are any.
func (l *layout) unfoundError() error {
	if len(l.unfound) == 0 || len(l.headers) == 0 {
		return nil
	}
	problems := map[string]string{}
	for _, f := range l.unfound {
		problems["column."+f.String()] = "must be one of the headers " + quoted(l.headers)
	}
	return &fault.Error{Code: fault.InvalidParameter, Fields: problems}
}

// describe fills in what a report says of the columns, and returns what keeps the rows from being read.
func (l *layout) describe(report *api.ManifestReport) (problems []api.ManifestProblem) {
	add := func(format string, args ...any) {
		problems = append(problems, api.ManifestProblem{Row: l.row, Message: fmt.Sprintf(format, args...)})
	}
	report.Sheet = l.sheet.Name
	for f := range fields {
		switch {
		case l.has(f):
			report.Columns = append(report.Columns, api.ManifestColumn{Field: f.String(), Header: l.header(f)})
			if len(l.rivals[f]) > 0 && f <= volume {
				report.Notef("%s is read from %q, and not from %s; column.%[1]s chooses", f, l.header(f), quoted(l.rivals[f]))
			}
		case l.tied[f] && f <= volume:
			add("any of %s could be the %s; say which with column.%[2]s=HEADER", quoted(l.rivals[f]), f)
		case l.tied[f]:
			report.Notef("any of %s could be the %s, so none is read; column.%[2]s chooses", quoted(l.rivals[f]), f)
		}
	}
	for i, header := range l.headers {
		if header != "" && !slices.Contains(l.columns[:], i) {
			report.Ignored = append(report.Ignored, header)
		}
	}
	if len(l.headers) == 0 {
		add("the file has no rows")
		return problems
	}
	if !l.has(item) && !l.tied[item] {
		add("no column was recognised as the item; name it with column.item=HEADER")
	}
	if !l.has(weight) && !l.has(volume) && !l.tied[weight] && !l.tied[volume] {
		add("no column was recognised as a weight or a volume; name one with column.weight=HEADER or column.volume=HEADER")
	}
	return problems
}
