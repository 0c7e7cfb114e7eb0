package manifest

import (
	"slices"
	"strconv"
	"strings"

	"github.com/marina-freight/marina/services/internal/table"
)

// This file joins the rows of a header that takes several: "Weight" over "Net" and "Gross", a row of units, or a translation.

const (
	mostLowerRows = 2
	// amountSenses are what the upper row of a header says of the columns under it.
	amountSenses = weighs | holds | size
	// otherSenses show that a column does not belong under such a word.
	otherSenses = count | numbered | money | tax | derived | identifier
)

// joinRows finds the rows of the header at an index, and returns the rows below them.
func (l *layout) joinRows(rows []table.Row, at int) (below []table.Row) {
	l.top, l.titles, below = rows[at], rows[:at], rows[at+1:]
	l.headerRows = []table.Row{l.top}
	for filledCells(l.top) > 1 && len(l.headerRows) <= mostLowerRows && len(below) > 1 && continuesHeader(below[0], below[1:]) {
		l.headerRows, below = append(l.headerRows, below[0]), below[1:]
	}
	l.lastRow = l.headerRows[len(l.headerRows)-1].Number
	if len(below) > 1 && numbersColumns(below[0]) {
		l.lastRow, below = below[0].Number, below[1:]
	}
	if at > 0 && rows[at-1].Number == l.top.Number-1 && filledCells(l.top) > 0 && isCaptions(rows[at-1]) {
		l.upper = rows[at-1]
	}
	return below
}

// numbersColumns is true for 1, 2, 3 across a row, as official forms have below their headers.
func numbersColumns(r table.Row) bool {
	n := 0
	for _, c := range r.Cells {
		if !hasValue(c) {
			continue
		}
		if n++; strings.TrimSpace(c.Text) != strconv.Itoa(n) {
			return false
		}
	}
	return n > 2
}

func isCaptions(r table.Row) bool { return !isForm(r) && !slices.ContainsFunc(r.Cells, isFigure) }

// hasNumbers reports whether a column has a number in the next few rows.
func hasNumbers(rows []table.Row, index int) bool {
	return slices.ContainsFunc(rows[:min(len(rows), 5)], func(r table.Row) bool { return isFigure(r.At(index)) })
}

// continuesHeader tells a further row of a header from a load whose amounts are missing or wrong.
func continuesHeader(r table.Row, below []table.Row) bool {
	if slices.ContainsFunc(r.Cells, func(c table.Cell) bool { return c.Is(table.Continued) }) {
		return true
	}
	var captions []string
	understood := false
	for i, c := range r.Cells {
		if isFigure(c) {
			return false
		}
		if isNothing(c) || !hasNumbers(below, i) {
			continue
		}
		h := parseHeading(c.Text)
		isValue := func(word string) bool { return beginsWithDigit(word) || slices.Contains(placeholders, word) }
		if isPlaceholder(c.Text) || failure(c) != nil || slices.ContainsFunc(h.words, isValue) {
			return false
		}
		captions = append(captions, c.Text)
		onlyUnit := isUnclear(c.Text) || unitNamed(length, c.Text) != nil
		understood = understood || onlyUnit || h.unit != nil || (h.has(amountSenses|gross|net|count) && !h.has(numbered))
	}
	// A load may have a word in the place of one number, but hardly different ones in several.
	slices.Sort(captions)
	return understood || len(slices.Compact(captions)) > 1
}

// nameColumns gives each column its header.
func (l *layout) nameColumns() {
	for _, c := range l.all {
		for _, r := range l.headerRows {
			if cell := r.At(c.index); cell.Text != "" && (!cell.Is(table.Continued) || r.Number == l.top.Number) {
				c.parts = append(c.parts, cell.Text)
			}
		}
		c.own = parseHeading(headerText(l.top.At(c.index).Text))
	}
	for _, c := range l.all {
		l.shiftMerged(c)
		if len(l.headerRows) > 1 && l.top.At(c.index).Text == "" {
			c.addAbove(l.spread(l.top, c, true))
		}
	}
	for _, c := range l.all {
		above := l.spread(l.upper, c, false)
		said := parseHeading(above)
		isMerged := slices.ContainsFunc(l.upper.Cells, func(cell table.Cell) bool {
			return cell.Text == above && cell.Covers > 0
		})
		mayGiveUnit := isMerged && said.unclear && c.own.unit == nil && c.own.has(weighs) && c.index > 0
		if c.isNumeric() && (belongsAbove(said, c.own) || mayGiveUnit) {
			c.addAbove(above)
		}
	}
	for _, c := range l.all {
		c.readHeader()
	}
}

// shiftMerged moves a merged header to the column that has the values, if its own has none.
func (l *layout) shiftMerged(c *column) {
	last := min(c.index+int(l.top.At(c.index).Covers), len(l.all)-1)
	for _, covered := range l.all[c.index+1 : last+1] {
		if c.filled == 0 && covered.filled > 0 && covered.parts == nil {
			covered.parts, covered.own, c.parts, c.own = c.parts, c.own, nil, heading{}
			return
		}
	}
}

// spread returns the text of an upper row that stands over a column. Delimited text does not say which cells
// were merged, so there a text reaches to its right over numbers that have a word such as "Gross" of their own.
func (l *layout) spread(upper table.Row, c *column, anyWord bool) string {
	for i := min(c.index, len(upper.Cells)-1); i >= 0; i-- {
		cell := upper.At(i)
		if cell.Text == "" {
			continue
		}
		isTitle := i < c.index && !l.all[i].isNumeric()
		reaches := c.index <= i+int(cell.Covers) || (cell.Covers == 0 && l.areSubheaders(i, c.index, anyWord))
		if reaches && !isTitle && len(c.parts) > 0 || i == c.index {
			return cell.Text
		}
		return ""
	}
	return ""
}

func (l *layout) areSubheaders(first, last int, anyWord bool) bool {
	return !slices.ContainsFunc(l.all[first:last+1], func(c *column) bool {
		if len(c.parts) == 0 || !c.isNumeric() {
			return true
		}
		text := c.parts[len(c.parts)-1]
		h := parseHeading(text)
		return h.has(otherSenses|amountSenses) || (h.unknown && !anyWord && len(text) > 1)
	})
}

// belongsAbove tells the upper row of a header from a title that happens to stand there.
func belongsAbove(above, own heading) bool {
	understood := above.name != "" && !above.unknown && above.has(gross|net|total|per|piece|pack|unitWord)
	contradicts := (above.has(weighs) && own.has(holds)) || (above.has(holds) && own.has(weighs)) ||
		(above.unit != nil && own.unit != nil && above.unit != own.unit)
	return (above.has(amountSenses) || above.unit != nil || understood) && !own.has(otherSenses) && !contradicts
}

func (c *column) addAbove(text string) {
	if text != "" && !slices.Contains(c.parts, text) {
		c.parts = slices.Insert(c.parts, 0, text)
	}
}

// readHeader joins the parts. A row of units is not shown, and overrules a unit above it.
func (c *column) readHeader() {
	parts, last := c.parts, len(c.parts)-1
	var below heading
	if last > 0 {
		below = parseHeading(parts[last])
	}
	isUnit := below.unit != nil && len(below.words) == 0
	if isUnit {
		parts = parts[:last]
	}
	c.header = headerText(strings.Join(parts, " "))
	c.heading = parseHeading(c.header)
	if isUnit {
		c.unit, c.unclear, c.bracketed = below.unit, false, true
	}
	if texts := languages(strings.Join(parts, "\n")); len(texts) > 1 {
		for _, text := range texts[:min(len(texts), 6)] {
			c.translations = append(c.translations, parseHeading(text))
		}
	}
}

func headerText(text string) string {
	return excerpt(strings.Join(strings.Fields(clean(text)), " "), 100)
}
