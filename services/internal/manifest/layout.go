package manifest

import (
	"cmp"
	"maps"
	"regexp"
	"slices"

	"github.com/marina-freight/marina/services/internal/table"
	"github.com/marina-freight/marina/services/internal/words"
)

const (
	none = -1
	// witnesses is how many further columns of numbers are kept, to tell a total by.
	witnesses = 3
)

// layout is a row taken as the header, and what each column then gives.
type layout struct {
	sheet table.Sheet
	fit   int
	// top is the header's main row. headerRows begins with it, and ends with lastRow. upper is the one above, if any.
	top, upper table.Row
	headerRows []table.Row
	lastRow    int
	titles     []table.Row
	// firstAmount is the first row with a number for a weight or a volume, or zero.
	firstAmount int
	// isExport says that Marina wrote the header, so nothing need be inferred.
	isExport bool
	// isEmpty says that no row is below the header.
	isEmpty bool

	all []*column
	// columns has each field's column, or nil, and after them the witnesses.
	columns [fields + witnesses]*column
	// rivals has the other columns that fit a field, and tied says that one of them fits as well as any.
	rivals [fields][]*column
	tied   [fields]bool
	// isChosen says that the client has named a field's column.
	isChosen [fields]bool
	// unfound has the fields whose header the client has named, and the row lacks.
	unfound []field
	details []detailColumn
	// counts has the columns that may be the quantity, the likeliest first.
	counts []*column
	// unsureUnits has a column that may have an amount's unit, and is not read.
	unsureUnits [fields]*column
	findings
}

// layoutAt takes one of some rows for the header.
func layoutAt(rows []table.Row, at int, o Options) *layout {
	l := &layout{}
	below := l.joinRows(rows, at)
	sample := l.sample(below)
	l.isEmpty = len(below) == 0
	l.measure(sample, o)
	l.nameColumns()
	l.measure(sample, o) // Now the headers' units are known.
	l.recogniseExport()
	for _, f := range slices.Sorted(maps.Keys(o.columns)) {
		l.columns[f], l.isChosen[f] = l.find(o.columns[f]), true
		if !l.has(f) && o.columns[f] != "" {
			l.unfound = append(l.unfound, f)
		}
	}
	for _, f := range byName {
		if l.isOpen(o, f) {
			l.recognise(f)
		}
	}
	l.findDimensions(o)
	l.findRanges()
	l.findAmounts(o)
	l.guessItem(o)
	l.findQuantity(o)
	l.findWitnesses()
	l.fit = l.judge(o)
	if amount := l.mainColumn(); amount != nil {
		if i := slices.IndexFunc(amount.cells, isFigure); i >= 0 {
			l.firstAmount = sample[i].Number
		}
	}
	return l
}

// sample returns the rows that look like loads: they have a number, and do not say "Total".
func (l *layout) sample(below []table.Row) []table.Row {
	isTotal := func(c table.Cell) bool { return labelOf(c.Text) >= summary }
	return slices.DeleteFunc(slices.Clone(below), func(r table.Row) bool {
		isAlone := filledCells(r) == 1 && filledCells(l.top) > 1
		return isAlone || !slices.ContainsFunc(r.Cells, isFigure) || slices.ContainsFunc(r.Cells, isTotal)
	})
}

// measure looks at the cells of each column. Those that could have either decimal sign follow the others.
func (l *layout) measure(sample []table.Row, o Options) {
	widest := 0
	for _, r := range slices.Concat(l.headerRows, sample) {
		widest = max(widest, len(r.Cells))
	}
	for i := len(l.all); i < widest; i++ {
		l.all = append(l.all, &column{index: i})
	}
	signs, ways := decimals(o.decimal), make([]evidence, widest)
	var together evidence
	for i, c := range l.all {
		*c = column{index: i, header: c.header, parts: c.parts, heading: c.heading, own: c.own, translations: c.translations}
		for _, r := range sample {
			c.cells = append(c.cells, r.At(i))
			if isFigure(r.At(i)) {
				signs.weigh(&ways[i], r.At(i), r.Number)
			}
		}
		together.include(ways[i])
	}
	for i, c := range l.all {
		c.measure(cmp.Or(o.decimal, signs.shownBy(ways[i]), signs.shownBy(together)))
	}
}

func (l *layout) has(f field) bool { return f != none && l.columns[f] != nil }

// isRival reports whether a column fits an amount, and is not the one that gives it.
func (l *layout) isRival(c *column) bool {
	return slices.Contains(l.rivals[weight], c) || slices.Contains(l.rivals[volume], c)
}

// isOpen reports whether a field has no column yet, and the client has not said that it has none.
func (l *layout) isOpen(o Options, f field) bool {
	_, chosen := o.columns[f]
	return !chosen && !l.has(f)
}

func (l *layout) isFree(c *column) bool { return !c.isOwn && !slices.Contains(l.columns[:], c) }

// where returns the columns that give nothing yet, and pass a test.
func (l *layout) where(test func(*column) bool) []*column {
	return slices.DeleteFunc(slices.Clone(l.all), func(c *column) bool { return !l.isFree(c) || !test(c) })
}

// main is the amount by which totals are told.
func (l *layout) main() field {
	if !l.has(weight) && l.has(volume) {
		return volume
	}
	return weight
}

func (l *layout) mainColumn() *column {
	if l.tied[weight] {
		return l.rivals[weight][0]
	}
	return l.columns[l.main()]
}

// header returns that of a field's column, or its letter if it has none.
func (l *layout) header(f field) string {
	if !l.has(f) {
		return ""
	}
	return cmp.Or(l.columns[f].header, l.columns[f].letter())
}

func (c *column) letter() string { return "$" + table.ColumnLetters(c.index) }

// nameOf returns what a client can choose a column by.
func (l *layout) nameOf(c *column) string {
	if l.find(c.header) == c {
		return c.header
	}
	return c.letter()
}

var columnLetter = regexp.MustCompile(`^\$[A-Za-z]{1,3}$`)

func lettered(name string) (index int, ok bool) {
	if !columnLetter.MatchString(name) {
		return 0, false
	}
	return table.ColumnIndex(name[1:])
}

// find returns the column with a header or a letter, or nil.
func (l *layout) find(name string) *column {
	index, byLetter := lettered(name)
	switch {
	case name == "":
		return nil
	case byLetter && index < len(l.all):
		return l.all[index]
	case byLetter:
		return nil
	}
	return l.named(name, false)
}

// named looks for a header that is spelt exactly so or else nearly, as a whole or in one of its rows.
func (l *layout) named(name string, inMainRow bool) *column {
	exactly := func(text string) bool { return headerText(text) == name }
	nearly := func(text string) bool { return text != "" && slices.Equal(words.Split(text), words.Split(name)) }
	for _, matches := range []func(string) bool{exactly, nearly} {
		for _, c := range l.all {
			texts := append([]string{c.header}, c.parts...)
			if inMainRow {
				texts = []string{l.top.At(c.index).Text}
			}
			if slices.ContainsFunc(texts, matches) {
				return c
			}
		}
	}
	return nil
}

// recognise gives a field the column with its most usual name, of those that have the shape for it.
func (l *layout) recognise(f field) {
	fitting := l.where(func(c *column) bool { return c.rankAs(f) != noMatch && (l.isExport || hasShapeOf(f, c)) })
	slices.SortStableFunc(fitting, func(a, b *column) int { return a.rankAs(f) - b.rankAs(f) })
	if len(fitting) == 0 {
		return
	}
	l.tied[f] = len(fitting) > 1 && fitting[0].rankAs(f) == fitting[1].rankAs(f)
	if l.tied[f] {
		l.rivals[f] = fitting
	} else {
		l.columns[f], l.rivals[f] = fitting[0], fitting[1:]
	}
}

func hasShapeOf(f field, c *column) bool {
	switch f {
	case item:
		return !c.countsUp()
	case origin, destination:
		isDate := func(cell table.Cell) bool { _, ok := cell.Day(table.DayFirst); return ok }
		return c.filled == 0 || (2*c.bare <= c.filled && !c.mostly(isDate))
	case weightUnit, volumeUnit:
		return !c.isNumeric()
	}
	return true
}

// guessItem takes the column with the most text, if no header names the item.
func (l *layout) guessItem(o Options) {
	if !l.isOpen(o, item) || l.tied[item] || o.values[item] != "" || l.mainColumn() == nil {
		return
	}
	texts := l.where(func(c *column) bool {
		isUnit := func(cell table.Cell) bool { return units[essence(cell.Text)] != nil }
		isOther := c.has(identifier|unitWord|numbered|measure|money) || slices.ContainsFunc(l.rivals[:], func(r []*column) bool {
			return slices.Contains(r, c)
		})
		return c.letters() >= 2 && c.bare*2 < c.filled && 2*c.filled >= len(c.cells) && !isOther && !c.mostly(isUnit)
	})
	slices.SortStableFunc(texts, func(a, b *column) int { return cmp.Compare(b.letters(), a.letters()) })
	if len(texts) == 0 {
		return
	}
	l.columns[item] = texts[0]
	if len(texts) == 1 {
		l.notef("the item is read from %q, the only column of text that is left; column.item chooses", l.header(item))
		return
	}
	d := l.doubtf("column.item", item, "no header names the item, so it is read from the column with the most text")
	for i, c := range texts[:min(len(texts), mostAnswers)] {
		d.answer(i == 0, "column.item", l.nameOf(c))
	}
}

// findWitnesses keeps a few more columns of numbers. The first is the weight's nearest rival, if it has one.
func (l *layout) findWitnesses() {
	isLineNumber := func(c *column) bool { return c.countsUp() || c.has(numbered|identifier) && !c.counts() }
	numeric := l.where(func(c *column) bool { return c.isNumeric() && !isLineNumber(c) })
	rivalsFirst := func(c *column) int { return cmp.Compare(none, slices.Index(l.rivals[weight], c)) }
	slices.SortStableFunc(numeric, func(a, b *column) int { return rivalsFirst(a) - rivalsFirst(b) })
	copy(l.columns[fields:], numeric)
}

// complete reports whether each row can have an item and an amount.
func (l *layout) complete(o Options) bool {
	gives := func(f field) bool { return l.gives(o, f) || l.tied[f] }
	return len(l.unfound) == 0 && gives(item) && (gives(weight) || gives(volume) || l.givesSides(o))
}

func (l *layout) gives(o Options, f field) bool { return l.has(f) || o.values[f] != "" }
