package manifest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/services/internal/table"
)

// This file reads what a load has besides its goods, amounts, places and dates: its packages, and the columns that are kept.

const (
	keepAll = "all"
	// firstDetail is the place in a row of the first column that is kept.
	firstDetail = fields + witnesses
)

// detailColumn is one that is kept, and the name of its detail.
type detailColumn struct {
	*column
	name string
}

// chooseDetails finds the columns that are to be kept, in their order.
func (l *layout) chooseDetails(o Options) error {
	var named []*column
	for _, header := range o.keep {
		c := l.find(header)
		if header == keepAll {
			continue
		}
		if c == nil {
			const problem = "has %q, which is not all, a letter such as $C, or one of the headers %s"
			return fault.InvalidParameter.At("keep", fmt.Sprintf(problem, excerpt(header, 100), quoted(headersOf(l.all))))
		}
		named = append(named, c)
	}
	for _, c := range l.all {
		name, isExported := strings.CutPrefix(clean(l.top.At(c.index).Text), loadfield.DetailPrefix)
		isLeftOver := slices.Contains(o.keep, keepAll) && c.header != "" && !l.isStored(c) && !c.isOwn
		switch {
		case isExported && l.isExport && o.HasCargoFields:
		case isLeftOver || slices.Contains(named, c):
			name = cmp.Or(c.header, "Column "+table.ColumnLetters(c.index))
		default:
			continue
		}
		if slices.ContainsFunc(l.details, func(other detailColumn) bool { return other.name == name }) {
			name += " (" + table.ColumnLetters(c.index) + ")"
		}
		if err := api.CheckDetail(name, ""); err != nil {
			return fault.InvalidParameter.At("keep", fmt.Sprintf("cannot take the column %s: %v", c.letter(), err))
		}
		l.details = append(l.details, detailColumn{c, name})
	}
	return nil
}

func (l *layout) detailNames() []string {
	return lists.Map(l.details, func(c detailColumn) string { return c.name })
}

// isStored reports whether a column gives one of a load's fields, or the unit of one.
func (l *layout) isStored(c *column) bool {
	if c == l.columns[quantity] {
		return l.countsPackages()
	}
	return slices.Contains(l.columns[:tare], c)
}

// countsPackages is false for a column that is only suspected of being a quantity.
func (l *layout) countsPackages() bool {
	c := l.columns[quantity]
	isMultiplied := func(amount *column) bool { return amount != nil && amount.timesOf == c }
	if c == nil {
		return false
	}
	return l.isExport || l.isChosen[quantity] || c.counts() || c.hasRanges() || slices.ContainsFunc(l.all, isMultiplied)
}

// packages returns a load's quantity. It has none if a row's is not a whole number of things.
func (r *reading) packages(l line) (sum int64, isClear bool) {
	for i, row := range r.rowsOf(l) {
		c := r.cell(row, quantity)
		if isNothing(c) || (i > 0 && (c.Is(table.Continued) || isNothing(row.cell(quantity)))) {
			continue
		}
		n, ok := r.count(c)
		q, _ := figure(c, "")
		isAmount := unitNamed(weight, q.Unit) != nil || unitNamed(volume, q.Unit) != nil
		if !ok || isAmount || n != math.Trunc(n) || float64(sum)+n > api.MaxAmount {
			return 0, false
		}
		sum += int64(n)
	}
	return sum, true
}

// detailsOf reads a load's details, and tells each problem. Of several rows, the first that has one gives it.
func (r *reading) detailsOf(l line, problem func(header string, err error)) api.Details {
	if len(r.details) == 0 {
		return ""
	}
	var details strings.Builder
	rows := lists.Map(r.rowsOf(l), func(row row) row { return row.from(firstDetail) })
	for _, c := range r.details {
		text := ""
		for i, row := range rows {
			text = cmp.Or(text, row.cell(0).Text)
			rows[i] = row.from(1)
		}
		if text == "" {
			continue
		}
		if err := api.CheckDetail(c.name, text); err != nil {
			problem(c.header, err)
			continue
		}
		details.WriteString(string(api.Details("").Plus(c.name, text)))
	}
	problem("", api.Details(details.String()).CheckCount())
	return api.Details(details.String())
}

// noteLeftOut says which loads lack some of their row's customer or quantity.
func (r *reading) noteLeftOut() {
	var uncounted, unnamed []int
	for _, l := range r.lines {
		if r.storesPackages {
			if _, isClear := r.packages(l); !isClear {
				uncounted = append(uncounted, r.number(l))
			}
		}
		if r.stores(customer) {
			c := r.textOf(l, customer)
			if name, _ := r.readText(customer, c); name != c.Text {
				unnamed = append(unnamed, r.number(l))
			}
		}
	}
	if len(uncounted) > 0 {
		r.notef("%s a quantity that is no whole number of things, so it is left out", rowsThat(uncounted, "has", "have"))
	}
	if len(unnamed) > 0 {
		r.notef("%s a customer that is too long or is no text, so it is cut or left out", rowsThat(unnamed, "has", "have"))
	}
}
