package manifest

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/marina-freight/marina/services/internal/table"
)

// This file decides on the rows that have no amount. One that may be a load stays one, and is then refused.

var errAnotherTable = errors.New("another table begins here, with other columns; send it as a file of its own")

// passOverText needs the totals to be known.
func (r *reading) passOverText() {
	lastTotal, lastLoad := none, none
	for i, l := range r.lines {
		switch {
		case l.role == totalRow:
			lastTotal = i
		case l.role == load && r.hasAmount(l):
			lastLoad = i
		}
	}
	var unsure []int
	isAccounted := r.isAccounted() && r.options.unweighed != refuseThem && r.options.values[weight]+r.options.values[volume] == ""
	isAccepted := r.options.unweighed == acceptThem
	for i := range r.lines {
		l, row := &r.lines[i], r.rows[r.lines[i].first]
		switch isFooter := lastTotal > lastLoad && i > lastTotal; {
		case l.role == textRow:
		case l.role != load || r.hasAmount(*l):
			continue
		case row.is(isHeader):
			r.problemAt(int(row.number), none, errAnotherTable)
			continue
		case r.isUnused(row):
			l.role = textRow
			continue
		case isFooter && !r.looksLikeLoad(row), r.isHeading(i, row, isAccounted):
		case (isAccounted || isAccepted) && r.lacksMore(row) && !r.hasFailedAmount(row):
			unsure = append(unsure, int(row.number))
			r.joinAbove(i)
			l.role = textRow
			continue
		default:
			continue
		}
		l.role = textRow
		r.passed = append(r.passed, int(row.number))
	}
	if len(r.passed) > 0 {
		r.notef("%s", rowsThat(r.passed, "is a heading or a footer, and not a load", "are headings or footers, and not loads"))
	}
	if len(unsure) > 0 && r.options.unweighed == "" {
		d := r.doubtf("unweighed", r.main(), "%s no %s; since the file's total agrees, that is taken to be in the row above",
			rowsThat(unsure, "has", "have"), r.main())
		d.answer(true, "unweighed", string(acceptThem))
		d.answer(false, "unweighed", string(refuseThem))
	}
}

func (r *reading) hasAmount(l line) bool {
	row := r.rows[l.first]
	for _, f := range amounts {
		q, ok := r.decimals.value(f, row.cell(f))
		if ok && q.Value != 0 && (isFigure(row.cell(f)) || (row.cell(item).Text != "" && !r.lacksMore(row))) {
			return true
		}
	}
	return !r.has(weight) && r.fromSides && row.cell(dimensions).Text+row.cell(length).Text != ""
}

// hasFailedAmount reports whether a row has something other than a number or nothing for an amount.
func (r *reading) hasFailedAmount(row row) bool {
	return slices.ContainsFunc(amounts, func(f field) bool { return !isNothing(row.cell(f)) && !isFigure(row.cell(f)) })
}

// isAccounted reports whether the file has totals, which all agree and leave no load out.
func (r *reading) isAccounted() bool {
	covered := 0
	for _, t := range r.topTotals() {
		covered += t.of.loads
	}
	disagrees := func(t totalLine) bool { return !t.agrees && t.figures[weightFigure] > 0 }
	return covered > 0 && covered >= r.sums.all.loads && !slices.ContainsFunc(r.sums.totals, disagrees)
}

// lacks returns the columns other than amounts that all loads have something in, and a row has not.
func (r *reading) lacks(row row) uint64 {
	lacking := r.sums.all.filled &^ row.filled
	withUnits := slices.Concat(r.columns[weight:volume+1], r.columns[weightUnit:tare])
	for _, c := range slices.Concat(withUnits, r.rivals[weight], r.rivals[volume]) {
		lacking &^= bit(c)
	}
	return lacking
}

func (r *reading) lacksMore(row row) bool { return r.lacks(row) != 0 }

// isUnused is true for a row of a form that has only its number, or formulas that give zero.
func (r *reading) isUnused(row row) bool {
	prefilled := []field{weightUnit, volumeUnit, customer}
	for f := range fields {
		c := row.cell(f)
		if q, ok := figure(c, ""); !isNothing(c) && (!ok || q.Value != 0) && !slices.Contains(prefilled, f) {
			return false
		}
	}
	return row.texts == 0
}

// looksLikeLoad is true for a row with an item, and a quantity or a word such as "tbc" for its amount.
func (r *reading) looksLikeLoad(row row) bool {
	amount := row.cell(r.main())
	isBlank := isNothing(amount) || amount.Text[0] == '_' || amount.Text[0] == '.'
	isAwaited := !isBlank && (isPlaceholder(amount.Text) || failure(amount) != nil)
	return row.cell(item).Text != "" && !row.is(isCaption) && (isAwaited || (isFigure(row.cell(quantity)) && !r.lacksMore(row)))
}

// isHeading is true for a text that stands alone, where no load would.
func (r *reading) isHeading(i int, row row, isAccounted bool) bool {
	isAlone := bits.OnesCount64(row.filled) == 1 && !r.hasFailedAmount(row)
	hasNoFigures := !r.hasFailedAmount(row) && !isFigure(row.cell(quantity))
	beginsGroup := row.is(followsHeader) || (i > 0 && r.lines[i-1].role != load)
	switch {
	case row.is(isBanner), isAlone && r.isRemark(i, row), row.is(isCaption) && hasNoFigures:
		return true
	case row.cell(item).Text == "" && r.has(item):
		return (isAlone && r.lacksMore(row) && row.cell(reference).Text == "") || (isAccounted && hasNoFigures)
	}
	return isAlone && isAccounted && beginsGroup && r.lacksMore(row)
}

// isRemark is true for a text that gives a unit, or that is set off below the last of loads that have more cells.
func (r *reading) isRemark(i int, row row) bool {
	at := slices.IndexFunc(r.lastRows, func(last table.Row) bool { return last.Number == int(row.number) })
	if at < 0 || i == 0 {
		return false
	}
	above := r.lines[i-1]
	isSetOff := (above.role == textRow || r.rows[above.last].number < row.number-1) && r.lacksMore(row) &&
		!slices.ContainsFunc(r.lines[i:], r.hasAmount)
	givesUnit := func(m mention) bool { return m.sure }
	isAboutWeight := parseHeading(row.cell(item).Text).has(weighs|unitWord) || row.cell(item).Text == ""
	return isSetOff || (isAboutWeight && slices.ContainsFunc(mentionsIn(weight, r.lastRows[at]), givesUnit))
}

// joinAbove adds a row's goods to the load just above it, if there is one.
func (r *reading) joinAbove(i int) {
	for above := i - 1; above >= 0; above-- {
		if l := &r.lines[above]; l.role == load && l.last+1 == r.lines[i].first {
			l.last = r.lines[i].last
			return
		} else if l.role != textRow || i-above > 1000 {
			return
		}
	}
}
