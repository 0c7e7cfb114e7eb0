package manifest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/services/internal/table"
)

// This file finds the unit of an amount, wherever the file names it.

func (c *column) isBareUnit() bool { return slices.Contains(bareUnits, c.name) }

func (c *column) hasOnlyUnitsOf(f field) bool {
	isOther := func(cell table.Cell) bool { return !isNothing(cell) && unitNamed(f, cell.Text) == nil }
	return c.filled > 0 && !slices.ContainsFunc(c.cells, isOther)
}

// countsThings is true for a word in a unit's place that is known to be no weight or volume of the amount, such as "pcs".
func countsThings(word string) bool {
	name := essence(word)
	return isPlaceholder(word) || vocabulary[name]&(piece|pack|unitWord|measure|wholeLine) != 0 || units[name] != nil
}

// findUnitColumn looks for a column that has the amount's unit in each row.
func (l *layout) findUnitColumn(o Options, f field) {
	amount := l.columns[f]
	if amount == nil || !l.isOpen(o, f.unitField()) {
		return
	}
	distance := func(c *column) int { return max(2*(c.index-amount.index)-1, 2*(amount.index-c.index)) }
	texts := l.where(func(c *column) bool { return !c.isNumeric() })
	slices.SortFunc(texts, func(a, b *column) int { return distance(a) - distance(b) })
	for _, c := range texts {
		switch l.judgeUnitColumn(f, c) {
		case sure:
			l.columns[f.unitField()], l.unsureUnits[f] = c, nil
			return
		case probable:
			l.unsureUnits[f] = c
			return
		case possible:
			l.unsureUnits[f] = cmp.Or(l.unsureUnits[f], c)
		}
	}
}

// judgeUnitColumn says how surely a column of texts has an amount's unit.
func (l *layout) judgeUnitColumn(f field, c *column) certainty {
	amount := l.columns[f]
	between := l.all[min(c.index, amount.index)+1 : max(c.index, amount.index)]
	isNear := len(between) == 0 || l.adjoinsRival(f, c)
	isInReach := !slices.ContainsFunc(between, func(other *column) bool { return !other.isNumeric() })
	isUnit := func(cell table.Cell) bool { return unitNamed(f, cell.Text) != nil || isUnclear(cell.Text) }
	isStrange := func(cell table.Cell) bool { return !isUnit(cell) && !countsThings(cell.Text) }
	isCaptioned, follows := c.isBareUnit() || c.has(unitWord), c.index == amount.index+1
	followsWeights := follows || (c.index > 0 && slices.Contains(l.rivals[f], l.all[c.index-1]))
	mayBeOfCount := !followsWeights && l.isBesideCount(c)
	hasUnits := slices.ContainsFunc(c.cells, isUnit) && (isCaptioned || !c.mostly(isStrange) || c.mostly(isUnit))
	hasStrange := slices.ContainsFunc(c.cells, isStrange)
	switch {
	case follows && c.isBareUnit():
		return sure
	case amount.unit != nil:
		return unlikely
	case hasUnits && (isCaptioned || isNear) && mayBeOfCount:
		return probable
	case hasUnits && (isCaptioned || isNear), hasStrange && c.isBareUnit() && c.name != "unit" && isNear && !mayBeOfCount:
		return sure
	case c.mostly(isUnit), hasStrange && f == weight && (c.isBareUnit() || (isInReach && c.looksLikeUnits())):
		return possible
	}
	return unlikely
}

// looksLikeUnits is true for the same word in each row, short or in lower case, under a header that is not understood.
func (c *column) looksLikeUnits() bool {
	word := c.cells[0].Text
	isShort := utf8.RuneCountInString(word) <= 3 || word == strings.ToLower(word)
	differs := func(cell table.Cell) bool { return cell.Text != word && cell.Text != "" }
	return c.senses == 0 && c.filled > 1 && isShort && !strings.ContainsAny(word, " 0123456789") &&
		!slices.ContainsFunc(c.cells, differs)
}

// isBesideCount reports whether a column may have the unit of a quantity or a price.
func (l *layout) isBesideCount(c *column) bool {
	return slices.ContainsFunc(l.all, func(other *column) bool {
		return c.adjoins(other) && other.isNumeric() && (other.counts() || other.has(money))
	})
}

func (l *layout) adjoinsRival(f field, c *column) bool {
	return slices.ContainsFunc(l.rivals[f], c.adjoins)
}

func (c *column) adjoins(other *column) bool {
	return other.index == c.index-1 || other.index == c.index+1
}

// settleUnit finds the unit of the amounts that name none: the client's, the header's, a related column's, or a title's.
func (r *reading) settleUnit(f field) {
	c, wanted := r.columns[f], r.options.wanted[f]
	r.rowUnits[f] = r.gatherUnits(f)
	switch {
	case r.options.given[f] != nil || c == nil:
		r.units[f] = r.options.given[f]
	case wanted == nil:
		r.units[f] = cmp.Or(c.unit, r.rowUnits[f].first) // Nothing is converted, so the others must name the same.
	case c.unclear || (c.unit != nil && c.unit.of != f):
		r.problemf(f, "the unit of this column is not clear; name it, as in unit.%s=%s", f, wanted.name)
	case c.unit != nil:
		r.units[f] = c.unit
	case !r.rowUnits[f].bare:
	case c.borrowedUnit != nil && c.borrowedUnit.of == f:
		r.units[f] = c.borrowedUnit
	default:
		r.takeUnitFromRemarks(f)
	}
}

// rowUnits is what the rows say of an amount's unit, in its cell or beside it.
type rowUnits struct {
	// first is the first that one names, and only is that if most name it and none another.
	first, only *unit
	// bare says that some name none.
	bare bool
}

func (r *reading) gatherUnits(f field) (found rowUnits) {
	named, bare, isMixed := 0, 0, false
	for _, l := range r.lines {
		row := r.rows[l.first]
		q, ok := r.decimals.value(f, row.cell(f))
		if !ok || q.Value == 0 || row.label >= aside {
			continue // A cell that is no number has its problem later.
		}
		if u, err := r.ownUnit(f, q, row); u != nil {
			named, found.first = named+1, cmp.Or(found.first, u)
			isMixed = isMixed || u != found.first
		} else if err == nil {
			bare++
		}
	}
	if found.bare = bare > 0; named >= bare && !isMixed {
		found.only = found.first
	}
	return found
}

// doubtUnit asks if amounts are taken to be in the tenant's unit, and something speaks against that.
func (r *reading) doubtUnit(f field) {
	c, wanted := r.columns[f], r.options.wanted[f]
	if c == nil || wanted == nil || r.options.given[f] != nil {
		return
	}
	isScaled := slices.ContainsFunc(c.cells, func(cell table.Cell) bool { return cell.Is(table.Scaled) })
	if !r.rowUnits[f].bare || (r.units[f] != nil && (!isScaled || r.units[f].size >= 1000)) || !r.gatherUnits(f).bare {
		return
	}
	parameter, likely := "unit."+f.String(), r.mentioned[f]
	mayBeOther := func(cell table.Cell) bool {
		u := unitNamed(f, cell.Text)
		return u != cmp.Or(r.units[f], wanted) && (u != nil || !countsThings(cell.Text))
	}
	if other := r.unsureUnits[f]; other != nil && slices.ContainsFunc(other.cells, mayBeOther) {
		d := r.doubtf(parameter, f, "%q may have the unit of the %s, or of something else", r.nameOf(other), f)
		d.answer(true, parameter, wanted.name)
		d.answer(false, "column."+f.unitField().String(), r.nameOf(other))
		return
	}
	var why string
	switch first := r.rowUnits[f].first; {
	case isScaled:
		why = "the cells show smaller numbers than they hold"
	case likely != nil:
		why = "the file also speaks of " + likely.name
	case first != nil && first != wanted:
		why, likely = "others are in "+first.name, first
	case c.unknown || c.header == "" || (c.rank(f) == noMatch && !c.forLine):
		why = "their header is not understood"
	default:
		return
	}
	taken := cmp.Or(r.units[f], wanted)
	d := r.doubtf(parameter, f, "amounts that name no unit are taken to be in %s, but %s", taken.name, why)
	usual := map[field][]*unit{weight: {units["kg"], units["t"], units["lb"]}, volume: {units["m3"], units["l"], units["ft3"]}}
	for _, u := range lists.Distinct(append([]*unit{taken, cmp.Or(likely, taken)}, usual[f]...)) {
		d.answer(u == taken, parameter, u.name)
	}
}

// ownUnit returns the unit in an amount's cell, or else in its row's cell for that. It is nil if there is neither.
func (r *reading) ownUnit(f field, q table.Quantity, row row) (*unit, error) {
	isGiven := r.options.given[f] != nil
	if q.Unit != "" {
		u := unitNamed(f, q.Unit)
		if u == nil && (!isGiven || !isUnclear(q.Unit)) {
			problem := fmt.Sprintf("%q is not a number, or a number and a unit of %s", excerpt(r.cell(row, f).Text, 40), f)
			return nil, unknownUnit(f, q.Unit, problem)
		}
		return u, nil
	}
	beside := r.cell(row, f.unitField()).Text
	if u := unitNamed(f, beside); u != nil || beside == "" || isGiven {
		return u, nil
	}
	if !isUnclear(beside) && r.mayBeOtherUnit(f, beside) {
		return nil, nil
	}
	problem := fmt.Sprintf("%q is not a unit of %s; unit.%[2]s says what it stands for", excerpt(beside, 40), f)
	return nil, unknownUnit(f, beside, problem)
}

// mayBeOtherUnit reports whether a word in the column of units can be passed over, as that of something else.
func (r *reading) mayBeOtherUnit(f field, word string) bool {
	c := r.columns[f.unitField()]
	if c == nil || c.rankAs(f.unitField()) != noMatch {
		return false
	}
	isHarmless := r.options.wanted[f] == nil || (r.has(f) && r.columns[f].unit != nil)
	return countsThings(word) || isHarmless
}

func unknownUnit(f field, name, otherwise string) error {
	if isUnclear(name) {
		return fmt.Errorf("%q has several sizes; say which with unit.%s", name, f)
	}
	return errors.New(otherwise)
}
