package manifest

import (
	"math"
	"slices"
)

// This file tells totals from loads. It goes through the lines with two ledgers. In one, each row that only may be
// a total is a load, and in the other it is a total. The next sure total shows which is right, or else the client must.

// sums is what the totals of a sheet are, and what they show.
type sums struct {
	totals []totalLine
	// rows has their numbers.
	rows []int
	// basis says for each amount whether they add it up as that of a line or of a piece.
	basis [fields]choice
	// all is the tally of the loads.
	all tally
}

// totalLine is a line that is, or may be, the total of those from one index up to another.
type totalLine struct {
	line, from, to int
	row            row
	figures        figures
	// of is the tally of those, and agrees says that it is their sum.
	of     tally
	agrees bool
	// isExact says that it need not have been rounded to a whole number for that.
	isExact   bool
	certainty certainty
}

func (t totalLine) isLikely() bool { return t.certainty > unlikely }

// ledger has the tallies that a total may be the sum of.
type ledger struct {
	all, run tally
	// marks has all as it was at earlier totals, for a total of several.
	marks []mark
}

type mark struct {
	all  tally
	line int
}

// mostMarks is how many subtotals one total may join, unless it is that of everything.
const mostMarks = 200

type totalFinder struct {
	*reading
	// asLoads and asTotals differ in how they take the pending lines.
	asLoads, asTotals ledger
	pending           []totalLine
	// lastLoad is the last line that has an amount and no label.
	lastLoad int
}

func (r *reading) findTotals() {
	f := &totalFinder{reading: r}
	for i, l := range r.lines {
		if row := r.rows[l.first]; row.label < aside && !row.is(isCaption) && isFigure(row.cell(r.main())) {
			f.lastLoad = i
		}
	}
	for i := range r.lines {
		f.take(i)
	}
	f.settlePending()
	r.sums.all = f.asLoads.all
	f.findLeadingTotal()
	slices.SortFunc(r.sums.totals, func(a, b totalLine) int { return a.line - b.line })
	f.lookAhead()
	for _, t := range r.sums.totals {
		r.sums.rows = append(r.sums.rows, r.number(r.lines[t.line]))
		f.learnBasis(t)
	}
	if len(r.sums.rows) > 0 {
		r.notef("%s", rowsThat(r.sums.rows, "has totals, and is not a load", "have totals, and are not loads"))
	}
}

func (f *totalFinder) row(line int) row { return f.rows[f.lines[line].first] }

func (f *totalFinder) take(i int) {
	row, t := f.row(i), totalLine{line: i, to: i, row: f.row(i), figures: f.figuresOf(f.lines[i])}
	isSum, confirmsPending := f.match(&t, f.asLoads, row), false
	if len(f.pending) > 0 && (!isSum || t.of.loads == 1 || t.from > f.pending[0].line) {
		other := t
		matches, run := f.match(&other, f.asTotals, row), f.asTotals.run
		confirmsPending = matches && (run.loads == 0 || other.from == run.from || isLabelled(row))
		if confirmsPending {
			t, isSum = other, true
		}
	}
	if isSum {
		t.certainty = f.certainty(t, row)
	}
	switch {
	case isSum && t.certainty == sure, !isSum && f.saysTotal(row, t):
		f.accept(t, isSum, confirmsPending)
	case !isSum && f.isAside(i, row):
		f.lines[i].role = textRow
	case isSum && f.mayBeTotal(t, row):
		if !confirmsPending {
			f.asTotals, f.pending = f.asLoads, nil
		}
		f.asTotals.run, f.asTotals.marks = tally{}, nil
		f.pending = append(f.pending, t)
		f.asLoads.add(f.reading, t, row)
	default:
		f.asLoads.add(f.reading, t, row)
		if len(f.pending) > 0 {
			f.asTotals.add(f.reading, t, row)
		}
	}
}

func (l *ledger) add(r *reading, t totalLine, row row) {
	if t.figures[weightFigure]+t.figures[volumeFigure] != 0 {
		l.all.add(t.line, t.figures, row.filled, placeOf(r.main()))
		l.run.add(t.line, t.figures, row.filled, placeOf(r.main()))
	}
}

func isLabelled(r row) bool { return r.label >= aside || r.is(hasSum) }

// keyFigure is the one by which a line is compared: its amount, or else the first number that it has.
func (f *totalFinder) keyFigure(t totalLine) int {
	if place := placeOf(f.main()); t.figures[place] > 0 {
		return place
	}
	return max(slices.IndexFunc(t.figures[:], func(n float64) bool { return n > 0 }), 0)
}

// match finds the loads that a line is the sum of, and reports whether there are any.
func (f *totalFinder) match(t *totalLine, l ledger, row row) bool {
	key := f.keyFigure(*t)
	stated := t.figures[key]
	isSum := func(of tally) bool {
		place := key
		if key < countFigure && !f.agrees(of, key, stated) {
			place++
		}
		if t.agrees = f.agrees(of, place, stated); t.agrees {
			t.of, t.from, t.isExact = of, of.from, math.Abs(of.sum[place]-stated) <= f.rounding(of, place)
		}
		return t.agrees
	}
	if stated == 0 || isSum(l.run) || isSum(l.all) {
		return t.agrees
	}
	saysSo := row.label > unlabelled || row.is(hasSum) || (f.has(item) && row.cell(item).Text == "")
	for i := len(l.marks) - 1; i >= max(len(l.marks)-mostMarks, 0) && (saysSo || l.run.loads == 0); i-- {
		if isSum(l.all.since(l.marks[i].all, l.marks[i].line)) {
			return true
		}
	}
	if isLabelled(row) && f.matchEnd(t, l.run, isSum) {
		return true
	}
	isLastWord := t.line >= f.lastLoad && row.label == mentionsTotal && hasOnlyLabel(row) && hasOnlyTotals(row, mentionsTotal)
	mayBeOff := saysSo && (row.label != mentionsTotal || isLastWord)
	for _, of := range []tally{l.run, l.all} {
		if mayBeOff && of.loads > 0 && math.Abs(of.sum[key]-stated) <= roughly*of.sum[key] {
			t.of, t.from = of, of.from
			return true
		}
	}
	return false
}

// matchEnd tries the last loads of a run, since a group of one may have no subtotal.
func (f *totalFinder) matchEnd(t *totalLine, run tally, isSum func(tally) bool) bool {
	var end tally
	for i := t.line - 1; i > max(run.from, t.line-1000) && run.loads > 0; i-- {
		end.add(i, f.figuresOf(f.lines[i]), f.row(i).filled, placeOf(f.main()))
		end.from = i
		if end.loads > 1 && isSum(end) {
			return true
		}
	}
	return false
}

// accept takes a line for a total, and decides on those that were pending.
func (f *totalFinder) accept(t totalLine, isSum, confirmsPending bool) {
	switch {
	case confirmsPending:
		f.promote()
	case isSum && len(f.pending) > 0 && t.from > f.pending[0].line:
		f.settlePending() // It says nothing of them.
	case !isSum:
		f.settlePending()
		t.of = f.asLoads.run
		key := f.keyFigure(t)
		if t.of.loads == 0 || math.Abs(f.asLoads.all.sum[key]-t.figures[key]) < math.Abs(t.of.sum[key]-t.figures[key]) {
			t.of = f.asLoads.all
		}
		t.from = t.of.from
	}
	f.pending = nil
	f.record(t)
	f.asLoads.run = tally{}
	f.asLoads.marks = append(f.asLoads.marks[max(len(f.asLoads.marks)-mostMarks, 0):], mark{f.asLoads.all, t.line})
}

func (f *totalFinder) record(t totalLine) {
	f.lines[t.line].role = totalRow
	f.sums.totals = append(f.sums.totals, t)
}

func (f *totalFinder) promote() {
	for _, t := range f.pending {
		f.record(t)
	}
	f.asLoads, f.pending = f.asTotals, nil
}

// settlePending decides on the lines that no sure total has shown to be loads or totals.
func (f *totalFinder) settlePending() {
	var rows []int
	probables := 0
	for _, t := range f.pending {
		rows = append(rows, int(f.row(t.line).number))
		if t.certainty == probable {
			probables++
		}
	}
	if !slices.ContainsFunc(f.pending, totalLine.isLikely) {
		f.pending = nil
		return
	}
	last := f.pending[len(f.pending)-1]
	row, endsRun := f.row(last.line), f.asTotals.run.loads == 0
	isOnlyLast := endsRun && len(f.pending) == 1 && last.of.loads == 1 && hasOnlyLabel(row)
	switch {
	case f.options.sums == skipThem, probables > 1, probables == 1 && endsRun, isOnlyLast && row.texts == 0:
		f.promote()
	case f.options.sums == "" && isOnlyLast:
		f.doubtSums(rows, true)
		f.promote()
	case f.options.sums == "":
		f.doubtSums(rows, false)
	}
	f.pending = nil
}

func (f *totalFinder) doubtSums(rows []int, skipped bool) {
	how := map[bool]string{false: "a load", true: "a total"}[skipped]
	d := f.doubtf("sums", f.main(), "%s the sum of the rows above, and may be a total or a load; it is read as %s",
		rowsThat(rows, "has", "each have"), how)
	d.answer(!skipped, "sums", string(readThem))
	d.answer(skipped, "sums", string(skipThem))
}

// findLeadingTotal looks at a first row that has the sum of all the others.
func (f *totalFinder) findLeadingTotal() {
	all, place := f.sums.all, placeOf(f.main())
	if all.loads < 3 || math.Abs(2*all.first[place]-all.sum[place]) > roughly*all.sum[place] {
		return
	}
	t := totalLine{line: all.from, row: f.row(all.from), from: all.from, to: len(f.lines), figures: all.first}
	for i := t.line + 1; i < len(f.lines); i++ {
		if v := f.figuresOf(f.lines[i]); f.lines[i].role == load && v[place] != 0 {
			t.of.add(i, v, f.row(i).filled, place)
		}
	}
	t.from, t.agrees = t.of.from, f.agrees(t.of, place, t.figures[place])
	if t.agrees && f.certainty(t, f.row(t.line)) >= probable {
		f.record(t)
		f.sums.all = t.of
	}
}

// lookAhead gives a total that is not the sum of the loads above it those below: up to the next total, or all.
func (f *totalFinder) lookAhead() {
	const mostTries = 3
	wide := 0
	for i := range f.sums.totals {
		t, next := &f.sums.totals[i], len(f.lines)
		if i+1 < len(f.sums.totals) {
			next = f.sums.totals[i+1].line
		}
		if t.agrees || t.figures[placeOf(f.main())] == 0 {
			continue
		}
		if f.tryBelow(t, next) {
			continue
		}
		if wide++; wide <= mostTries && !f.tryBelow(t, len(f.lines)) && t.of.loads == 0 {
			t.of, t.from, t.to = f.sums.all, t.line, len(f.lines)
		}
	}
}

func (f *totalFinder) tryBelow(t *totalLine, end int) bool {
	var below tally
	for i := t.line + 1; i < end; i++ {
		if f.lines[i].role == load {
			below.add(i, f.figuresOf(f.lines[i]), f.row(i).filled, placeOf(f.main()))
		}
	}
	if t.agrees = f.basisOf(below, f.main(), t.figures[placeOf(f.main())]) != ""; t.agrees {
		t.of, t.from, t.to = below, t.line, end
	}
	return t.agrees
}

// learnBasis notes whether a total shows its amounts to be those of lines or of pieces. With all quantities one it does not.
func (f *totalFinder) learnBasis(t totalLine) {
	for _, amount := range amounts {
		place := placeOf(amount)
		if basis := f.basisOf(t.of, amount, t.figures[place]); basis != "" && t.of.sum[place] != t.of.sum[place+1] {
			f.sums.basis[amount] = basis
		}
	}
}
