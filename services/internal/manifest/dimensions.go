package manifest

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/marina-freight/marina/services/internal/table"
)

// This file works out a volume from three dimensions.

const sidePattern = `(\d[\d.,]*) *([^\d\sxX×*х]{0,6})`

// threeSides has each number, and the unit after it.
var threeSides = regexp.MustCompile(`^` + sidePattern + `\s*[xX×*х]\s*` + sidePattern + `\s*[xX×*х]\s*` + sidePattern + `$`)

// lengthUnit returns the unit of length that the header names, or nil.
func (c *column) lengthUnit() *unit {
	terms := termsOf(strings.Join(c.parts, " "))
	for i, term := range slices.Backward(terms) {
		if u := lengths[term]; u != nil && (term != "in" || i == len(terms)-1) {
			return u
		}
	}
	return nil
}

// findDimensions comes before the volume, since "Measurement" may head either.
func (l *layout) findDimensions(o Options) {
	if l.isExport {
		return
	}
	isSides := func(cell table.Cell) bool { return threeSides.MatchString(cell.Text) }
	if l.isOpen(o, dimensions) && !l.has(length) {
		// The size of the goods themselves, such as a plank's, is not that of their package.
		all := l.where(func(c *column) bool {
			return c.mostly(isSides) && (c.senses&^(measure|preposition) == 0 || c.has(size|holds|pack))
		})
		l.columns[dimensions] = cmp.Or(all[max(len(all)-1, 0):]...)
	}
	for i := 0; i+len(sides) <= len(l.all) && !l.has(dimensions); i++ {
		three := l.all[i : i+len(sides)]
		if l.areSides(three) && l.isOpen(o, length) && l.isOpen(o, width) && l.isOpen(o, height) {
			copy(l.columns[length:], three)
		}
	}
	if last := cmp.Or(l.columns[dimensions], l.columns[height]); last != nil && l.isOpen(o, lengthUnit) {
		isUnit := func(c *column) bool { return c.index == last.index+1 && c.hasOnlyUnitsOf(length) }
		l.columns[lengthUnit] = cmp.Or(l.where(isUnit)...)
	}
}

// areSides is true for numbers under words or initials for the three dimensions, or under one unit of length.
func (l *layout) areSides(three []*column) bool {
	var senses sense
	initials, inUnit := "", 0
	for _, c := range three {
		if !c.isNumeric() || !l.isFree(c) || len(c.parts) == 0 || c.has(weighs|count|money) {
			return false
		}
		senses |= c.senses
		if terms := termsOf(c.parts[len(c.parts)-1]); len(terms) > 0 {
			initials += terms[0]
		}
		if u := c.lengthUnit(); u != nil && u == three[0].lengthUnit() {
			inUnit++
		}
	}
	named := senses&(long|wide|high) == long|wide|high
	return named || slices.Contains([]string{"lwh", "lbh", "wdh", "whd", "hwd", "lhw", "wlh"}, initials) || inUnit == len(three)
}

func (l *layout) sideColumns() []*column {
	if l.has(dimensions) {
		return slices.Repeat([]*column{l.columns[dimensions]}, len(sides))
	}
	return l.columns[length : height+1]
}

// givesSides reports whether the rows have three dimensions and their unit, and the tenant a unit for the volume.
func (l *layout) givesSides(o Options) bool {
	hasUnit := o.given[length] != nil || l.gives(o, lengthUnit) || slices.ContainsFunc(l.sideColumns(), func(c *column) bool {
		return c != nil && (c.lengthUnit() != nil || c.mostly(func(cell table.Cell) bool { return namesLength(cell.Text) }))
	})
	return l.hasThreeSides(o) && o.wanted[volume] != nil && (hasUnit || namesLength(o.values[dimensions]))
}

func (l *layout) hasThreeSides(o Options) bool {
	return l.gives(o, dimensions) || (l.gives(o, length) && l.gives(o, width) && l.gives(o, height))
}

func namesLength(text string) bool {
	return sideUnit(strings.TrimLeft(text[strings.LastIndexAny(text, "0123456789")+1:], " ")) != nil
}

func sideUnit(text string) *unit {
	if text == `"` {
		return lengths["in"]
	}
	return unitNamed(length, text)
}

// settleSides finds the unit of each dimension, if they are to give the volume.
func (r *reading) settleSides() {
	if _, chosen := r.options.columns[volume]; r.has(volume) || r.tied[volume] || chosen || !r.hasThreeSides(r.options) {
		return
	}
	if !r.givesSides(r.options) {
		if r.options.wanted[volume] != nil {
			r.notef("the dimensions have no unit, so they give no volume; name it, as in unit.length=cm")
		}
		return
	}
	var shared *unit
	for _, c := range r.sideColumns() {
		if c != nil {
			shared = cmp.Or(c.lengthUnit(), shared)
		}
	}
	for i, c := range r.sideColumns() {
		r.units[sides[i]] = cmp.Or(r.options.given[length], shared)
		if c != nil {
			r.units[sides[i]] = cmp.Or(r.options.given[length], c.lengthUnit(), shared)
		}
	}
	r.fromSides = true
}

// litresOfSides returns zero for a row with no dimensions.
func (r *reading) litresOfSides(row row) (float64, error) {
	cells := []table.Cell{r.cell(row, length), r.cell(row, width), r.cell(row, height)}
	if all := r.cell(row, dimensions); !isNothing(all) {
		parts := threeSides.FindStringSubmatch(all.Text)
		if parts == nil {
			return 0, fmt.Errorf("%q is not three lengths", excerpt(all.Text, 40))
		}
		for i := range cells {
			cells[i] = table.Cell{Text: parts[1+2*i] + " " + cmp.Or(parts[2+2*i], parts[6]), Marks: all.Marks}
		}
	}
	litres := 1.0
	for i, c := range cells {
		if isNothing(c) || c.Is(table.Continued) {
			return 0, nil
		}
		q, ok := figure(c, cmp.Or(r.options.decimal, r.decimals.settled[sides[i]]))
		u := cmp.Or(sideUnit(q.Unit), unitNamed(length, r.cell(row, lengthUnit).Text), r.units[sides[i]])
		if !ok || u == nil || q.Value < 0 || (q.Unit != "" && sideUnit(q.Unit) == nil) {
			return 0, fmt.Errorf("%q is not a length", excerpt(c.Text, 40))
		}
		if u.size > 1 && q.Value >= 1000 && strings.ContainsAny(c.Text, ".,") && c.Kind == table.Text {
			q.Value /= 1000 // No package is 1,200 metres long.
		}
		litres *= q.Value * u.size
	}
	return litres, nil
}
