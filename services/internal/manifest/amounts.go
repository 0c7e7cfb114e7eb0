package manifest

import (
	"cmp"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

// This file chooses the columns of the weight and the volume: by their headers, unless the figures show another.

const (
	// mostCandidates and mostNumeric bound the work of comparing columns.
	mostCandidates = 10
	mostNumeric    = 40
)

// chooser has the columns that may give one amount.
type chooser struct {
	*layout
	options Options
	f       field
	numeric []*column
	// candidates has the likeliest first.
	candidates []*column
}

func (l *layout) findAmounts(o Options) {
	numeric := slices.DeleteFunc(slices.Clone(l.all), func(c *column) bool { return !c.isNumeric() })
	for _, f := range amounts {
		ch := chooser{layout: l, options: o, f: f, numeric: numeric[:min(len(numeric), mostNumeric)]}
		ch.findCandidates()
		ch.findProducts()
		ch.relatePairs()
		if l.isOpen(o, f) && len(ch.candidates) > 0 {
			ch.choose()
		} else if l.has(f) {
			l.rivals[f] = ch.candidates[1:]
		}
		l.findUnitColumn(o, f)
	}
	l.findTare(o)
}

// isVague is true for a header such as "Gross" or "Tariff/kg", which may as well be money.
func (ch *chooser) isVague(c *column) bool {
	return !c.has(weighs|holds) && ((c.unit == nil && c.cellUnit == nil) || (c.perUnit && c.unknown))
}

// score is lower for a likelier column.
func (ch *chooser) score(c *column) int {
	rank := min(c.rank(ch.f), c.own.rank(ch.f))
	switch {
	case c.unit != nil && c.unit.of != ch.f, c.has(notAnAmount) && c.rank(ch.f) == noMatch, isFigure(ch.top.At(c.index)):
		return 2 * noMatch
	case rank == noMatch && !c.has(weighs|holds):
		rank = ch.rankByCells(c)
	case rank < bySense && (c.per != 0 || ch.isVague(c)):
		rank = bySense
	}
	// Of headers that differ in their unit alone, the tenant's wins.
	if c.unit != nil && c.unit == ch.options.wanted[ch.f] {
		return 2 * rank
	}
	return 2*rank + 1
}

// rankByCells is for a column whose header says nothing.
func (ch *chooser) rankByCells(c *column) int {
	if c.cellUnit != nil && c.cellUnit.of == ch.f && 2*c.bare <= c.numeric {
		return byCells
	}
	rank := noMatch
	for _, step := range []int{-1, 1} {
		i := c.index + step
		for i >= 0 && i < len(ch.all) && ch.all[i].isNumeric() && (i-c.index)*step < 4 {
			i += step
		}
		switch {
		case i < 0 || i >= len(ch.all) || !ch.all[i].hasOnlyUnitsOf(ch.f) || c.cellUnit != nil || c.has(numbered):
		case i == c.index+step && !c.counts():
			return byCells
		case i == c.index+step || (!c.counts() && !c.countsUp()):
			rank = nearUnits
		}
	}
	return rank
}

func (ch *chooser) findCandidates() {
	all := ch.where(func(c *column) bool {
		score := ch.score(c)
		return score < 2*bySense || (score < 2*noMatch && c.isNumeric() && !ch.isFarFetched(c))
	})
	all = slices.DeleteFunc(all, ch.isMoney)
	slices.SortStableFunc(all, func(a, b *column) int { return ch.score(a) - ch.score(b) })
	// A column with no number gives way to one that has some, and one that only its cells suggest to any other.
	if slices.ContainsFunc(all, (*column).isNumeric) {
		all = slices.DeleteFunc(all, func(c *column) bool { return c.numeric == 0 })
	}
	if len(all) > 0 && (ch.score(all[0]) < 2*byCells && !ch.isVague(all[0]) || ch.has(ch.f)) {
		all = slices.DeleteFunc(all, func(c *column) bool {
			return (ch.score(c) >= 2*byCells && c.cellUnit == nil && (c.counts() || !c.unknown)) || (c.perUnit && ch.isVague(c))
		})
	}
	if ch.has(ch.f) {
		all = slices.Insert(all, 0, ch.columns[ch.f])
	}
	ch.candidates = all[:min(len(all), mostCandidates)]
}

// isFarFetched is true for litres under an unknown header beside a weight, which are more often the size of a bottle.
func (ch *chooser) isFarFetched(c *column) bool {
	u := c.knownUnit()
	isSmall := u == nil || u.size < units["ft3"].size
	return ch.f == volume && ch.has(weight) && ch.columns[weight].has(weighs) && !c.has(holds) && isSmall
}

// isMoney is true for a vague column that has a currency, or that tax is added to or gives.
func (ch *chooser) isMoney(c *column) bool {
	if !ch.isVague(c) {
		return false
	}
	hasWeight := slices.ContainsFunc(ch.numeric, func(other *column) bool { return !ch.isVague(other) && other.unit != nil })
	for _, added := range ch.numeric {
		mayBeTax := added.has(tax|money) || (hasWeight && added.unknown && added.unit == nil && !added.has(packaging))
		for _, other := range ch.numeric {
			if mayBeTax && ch.isVague(other) && (isSum(c, added, other) || isSum(other, added, c)) {
				return true
			}
		}
	}
	return c.isMoney || c.has(money)
}

// findProducts finds the columns that are a count times another. The one is for a whole line, and the other for a piece.
func (ch *chooser) findProducts() {
	for _, known := range slices.Clone(ch.candidates) {
		for _, count := range ch.numeric {
			for _, other := range ch.numeric {
				if !count.has(money|weighs|gross|net) && !count.isMoney && count.unit == nil {
					ch.relateProduct(count, known, other)
				}
			}
		}
	}
}

func (ch *chooser) relateProduct(count, known, other *column) {
	isCandidate := slices.Contains(ch.candidates, other)
	if !isCandidate && (!ch.isFree(other) || other.has(notAnAmount) || other.isMoney || other.unit != nil || other.counts()) {
		return
	}
	// A weight times something unknown may be a price, and so may something unknown that gives a weight.
	switch {
	case (isCandidate || count.counts() || known.per != 0) && isProduct(count, known, other):
		if !isCandidate {
			ch.candidates = append(ch.candidates, other)
		}
		known.timesOf, other.forLine = count, count.per == 0 && other.per == 0
		other.borrowedUnit, known.borrowedUnit = known.knownUnit(), other.knownUnit()
	case !isCandidate && count.per == 0 && known.per == 0 && isProduct(count, other, known):
		known.forLine = known.forLine || slices.ContainsFunc(other.numbers, func(n float64) bool { return n > 0 && n != 1 })
	}
}

// relatePairs lets a net and a gross share what is known of one of them.
func (ch *chooser) relatePairs() {
	for _, c := range ch.candidates {
		c.forLine = c.per == 0 && (c.forLine || c.has(total))
		if c.per != 0 && c.timesOf == nil {
			c.timesOf = ch.countFor(ch.options, c.per)
		}
	}
	for _, a := range ch.candidates {
		for _, b := range ch.candidates {
			ch.relatePair(a, b)
		}
	}
}

func (ch *chooser) relatePair(heavier, lighter *column) {
	named := heavier.has(gross) && lighter.has(net)
	c := compare(heavier, nil, lighter, nil)
	if c.aLittleLarger() || (named && c.smaller == 0 && c.most < 2*aLittle && !lighter.isForPiece()) {
		for _, pair := range [][2]*column{{heavier, lighter}, {lighter, heavier}} {
			to, from := pair[0], pair[1]
			to.borrowedUnit = cmp.Or(to.borrowedUnit, from.knownUnit())
			if !to.forLine && !to.isForPiece() {
				to.forLine, to.timesOf, to.per = from.forLine, from.timesOf, from.per
			}
		}
		return
	}
	if !named || c.larger > 0 || heavier.isForPiece() {
		return
	}
	// A gross that is less than the net is that of one package.
	for _, count := range ch.numeric {
		if count.counts() && compare(heavier, count, lighter, nil).aLittleLarger() {
			heavier.timesOf, heavier.borrowedUnit = count, lighter.knownUnit()
		}
	}
}

// isForPiece reports whether the header or the figures say that the numbers are not those of whole lines.
func (c *column) isForPiece() bool { return c.per != 0 || c.timesOf != nil }

// outweighs reports whether the figures and the headers show that one column is the amount rather than another.
func (ch *chooser) outweighs(a, b *column) bool {
	c := compareLines(a, b)
	switch {
	case a == b, a.has(net) && !b.has(net) && !a.has(gross), ch.isVague(a) && !ch.isVague(b) && !b.has(net) && !a.forLine:
		return false
	case b.timesOf != nil && !a.isForPiece() && isProduct(b.timesOf, b, a):
		return true
	case a.timesOf != nil && !b.isForPiece() && isProduct(a.timesOf, a, b), b.has(gross) && !a.has(gross):
		return false
	case a.has(gross) && b.has(net):
		return c.smaller == 0 || c.heavier
	}
	return c.aLittleLarger() || (c.alwaysLarger() && (a.has(gross) || b.has(net)) && c.most < 2*aLittle)
}

func (ch *chooser) choose() {
	first := ch.candidates[0]
	best := first
	equals := slices.DeleteFunc(slices.Clone(ch.candidates), func(c *column) bool { return ch.score(c) > ch.score(first) })
	if ch.score(first) >= 2*bySense {
		// The headers say little, so the heaviest is the one that cannot be too light.
		for _, c := range equals {
			if compareLines(c, best).heavier && !ch.outweighs(best, c) {
				best = c
			}
		}
	}
	for range ch.candidates {
		if i := slices.IndexFunc(ch.candidates, func(c *column) bool { return ch.outweighs(c, best) }); i >= 0 {
			best = ch.candidates[i]
		}
	}
	isUnexplained := func(c *column) bool { return c != best && !ch.explains(best, c) }
	if ch.score(first) < 2*bySense && slices.Contains(equals, best) && slices.ContainsFunc(equals, isUnexplained) {
		ch.tied[ch.f], ch.rivals[ch.f] = true, ch.candidates
		return
	}
	ch.columns[ch.f] = best
	ch.rivals[ch.f] = slices.DeleteFunc(slices.Clone(ch.candidates), func(c *column) bool { return c == best })
	ch.doubtChoice(best, equals)
}

// explains reports whether it is clear what another column is beside the amount: its net, its tare, a piece, or the same.
func (ch *chooser) explains(amount, other *column) bool {
	isTare := func(rest *column) bool { return isSum(rest, other, amount) }
	explained := func(c *column) bool { return c == amount || ch.outweighs(amount, c) || compareLines(amount, c).equal() }
	isPieceOf := func(c *column) bool {
		return other.timesOf != nil && explained(c) && isProduct(other.timesOf, other, c)
	}
	return explained(other) || slices.ContainsFunc(ch.candidates, isTare) || slices.ContainsFunc(ch.candidates, isPieceOf)
}

// doubtChoice asks if another column may be the amount: one that is heavier, or one that is as little understood.
func (ch *chooser) doubtChoice(best *column, equals []*column) {
	// One or two rows are too few for the figures alone.
	isByChance := ch.score(ch.candidates[0]) >= 2*byCells && best.cellUnit == nil && len(best.values()) < 3
	others := ch.where(func(c *column) bool {
		if ch.countToGross(c, best) != nil {
			return true
		}
		if best.has(weighs) && best.has(gross) && best.unit != nil && ch.isVague(c) && c.unknown && c.has(gross|net) {
			return false // It is a gross or a net of something else.
		}
		if slices.Contains(ch.candidates, c) {
			isEqual := slices.Contains(equals, c) && (best.unknown || c.unknown)
			return isByChance || ((compareLines(c, best).heavier || isEqual) && !ch.explains(best, c))
		}
		return ch.mayBeGross(c, best) && compare(c, nil, best, nil).aLittleLarger()
	})
	if len(others) == 0 {
		return
	}
	parameter := "column." + ch.f.String()
	d := ch.doubtf(parameter, ch.f, "the %s could also be in %s", ch.f, quoted(headersOf(others)))
	d.answer(false, parameter, ch.nameOf(best))
	for _, c := range others[:min(len(others), mostAnswers-1)] {
		if count := ch.countToGross(c, best); count != nil {
			d.answer(false, parameter, ch.nameOf(c), "weight_per", string(perPiece), "column.quantity", ch.nameOf(count))
		} else {
			d.answer(false, parameter, ch.nameOf(c))
		}
	}
}

// mayBeGross is true for numbers under a header that is not understood, near a weight that is not called gross.
func (ch *chooser) mayBeGross(c, best *column) bool {
	isUnknown := c.senses&^total == 0 && c.unit == nil && !c.isMoney
	isNear := best.has(net) || c.adjoins(best)
	return ch.f == weight && c.isNumeric() && !best.has(gross) && ((isUnknown && isNear) || slices.Contains(ch.candidates, c))
}

// countToGross returns a count that makes a column a little larger than the weight, as it would the gross of one package.
func (ch *chooser) countToGross(c, best *column) *column {
	if !ch.mayBeGross(c, best) || c.has(net) || c.timesOf != nil || compareLines(c, best).alwaysLarger() {
		return nil
	}
	for _, count := range ch.numeric {
		isCount := count != c && count != best && (count.counts() || ch.mayCount(count))
		if isCount && compare(c, count, best, best.timesOf).aLittleLarger() {
			return count
		}
	}
	return nil
}

func headersOf(columns []*column) []string {
	return lists.Map(columns, func(c *column) string { return cmp.Or(c.header, c.letter()) })
}
