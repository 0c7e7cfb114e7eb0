package manifest

import (
	"cmp"
	"math"
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/services/internal/table"
)

// This file sets the weight of the loads beside the total that the file gives.

// learnFromStatements takes the unit and the basis of the weights from a total that agrees with them.
func (r *reading) learnFromStatements(statements []statement) {
	for _, t := range r.sums.totals {
		row := t.row
		if q, ok := r.decimals.value(weight, row.cell(weight)); ok {
			named, _ := r.ownUnit(weight, q, row)
			r.learnUnit(t.of, q.Value, named)
		}
	}
	for _, s := range statements {
		for _, q := range s.readings {
			r.learnUnit(r.sums.all, q.Value, s.unit)
			if basis := r.basisOf(r.sums.all, weight, q.Value*ratio(s.unit, r.unitOfSums(weight))); basis != "" {
				r.sums.basis[weight] = cmp.Or(r.sums.basis[weight], basis)
			}
		}
	}
}

func (r *reading) learnUnit(of tally, stated float64, u *unit) {
	isOpen := r.units[weight] == nil && r.options.wanted[weight] != nil
	if isOpen && u != nil && r.basisOf(of, weight, stated) != "" && r.rowUnits[weight].first == nil {
		r.units[weight] = u
		r.notef("the weight is in %s, as its total says; unit.weight chooses", u.name)
	}
}

// topTotals returns the totals of weights that no other includes.
func (r *reading) topTotals() (top []totalLine) {
	for _, t := range r.sums.totals {
		addsPieces := r.forPiece[weight] && r.basisOf(t.of, weight, t.figures[weightFigure]) == perLine &&
			t.of.sum[weightFigure] != t.of.sum[weightTimes]
		isInside := len(top) > 0 && t.line < top[len(top)-1].to && t.of.loads < top[len(top)-1].of.loads
		if t.figures[weightFigure] == 0 || addsPieces || isInside {
			continue
		}
		for len(top) > 0 && top[len(top)-1].from >= t.from {
			top = top[:len(top)-1]
		}
		top = append(top, t)
	}
	return top
}

// statedInTable returns the weight that the rows of totals give for all loads, or zero.
func (r *reading) statedInTable() (stated api.Amount) {
	top, covered := r.topTotals(), 0
	for _, t := range top {
		stated += r.statedBy(t)
		covered += t.of.loads
	}
	if len(top) == 0 {
		return 0
	}
	last := top[len(top)-1].row
	if covered < r.sums.all.loads && (last.is(isSubtotal) || last.label < summary) {
		return 0
	}
	return stated
}

func (r *reading) statedBy(t totalLine) api.Amount {
	row := t.row
	amount, _ := convert(r.inColumnsUnit(weight, row), r.unitOfSums(weight), r.options.wanted[weight])
	return amount
}

// isTotal reports whether a weight is that of the loads, but for rounding.
func (r *reading) isTotal(stated api.Amount) bool {
	place, scale := weightFigure, ratio(r.unitOfSums(weight), r.options.wanted[weight])*float64(api.Unit)
	if r.forPiece[weight] {
		place = weightTimes
	}
	roundedUp := float64(len(r.lines) + len(r.sums.totals))
	asWritten := math.Round(float64(stated)/scale*1e3) / 1e3
	return math.Abs(float64(stated-r.total.Weight)) <= r.slack(r.sums.all, place, asWritten)*scale+roundedUp
}

// statedInText returns the statement that agrees with the loads, or else the largest.
func (r *reading) statedInText(statements []statement) (largest api.Amount) {
	amountOf := func(s statement, q table.Quantity) api.Amount {
		amount, _ := convert(q.Value, cmp.Or(s.unit, r.unitOfSums(weight)), r.options.wanted[weight])
		return amount
	}
	var agreeing, sum api.Amount
	for _, s := range statements {
		if i := slices.IndexFunc(s.readings, func(q table.Quantity) bool { return r.isTotal(amountOf(s, q)) }); i >= 0 {
			agreeing = amountOf(s, s.readings[i])
			continue
		}
		largest, sum = max(largest, amountOf(s, s.readings[0])), sum+amountOf(s, s.readings[0])
	}
	if agreeing == 0 && r.isTotal(sum) {
		return sum
	}
	return max(largest, agreeing)
}

func (r *reading) compareStated(statements []statement) {
	if !r.has(weight) {
		return
	}
	r.stated = r.statedInTable()
	inText := r.statedInText(statements)
	if r.stated == 0 || (inText > r.stated && !r.isTotal(inText)) {
		r.stated = inText
	}
	var wrong []int
	for i, t := range r.sums.totals {
		if stated := r.statedBy(t); !t.agrees && stated > 0 && !r.isTotal(stated) && !r.agreesNow(t) {
			wrong = append(wrong, r.sums.rows[i])
		}
	}
	var d *doubt
	stray, strayRow := r.strayWeight()
	switch {
	case r.options.statedWeight == ignoreIt:
		return
	case r.stated != 0 && !r.isTotal(r.stated):
		d = r.doubtf("stated_weight", weight, "the loads weigh %s, and the file says %s", r.total.Weight, r.stated)
	case len(wrong) > 0:
		subject := rowsThat(wrong, "has a total that is", "have totals that are")
		d = r.doubtf("stated_weight", weight, "%s not the sum of the loads above", subject)
	case stray != "" && !r.isTotal(inText):
		d = r.doubtf("stated_weight", weight, "row %d names a weight, and is read as no load: %q", strayRow, stray)
	default:
		return
	}
	d.answer(true, "stated_weight", string(ignoreIt))
}

// agreesNow compares a total again, since the unit of the weights may have been learnt from it.
func (r *reading) agreesNow(t totalLine) bool {
	return r.basisOf(t.of, weight, r.inColumnsUnit(weight, t.row)) != ""
}
