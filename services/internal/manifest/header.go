package manifest

import (
	"slices"
	"strings"

	"github.com/marina-freight/marina/services/internal/table"
)

const (
	// headerWithin is how many rows with a value may come above a header, and mostHeaders how wide it may be.
	headerWithin = 50
	mostHeaders  = 500
	// glance is how many rows below one show whether it is a header, and sampleRows how many decide its columns.
	glance     = 20
	sampleRows = 500
	// mostSampled bounds the memory of a sample, in cells.
	mostSampled = 50_000
)

// How surely a row is a header.
const (
	notAHeader = iota
	// fitsByShape is a row of texts above a column of amounts.
	fitsByShape
	// fitsByWords has a unit or a word for an amount.
	fitsByWords
	// fitsByNames has usual names for the item and an amount.
	fitsByNames
)

// firstRows returns the rows that a header is looked for in, and those of its sample. An error ends them.
func firstRows(sheet table.Sheet) (rows []table.Row, err error) {
	cells := 0
	for row, err := range sheet.Rows {
		if err != nil {
			return rows, err
		}
		row.Cells = slices.Clone(row.Cells[:min(len(row.Cells), mostHeaders)])
		for i, c := range row.Cells {
			row.Cells[i].Text = strings.Clone(strings.TrimSpace(excerpt(c.Text, 300)))
		}
		rows = append(rows, row)
		cells += len(row.Cells)
		if len(rows) == headerWithin+sampleRows || cells > mostSampled {
			break
		}
	}
	return rows, nil
}

// findHeader returns the layout of a sheet's header, or else of the row that is most like one. An empty sheet has none.
func findHeader(sheet table.Sheet, o Options) (*layout, error) {
	rows, err := firstRows(sheet)
	var best *layout
	at := 0
	for i := range min(len(rows), headerWithin) {
		if best != nil && best.fit == fitsByNames && (best.isExport || best.hasBegun(rows[i].Number)) {
			break
		}
		if l := layoutAt(rows[:min(len(rows), i+glance)], i, o); best == nil || l.replaces(best) {
			best, at = l, i
		}
	}
	if best == nil {
		return nil, err
	}
	if first := firstLoad(rows, o); first >= 0 && best.fit < fitsByWords && (best.fit == notAHeader || first <= at) {
		// The columns have been named by their letters, and there is no header.
		rows, at = slices.Insert(rows, first, table.Row{Number: rows[first].Number - 1}), first
		best.fit = fitsByShape
	}
	l := layoutAt(rows, at, o)
	l.sheet, l.fit = sheet, best.fit
	if l.fit != notAHeader {
		return l, nil // Reading the rows finds any error again.
	}
	return l, err
}

// firstLoad returns the first row with a number in the amount's column, if that has been named by its letter.
func firstLoad(rows []table.Row, o Options) int {
	for _, f := range amounts {
		if index, ok := lettered(o.columns[f]); ok {
			return slices.IndexFunc(rows, func(r table.Row) bool { return isFigure(r.At(index)) && !isForm(r) })
		}
	}
	return none
}

// isForm reports whether a row has captions for values beside them, as in "Gross weight: | 1050".
func isForm(r table.Row) bool {
	return slices.ContainsFunc(r.Cells, func(c table.Cell) bool {
		return strings.HasSuffix(c.Text, ":") || strings.HasSuffix(c.Text, "：")
	})
}

// hasBegun reports whether the header has had an amount under it by some row. No later row can then be the header.
func (l *layout) hasBegun(row int) bool {
	isCaption := isForm(l.top) || (slices.ContainsFunc(l.top.Cells, isFigure) && l.firstAmount > l.lastRow+1)
	return l.firstAmount != 0 && row >= l.firstAmount && !isCaption
}

// replaces reports whether a row is a better header than an earlier one.
func (l *layout) replaces(earlier *layout) bool {
	switch {
	case l.fit != earlier.fit:
		return l.fit > earlier.fit
	case l.fit == notAHeader:
		return l.likeness() > earlier.likeness()
	case l.top.Number <= earlier.lastRow:
		// The earlier row may be a title. If it is not, it is joined again from below.
		return l.fit != fitsByNames && l.has(item) && hasValue(l.top.At(l.columns[item].index))
	case earlier.hasBegun(l.top.Number) || l.firstAmount == 0 || earlier.couldHave(l.top):
		return false
	case l.fit == fitsByShape:
		return filledCells(l.top) > filledCells(earlier.top)
	}
	return !earlier.repeats(l.top)
}

// couldHave reports whether a row has an item, and a number under another header with numbers, as a load would.
func (l *layout) couldHave(r table.Row) bool {
	hasNumber := func(c *column) bool { return c.header != "" && c.numeric > 1 && isFigure(r.At(c.index)) }
	return !isForm(l.top) && l.has(item) && hasValue(r.At(l.columns[item].index)) && slices.ContainsFunc(l.all, hasNumber)
}

func filledCells(r table.Row) (n int) {
	for _, c := range r.Cells {
		if hasValue(c) {
			n++
		}
	}
	return n
}

// judge says how surely the layout's row is a header.
func (l *layout) judge(o Options) int {
	amount := l.mainColumn()
	switch {
	case !l.complete(o):
		return notAHeader
	case l.isNamed(o, item) && (l.isNamed(o, weight) || l.isNamed(o, volume)):
		return fitsByNames
	case amount == nil && l.has(item) && l.columns[item].header != "":
		return fitsByShape
	case amount == nil || !amount.isNumeric() || amount.header == "" || isFigure(l.top.At(amount.index)):
		return notAHeader
	case amount.rank(weight) <= byUnit || amount.rank(volume) <= byUnit || l.isNamed(o, weight):
		return fitsByWords
	case isPlaceholder(amount.header):
		return notAHeader
	}
	return fitsByShape
}

// isNamed reports whether the header's main row has a usual name for a field, or the one that the client gave.
func (l *layout) isNamed(o Options, f field) bool {
	chosen, isChosen := o.columns[f]
	if _, byLetter := lettered(chosen); isChosen && !byLetter {
		return l.has(f) && hasValue(l.top.At(l.columns[f].index)) && l.named(chosen, true) != nil
	}
	fits := func(c *column) bool { return c.own.rank(f) <= byKeyWord && !isFigure(l.top.At(c.index)) }
	return slices.ContainsFunc(l.all, fits) || (f == item && o.values[item] != "" && filledCells(l.top) > 1)
}

// likeness is higher the more that a row looks like a header. It chooses the one to complain of.
func (l *layout) likeness() int {
	n := filledCells(l.top)
	for f := range fields {
		if (l.has(f) && l.columns[f].own.name != "" && !isFigure(l.top.At(l.columns[f].index))) || l.tied[f] {
			n += mostHeaders
		}
	}
	if slices.ContainsFunc(l.top.Cells, isFigure) {
		return n - mostHeaders/2
	}
	return n
}

// repeats reports whether a row is one of the header's again, as on each printed page.
func (l *layout) repeats(r table.Row) bool {
	return slices.ContainsFunc(l.headerRows, func(header table.Row) bool {
		same := 0
		for _, f := range tellingFields {
			c := l.columns[f]
			if c == nil {
				continue
			}
			want, got := header.At(c.index).Text, strings.TrimSpace(r.At(c.index).Text)
			if got != want {
				return false
			}
			same += len(want)
		}
		return same > 0
	})
}
