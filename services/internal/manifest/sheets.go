package manifest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/services/internal/table"
)

// mostSheets is how many sheets are searched for a header.
const mostSheets = 100

// otherSheet is one that has cargo, and is not the first that is read.
type otherSheet struct {
	table.Sheet
	// headers are its own, in order of the alphabet.
	headers string
	// isUnsure says that none of them is known for an amount, and that one over numbers is not understood.
	isUnsure bool
}

// chooseLayout returns the surest header of the first sheet that has one, or else the row that is most like one.
// It also returns the other sheets that have cargo.
func chooseLayout(file table.File, o Options) (best *layout, others []otherSheet, err error) {
	sheets, err := chooseSheets(file, o.sheet)
	if err != nil {
		return nil, nil, err
	}
	var failure error
	for i, sheet := range sheets {
		if i >= mostSheets {
			others = append(others, otherSheet{Sheet: sheet})
			continue
		}
		l, err := findHeader(sheet, o)
		// A separator that is not the text's makes a mess of its quotes.
		if failure == nil && (i == 0 || !file.Delimited) {
			failure = err
		}
		if l == nil {
			continue
		}
		if best == nil || l.outranks(best, file.Delimited) {
			best = l
		}
		if file.Delimited && best.fit == fitsByNames {
			break
		}
		if file.Delimited {
			continue
		}
		if hasCargo := l.hasCargo(o); hasCargo || l.hasUnknownNumbers() {
			others = append(others, otherSheet{Sheet: sheet, headers: l.sortedHeaders(), isUnsure: !hasCargo})
		}
	}
	if best == nil || best.fit == notAHeader {
		return best, nil, failure
	}
	return best, slices.DeleteFunc(others, func(other otherSheet) bool {
		return other.Name == best.sheet.Name || (other.isUnsure && !other.resembles(best))
	}), nil
}

func (l *layout) hasUnknownNumbers() bool {
	return slices.ContainsFunc(l.all, func(c *column) bool { return c.isNumeric() && c.unknown && c.senses == 0 })
}

// resembles reports whether a sheet has as many headers as a layout, and half of them the same.
func (s otherSheet) resembles(l *layout) bool {
	own, others := strings.Fields(s.headers), strings.Fields(l.sortedHeaders())
	differing := slices.DeleteFunc(slices.Clone(own), func(name string) bool { return slices.Contains(others, name) })
	return len(own) == len(others) && 2*len(differing) <= len(own)
}

// outranks reports whether a layout is better than that of an earlier sheet.
func (l *layout) outranks(earlier *layout, delimited bool) bool {
	switch {
	case l.fit == notAHeader:
		return earlier.fit == notAHeader && l.likeness() > earlier.likeness()
	case delimited && earlier.fit != notAHeader && l.fit != fitsByNames && l.hasOtherSeparators() != earlier.hasOtherSeparators():
		return earlier.hasOtherSeparators()
	case earlier.fit != notAHeader && earlier.isEmpty != l.isEmpty && !delimited:
		return earlier.isEmpty
	}
	return l.fit > earlier.fit
}

// hasOtherSeparators reports whether the header has more separators in its cells than between them.
func (l *layout) hasOtherSeparators() bool {
	inside := 0
	for _, c := range l.top.Cells {
		for _, separator := range []string{",", ";", "\t", "|"} {
			inside += strings.Count(c.Text, separator)
		}
	}
	return inside >= len(l.top.Cells)
}

// hasCargo is true for a sheet with numbers under a weight or a volume, even if it lacks a column that the client has named.
func (l *layout) hasCargo(o Options) bool {
	if len(l.unfound) > 0 {
		o.columns = nil
		l, _ = findHeader(l.sheet, o)
	}
	return l != nil && l.firstAmount != 0 && l.fit != notAHeader && !isForm(l.top)
}

func (l *layout) sortedHeaders() string {
	all := lists.Map(l.all, func(c *column) string { return c.name })
	slices.Sort(all)
	return strings.TrimSpace(strings.Join(all, " "))
}

func chooseSheets(file table.File, name string) ([]table.Sheet, error) {
	if name == "" || name == allSheets {
		return slices.DeleteFunc(slices.Clone(file.Sheets), func(s table.Sheet) bool { return s.Hidden }), nil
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
	return nil, fault.InvalidParameter.At("sheet", "must be * or one of "+quoted(all))
}

// alsoRead returns the layouts of the other sheets that are to be read, and tells the client of the rest.
func (m *Manifest) alsoRead(first *layout, others []otherSheet) (layouts []*layout, err error) {
	var alike, unlike []string
	for _, other := range others {
		switch {
		case other.headers == "" && m.options.sheet == allSheets:
			return nil, table.TooLargeError(fmt.Sprintf("it has over %d sheets", mostSheets))
		case other.headers != first.sortedHeaders():
			unlike = append(unlike, other.Name)
			continue
		case m.options.sheet == allSheets:
			l, err := findHeader(other.Sheet, m.options)
			if err != nil {
				return nil, err
			}
			layouts = append(layouts, l)
		}
		alike = append(alike, other.Name)
	}
	switch {
	case m.options.sheet == allSheets && len(unlike) > 0:
		m.notef("the cargo in %s has other headers, and is not read; sheet names one", quoted(unlike))
	case m.options.sheet != allSheets && len(others) > 0:
		m.doubtSheets(first.sheet.Name, alike, unlike)
	}
	return layouts, nil
}

func (m *Manifest) doubtSheets(read string, alike, unlike []string) {
	others := quoted(slices.Concat(alike, unlike))
	d := m.doubtf("sheet", none, "only the sheet %q is read, and there is also cargo in %s", read, others)
	d.answer(true, "sheet", read)
	if len(alike) > 0 {
		d.answer(false, "sheet", allSheets)
	}
	for _, name := range slices.Concat(unlike, alike) {
		if len(d.answers) < mostAnswers {
			d.answer(false, "sheet", name)
		}
	}
}
