package manifest

import (
	"slices"
	"strings"

	"github.com/marina-freight/marina/services/internal/table"
	"github.com/marina-freight/marina/services/internal/words"
)

// This file weighs what speaks for a row being a total, besides its sum.

type certainty byte

const (
	unlikely certainty = iota
	possible
	probable
	sure
)

// saysTotal reports whether a row is a total whatever its figures are.
func (f *totalFinder) saysTotal(row row, t totalLine) bool {
	numbers := 0
	for place, n := range t.figures {
		if n > 0 && place != weightTimes && place != volumeTimes {
			numbers++
		}
	}
	switch {
	case row.label == plainTotal, row.cell(f.main()).Is(table.Sum):
		return true
	case row.is(hasSum):
		return row.cell(item).Text == "" || row.label > unlabelled
	}
	return hasOnlyTotals(row, aside) && (row.label == summary || (row.label == aside && numbers > 1))
}

// isAside is true for a figure such as the net weight, below the table or a total.
func (f *totalFinder) isAside(i int, row row) bool {
	followsTotal := f.asLoads.run.loads == 0 && len(f.sums.totals) > 0
	if row.label == aside {
		return hasOnlyTotals(row, aside) && (i > f.lastLoad || followsTotal)
	}
	return row.is(isCaption) && followsTotal && i > f.lastLoad
}

// certainty weighs what else speaks for a line that has the sum of others. With nothing, a total is possible, or
// unlikely after one load, since the next of a kind often weighs the same. Empty cells or a second sum make it probable.
func (f *totalFinder) certainty(t totalLine, row row) certainty {
	name := row.cell(item).Text
	lacksItem := name == "" && f.has(item) && t.of.filled&bit(f.columns[item]) != 0
	lacks := t.of.filled &^ row.filled &^ bit(f.columns[weight]) &^ bit(f.columns[volume])
	looksLikeOne := lacks != 0 && row.texts <= 1 && !f.contradicts(t)
	hasWordForOne := row.label == mentionsTotal && (lacks != 0 || row.texts <= 1) && !f.contradicts(t)
	isLikeOthers := looksLikeOne && len(f.sums.totals) > 0 && f.row(f.sums.totals[len(f.sums.totals)-1].line).filled == row.filled
	switch {
	case f.saysTotal(row, t), row.label >= aside && (t.of.loads > 1 || hasOnlyTotals(row, aside)):
		return sure
	case f.options.sums == onlyLabelled && row.label == unlabelled, f.isExport && row.filled&1 != 0:
		return unlikely
	case isLikeOthers, t.of.loads > 1 && (lacksItem || row.is(hasSum) || hasWordForOne):
		return sure
	case t.of.loads > 1 && (looksLikeOne || (f.hasSecondSum(t) && row.texts <= 1 && !f.contradicts(t))):
		return probable
	case t.of.loads > 1:
		return possible
	}
	above := f.row(t.from)
	if row.label == mentionsTotal && above.label == unlabelled && strings.Contains(name, above.cell(item).Text) {
		return sure
	}
	if row.label == mentionsTotal || lacksItem || looksLikeOne || f.isLikePending(name, above) {
		return possible
	}
	return unlikely
}

func bit(c *column) uint64 {
	if c == nil {
		return 0
	}
	return 1 << c.index
}

// hasSecondSum is true if another column sums too. One in proportion to the amount would do so by the same chance.
func (f *totalFinder) hasSecondSum(t totalLine) bool {
	for place, stated := range t.figures {
		isOwn := place != weightTimes && place != volumeTimes && place != f.keyFigure(t)
		isTimes := place == countFigure && !f.agrees(t.of, f.keyFigure(t), t.figures[f.keyFigure(t)])
		if isOwn && (t.of.varies[place] || isTimes) && f.agrees(t.of, place, stated) {
			return true
		}
	}
	return false
}

// contradicts is true if the line has a quantity or a net weight that is not the sum.
func (f *totalFinder) contradicts(t totalLine) bool {
	differs := func(place int) bool { return t.figures[place] > 0 && !f.agrees(t.of, place, t.figures[place]) }
	witness := f.columns[fieldAt(firstWitness)]
	return (differs(countFigure) && f.columns[quantity].counts()) || (differs(firstWitness) && witness.has(net))
}

// isLikePending reports whether a name shares a word with that of the last pending line, and not with its load's.
func (f *totalFinder) isLikePending(name string, load row) bool {
	if len(f.pending) == 0 {
		return false
	}
	last := f.pending[len(f.pending)-1]
	others := words.Split(f.row(last.line).cell(item).Text)
	own := words.Split(load.cell(item).Text + " " + f.row(last.from).cell(item).Text)
	return slices.ContainsFunc(words.Split(name), func(word string) bool {
		return slices.Contains(others, word) && !slices.Contains(own, word)
	})
}

// mayBeTotal is false for a load that is like the one before.
func (f *totalFinder) mayBeTotal(t totalLine, row row) bool {
	if t.isLikely() {
		return t.isExact || t.certainty > possible || row.label > unlabelled || row.cell(item).Text == ""
	}
	if f.options.sums == onlyLabelled || f.contradicts(t) || slices.ContainsFunc(f.pending, totalLine.isLikely) {
		return false
	}
	return t.of.loads == 1 && t.from == t.line-1 && row.cell(item).Text != f.row(t.from).cell(item).Text
}

// hasOnlyLabel is true for a row with no item, or one that begins with a word for a total.
func hasOnlyLabel(r row) bool {
	name := words.Split(r.cell(item).Text)
	return r.texts <= 1 && (len(name) == 0 || vocabulary[name[0]]&total != 0)
}
