package manifest

import (
	"cmp"
	"math"

	"github.com/marina-freight/marina/services/internal/table"
)

// figures are the numbers of a line that a total may add up. Amounts are in their column's unit.
type figures [firstWitness + witnesses]float64

// The places in figures. An amount times the quantity follows the amount.
const (
	weightFigure = iota
	weightTimes
	volumeFigure
	volumeTimes
	countFigure
	firstWitness
)

func placeOf(f field) int { return 2 * int(f-weight) }

// fieldAt returns the column that a figure comes from.
func fieldAt(place int) field {
	switch {
	case place >= firstWitness:
		return fields + field(place-firstWitness)
	case place == countFigure:
		return quantity
	}
	return weight + field(place/2)
}

// figuresOf counts a merged cell once, as a spreadsheet does. What is no number counts as nothing.
func (r *reading) figuresOf(l line) (all figures) {
	for i, row := range r.rowsOf(l) {
		count, isCount := r.count(row.cell(quantity))
		if !isCount {
			count = 0
		}
		for place := 0; place < len(all); place++ {
			f := fieldAt(place)
			if place == weightTimes || place == volumeTimes || !r.has(f) {
				continue
			}
			c := row.cell(f)
			switch {
			case c.Is(table.Continued) && (i > 0 || f != r.main()):
			case f == quantity:
				all[place] += count
			case f >= fields:
				q, _ := figure(c, cmp.Or(r.options.decimal, r.decimals.settled[f]))
				all[place] += q.Value
			default:
				amount := r.inColumnsUnit(f, row)
				all[place] += amount
				if inner, _ := r.timesInner(row); f == weight {
					amount *= inner
				}
				all[place+1] += amount * count
			}
		}
	}
	return all
}

func (r *reading) inColumnsUnit(f field, row row) float64 {
	q, ok := r.decimals.value(f, row.cell(f))
	if !ok {
		return 0
	}
	u, err := r.ownUnit(f, q, row)
	if err != nil && q.Unit != "" && !isUnclear(q.Unit) && row.label < summary {
		return 0
	}
	if f == weight && r.has(tare) {
		packaging, _ := r.decimals.value(tare, row.cell(tare))
		q.Value += packaging.Value
	}
	return q.Value * ratio(u, r.unitOfSums(f))
}

// unitOfSums is the unit of a total that names none. It is nil if neither the file nor the tenant has one.
func (r *reading) unitOfSums(f field) *unit {
	return cmp.Or(r.units[f], r.rowUnits[f].only, r.options.wanted[f])
}

// tally adds up some loads.
type tally struct {
	sum   figures
	loads int
	// from is the line of the first, and filled has the columns in which all have something.
	from   int
	filled uint64
	// first is the first one's figures, and varies marks those that are not in the same proportion to the amount in all.
	first  figures
	varies [len(figures{})]bool
}

func (t *tally) add(line int, v figures, filled uint64, amount int) {
	if t.loads == 0 {
		t.from, t.filled, t.first = line, filled, v
	}
	t.loads++
	t.filled &= filled
	for i := range v {
		t.sum[i] += v[i]
		cross := v[i] * t.first[amount]
		t.varies[i] = t.varies[i] || math.Abs(cross-v[amount]*t.first[i]) > 1e-6*cross
	}
}

// since returns the tally of the loads after an earlier one, which began at the same place.
func (t tally) since(earlier tally, from int) tally {
	for i := range t.sum {
		t.sum[i] -= earlier.sum[i]
	}
	t.loads, t.from = t.loads-earlier.loads, from
	return t
}

// roughly is how far a total may be from its sum and still be meant as that.
const roughly = 0.005

// rounding is how far a total may be from a tally's sum because each number was rounded.
func (r *reading) rounding(t tally, place int) float64 {
	rounded := float64(t.loads)
	if place == weightTimes || place == volumeTimes {
		rounded = t.sum[countFigure]
	}
	noise := 1e-9 * t.sum[place]
	if c := r.columns[fieldAt(place)]; c != nil && c.decimals > 0 {
		return (rounded+1)*c.rounding() + noise
	}
	return noise
}

// slack also allows for a total that was rounded to a whole number.
func (r *reading) slack(t tally, place int, stated float64) float64 {
	slack := r.rounding(t, place)
	if stated == math.Trunc(stated) && math.Abs(t.sum[place]-math.Round(t.sum[place])) > 1e-6 {
		slack += 0.5
	}
	return min(slack, roughly*stated)
}

// agrees reports whether a figure is the sum of a tally.
func (r *reading) agrees(t tally, place int, stated float64) bool {
	return stated > 0 && t.loads > 0 && math.Abs(t.sum[place]-stated) <= r.slack(t, place, stated)
}

// basisOf says whether a total adds up amounts as they stand, or times their quantities. It is "" if it does neither.
func (r *reading) basisOf(t tally, f field, stated float64) choice {
	switch {
	case r.agrees(t, placeOf(f), stated):
		return perLine
	case r.agrees(t, placeOf(f)+1, stated):
		return perPiece
	}
	return ""
}
