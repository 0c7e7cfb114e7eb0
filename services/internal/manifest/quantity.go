package manifest

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/marina-freight/marina/services/internal/table"
)

// This file finds out whether an amount is that of a whole line, or must be multiplied by a quantity.

// numbersPacks is true for 1, 2, 3 under a header such as "Box", before the goods.
func (l *layout) numbersPacks(c *column) bool {
	numbers := slices.Compact(c.values())
	for i, n := range numbers {
		if n != float64(i+1) {
			return false
		}
	}
	return len(numbers) > 2 && c.senses == pack && l.has(item) && c.index < l.columns[item].index
}

// isOfOtherPack is true for "Pallet size" beside a quantity of cases.
func (c *column) isOfOtherPack(count *column) bool {
	isOther := func(word string) bool {
		isLike := func(counted string) bool { return counted[0] == word[0] && vocabulary[counted] == pack }
		return vocabulary[word] == pack && !slices.ContainsFunc(count.words, isLike)
	}
	return slices.ContainsFunc(c.words, isOther)
}

// isSerial is true for numbers such as 5501, 5502, 5503.
func (c *column) isSerial() bool {
	numbers := c.values()
	for i, n := range numbers {
		if n != numbers[0]+float64(i) {
			return false
		}
	}
	return len(numbers) > 2 && numbers[0] >= 100
}

// mayCount is true for small whole numbers under a header that is not understood.
func (l *layout) mayCount(c *column) bool {
	isCount := func(n float64) bool { return n >= 0 && n < 100_000 && n == math.Trunc(n) }
	numbersRows := c.countsUp() && (c.index == 0 || !l.has(item) || c.index < l.columns[item].index)
	isUnknown := c.senses&^(total|filler|preposition) == 0 && c.unit == nil && c.cellUnit == nil && !c.isMoney
	hasOther := slices.ContainsFunc(c.values(), func(n float64) bool { return !isCount(n) })
	return isUnknown && !numbersRows && !c.isSerial() && !hasOther
}

// isNetOrGross reports whether a column is a rival of the weight that differs from it by no more than packaging.
func (l *layout) isNetOrGross(c *column) bool {
	if !l.isRival(c) || !l.has(weight) {
		return l.isRival(c)
	}
	lighter, heavier := compareLines(l.columns[weight], c), compareLines(c, l.columns[weight])
	return lighter.equal() || lighter.aLittleLarger() || heavier.aLittleLarger()
}

// countsFor returns the columns that may say how many pieces or packs a line has, those of one kind first.
func (l *layout) countsFor(kind sense) []*column {
	hasNumbers := func(c *column) bool { return c.isNumeric() && !c.hasRanges() && !l.startsRanges(c) }
	counts := l.where(func(c *column) bool { return hasNumbers(c) && c.per == 0 && c.counts() && !l.numbersPacks(c) })
	unknown := l.where(func(c *column) bool { return hasNumbers(c) && !l.isNetOrGross(c) && l.mayCount(c) })
	if !slices.ContainsFunc(counts, func(c *column) bool { return c.has(pack) }) {
		counts = append(counts, l.where((*column).hasRanges)...)
	}
	if len(counts) == 0 {
		counts = unknown
	}
	remoteness := func(c *column) (n int) {
		if (kind&piece != 0) == c.has(pack|numbered) {
			n += 2
		}
		if kind == 0 && !c.hasRanges() && !slices.ContainsFunc(c.numbers, func(n float64) bool { return n > 1 }) {
			n += 4
		}
		if c.hasRanges() && kind == 0 {
			n += 3
		}
		return n
	}
	slices.SortStableFunc(counts, func(a, b *column) int { return remoteness(a) - remoteness(b) })
	return counts
}

func (l *layout) countFor(o Options, kind sense) *column {
	if _, chosen := o.columns[quantity]; chosen {
		return l.columns[quantity]
	}
	return cmp.Or(l.countsFor(kind)...)
}

func (l *layout) findQuantity(o Options) {
	var said column
	for _, c := range []*column{l.columns[volume], l.columns[weight]} {
		if c != nil && c.isForPiece() {
			said = *c
		}
	}
	if l.isOpen(o, quantity) && l.isExport {
		l.columns[quantity] = l.find(quantity.String())
	} else if l.isOpen(o, quantity) {
		l.counts = l.countsFor(said.per)
		l.columns[quantity] = cmp.Or(said.timesOf, cmp.Or(l.counts...))
	}
	if l.isOpen(o, multiplier) && l.has(weight) && l.has(quantity) {
		l.columns[multiplier] = l.innerCount(l.columns[weight], l.columns[quantity])
	}
}

// innerCount returns the column that says how many of an amount's pieces or packs are in each of a quantity, or nil.
func (l *layout) innerCount(amount, outer *column) *column {
	isOfPieces := amount.per&piece != 0 && (outer.has(pack) || outer.hasRanges())
	isOfPacks := amount.per&pack != 0 && outer.has(pack) && amount.isOfOtherPack(outer)
	return cmp.Or(l.where(func(c *column) bool {
		fits := (isOfPieces && c.has(piece|count|unitWord)) || (isOfPacks && !amount.isOfOtherPack(c) && !c.has(piece))
		return fits && c.isNumeric() && c.counts() && c.per != 0
	})...)
}

// count reads a row's quantity. Where 1,200 could be either, it is the whole number.
func (r *reading) count(c table.Cell) (float64, bool) {
	if r.countsRanges {
		return float64(cartonsIn(c)), c.Text != ""
	}
	q, ok := figure(c, cmp.Or(r.options.decimal, r.decimals.settled[quantity]))
	return q.Value, ok && q.Value >= 0
}

// settleBasis decides for each amount whether it is for one piece.
func (r *reading) settleBasis() {
	for _, f := range amounts {
		c := r.columns[f]
		switch chosen := r.options.per[f]; {
		case chosen != "":
			r.forPiece[f] = chosen == perPiece
			if r.forPiece[f] && !r.gives(r.options, quantity) {
				r.problemf(f, "no column was recognised as the quantity; name it with column.quantity=HEADER")
			}
		case c == nil && (f == weight || !r.fromSides):
		case c == nil:
			r.inferBasisOfSides()
		default:
			r.inferBasis(f, c)
		}
	}
}

func (r *reading) inferBasisOfSides() {
	count, sides := r.columns[quantity], r.columns[r.volumeField()]
	isOfOtherPack := count != nil && sides != nil && sides.isOfOtherPack(count)
	r.forPiece[volume] = r.gives(r.options, quantity) && !isOfOtherPack
	if count != nil && (!count.has(pack) || isOfOtherPack) && r.hasSeveral() {
		r.doubtBasis(volume, "the dimensions may be those of the whole line, or of each one that %q counts", r.header(quantity))
	}
}

func (r *reading) inferBasis(f field, c *column) {
	counted := cmp.Or(r.header(quantity), "set.quantity")
	switch shown := r.sums.basis[f]; {
	case r.isExport && !r.isChosen[f]:
	case c.isForPiece() && !r.gives(r.options, quantity):
		r.doubtf(f.String()+"_per", f, "the %s is that of one piece, and no column says how many there are; "+
			"column.quantity names one", f).answer(true, f.String()+"_per", string(perLine))
	case c.isForPiece() && f == weight && r.gives(r.options, multiplier):
		r.forPiece[f] = true
		inner := cmp.Or(r.header(multiplier), "set.multiplier")
		r.notef("the weight is that of one piece, and is multiplied by %q and %q", counted, inner)
	case c.per&piece != 0 && f == weight && shown != perPiece && r.countsDozens():
		r.forPiece[f] = true
		d := r.doubtf("set.multiplier", f, "the weight is that of one piece, and %q may be in dozens", counted)
		d.answer(true, "set.multiplier", "1")
		d.answer(false, "set.multiplier", "12")
	case c.isForPiece() || shown == perPiece:
		r.forPiece[f] = true
		if shown != perPiece && !r.isCountFor(c) && (r.hasSeveral() || len(r.counts) > 1) {
			r.doubtBasis(f, "it is not clear that %q counts what the %s is for", r.header(quantity), f)
		} else if r.hasSeveral() {
			r.notef("the %s is that of one piece, and is multiplied by %q", f, counted)
		}
	case c.forLine || shown == perLine || !r.hasSeveral():
	case f == weight && r.has(quantity) && r.columns[quantity].rangeStart != nil && r.isSharedEvenly():
		r.notef("each weight divides evenly among its cartons, so it is taken for the line's; weight_per=piece multiplies it")
	default:
		r.doubtBasis(f, "the %s may be that of the whole line, or of each one that %q counts", f, counted)
	}
}

// countsDozens looks at the quantity's header and cells, and at those beside it.
func (r *reading) countsDozens() bool {
	isDozen := func(word string) bool { return slices.Contains([]string{"dozen", "dozens", "doz", "dz", "dzn"}, word) }
	hasDozen := func(cell table.Cell) bool { return slices.ContainsFunc(termsOf(cell.Text), isDozen) }
	q := r.columns[quantity]
	return q != nil && slices.ContainsFunc(r.all, func(c *column) bool {
		return (c == q || c.adjoins(q)) && (slices.ContainsFunc(c.words, isDozen) || slices.ContainsFunc(c.cells, hasDozen))
	})
}

// timesInner returns how many pieces each of a row's quantity has.
func (r *reading) timesInner(row row) (float64, bool) {
	if !r.gives(r.options, multiplier) {
		return 1, true
	}
	q, ok := figure(r.cell(row, multiplier), r.options.decimal)
	return q.Value, ok && q.Value > 0
}

// isCountFor reports whether the quantity surely counts the pieces or packs that an amount is for.
func (r *reading) isCountFor(amount *column) bool {
	q := r.columns[quantity]
	if _, chosen := r.options.columns[quantity]; chosen || q == nil || (amount.per == 0 && amount.timesOf == q) {
		return true
	}
	forPack, countsPacks := amount.per&pack != 0, q.has(pack) || q.hasRanges()
	hasInner := slices.ContainsFunc(r.all, func(c *column) bool { return c.counts() && c.per != 0 })
	isAlike := func(c *column) bool { return c != q && c.has(pack) == q.has(pack) && !compare(c, nil, q, nil).equal() }
	switch {
	case slices.ContainsFunc(r.counts, isAlike), forPack && q.has(pack) && amount.isOfOtherPack(q):
		return false
	case len(r.counts) == 1 && !hasInner:
		return !forPack || !q.has(piece)
	}
	return forPack == countsPacks && amount.per != per
}

// hasSeveral reports whether some load has a quantity other than one.
func (r *reading) hasSeveral() bool {
	return r.gives(r.options, quantity) && slices.ContainsFunc(r.lines, func(l line) bool {
		n, ok := r.count(r.cell(r.rows[l.first], quantity))
		return ok && n > 0 && n != 1
	})
}

func (r *reading) doubtBasis(f field, format string, args ...any) {
	parameter := fmt.Sprint(f, "_per")
	d := r.doubtf(parameter, f, format, args...)
	d.answer(!r.forPiece[f], parameter, string(perLine))
	d.answer(r.forPiece[f], parameter, string(perPiece))
	for _, other := range r.counts {
		if other != r.columns[quantity] && len(d.answers) < mostAnswers {
			d.answer(false, parameter, string(perPiece), "column.quantity", r.nameOf(other))
		}
	}
}
