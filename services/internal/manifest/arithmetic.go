package manifest

import "math"

// This file has the relations between columns of numbers. A row in which one of them has none says nothing.

// aLittle is the most that packaging is taken to add, where the headers do not say which weight is the gross.
const aLittle = 1.5

// rounding is how far a column's numbers may be from those that they were rounded from.
func (c *column) rounding() float64 { return 0.5 / math.Pow10(c.decimals) }

// holdsFor reports whether a relation is true in half of the rows that say something. The others may be totals.
func holdsFor(rows int, test func(i int) (says, holds bool)) bool {
	balance, held := 0, false
	for i := 0; i < rows && balance > -5; i++ {
		switch says, holds := test(i); {
		case says && holds:
			balance, held = balance+1, true
		case says:
			balance--
		}
	}
	return held && balance >= 0
}

// isProduct reports whether a count times one column gives another.
func isProduct(count, each, whole *column) bool {
	if count == each || count == whole || each == whole {
		return false
	}
	scale := ratio(each.knownUnit(), whole.knownUnit())
	return holdsFor(len(whole.numbers), func(i int) (bool, bool) {
		n, one, all := count.numbers[i], each.numbers[i], whole.numbers[i]
		slack := min(n*each.rounding()*scale+whole.rounding(), all/50)
		return n > 0 && n != 1 && one > 0 && all > 0, math.Abs(n*one*scale-all) <= slack
	})
}

// isSum reports whether two columns add up to a third.
func isSum(a, b, sum *column) bool {
	return a != b && a != sum && b != sum && holdsFor(len(sum.numbers), func(i int) (bool, bool) {
		return a.numbers[i] > 0 && b.numbers[i] > 0 && sum.numbers[i] > 0,
			math.Abs(a.numbers[i]+b.numbers[i]-sum.numbers[i]) <= 2*sum.rounding()
	})
}

// comparison is how one column's numbers stand to another's, in the same unit.
type comparison struct {
	// larger and smaller count the rows, and most is the highest ratio in any.
	larger, smaller, rows int
	most                  float64
	// heavier says that it has the larger sum.
	heavier bool
}

// compare takes each column times its count, unless that is nil.
func compare(a, timesA, b, timesB *column) (c comparison) {
	scale, slack := ratio(a.knownUnit(), b.knownUnit()), 1e-9
	if scale != 1 {
		slack = a.rounding()*scale + b.rounding() // One may be the other, converted.
	}
	excess := 0.0
	for i := range a.numbers {
		x, y := a.line(timesA, i)*scale, b.line(timesB, i)
		if !(x > 0 && y > 0) {
			continue
		}
		c.rows++
		c.most = max(c.most, x/y)
		if math.Abs(x-y) <= slack {
			continue
		}
		excess += x - y
		if x > y {
			c.larger++
		} else {
			c.smaller++
		}
	}
	c.heavier = excess > 0
	return c
}

func (c *column) line(times *column, i int) float64 {
	if times == nil {
		return c.numbers[i]
	}
	return c.numbers[i] * times.numbers[i]
}

func (c comparison) alwaysLarger() bool { return c.larger > 0 && c.smaller == 0 }

func (c comparison) aLittleLarger() bool { return c.alwaysLarger() && c.most <= aLittle }

func (c comparison) equal() bool { return c.rows > 0 && c.larger+c.smaller == 0 }

// compareLines compares what two columns give for whole lines.
func compareLines(a, b *column) comparison { return compare(a, a.timesOf, b, b.timesOf) }
