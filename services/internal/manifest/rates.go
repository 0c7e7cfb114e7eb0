package manifest

import (
	"iter"
	"slices"
	"strings"

	"github.com/marina-freight/marina/services/internal/table"
)

// Some lists give what one carton has as "@12.5", and what the line has below that: in the same cell, or in the next row.

func isRate(c table.Cell) bool {
	rate, isMarked := strings.CutPrefix(c.Text, "@")
	return isMarked && beginsWithDigit(strings.TrimSpace(rate))
}

// withoutRates puts the line's figure in the place of each rate that has one.
func withoutRates(rows iter.Seq2[table.Row, error]) iter.Seq2[table.Row, error] {
	return func(yield func(table.Row, error) bool) {
		var held table.Row
		for r, err := range rows {
			dropRatesInCells(r)
			switch {
			case held.Cells == nil:
			case hasFiguresFor(held, r):
				r = joinRates(held, r)
			case !yield(held, nil):
				return
			}
			held = table.Row{}
			if slices.ContainsFunc(r.Cells, isRate) {
				held, held.Cells = r, slices.Clone(r.Cells)
			} else if !yield(r, err) {
				return
			}
		}
		if held.Cells != nil {
			yield(held, nil)
		}
	}
}

func dropRatesInCells(r table.Row) {
	for i, c := range r.Cells {
		if !isRate(c) {
			continue
		}
		if _, below, ok := strings.Cut(c.Text, "\n"); ok && isFigure(table.Cell{Text: below}) {
			r.Cells[i].Text = below
		}
	}
}

// hasFiguresFor reports whether a row has a number under each rate, and no text under a text.
func hasFiguresFor(rates, below table.Row) bool {
	for i, c := range rates.Cells {
		under := below.At(i)
		isOwnText := hasValue(c) && hasValue(under) && !isRate(c) && !under.Is(table.Continued)
		if isOwnText || (isRate(c) && !beginsWithDigit(strings.TrimSpace(under.Text))) || labelOf(under.Text) >= summary {
			return false
		}
	}
	return below.Number == rates.Number+1
}

func joinRates(rates, below table.Row) table.Row {
	for i, c := range below.Cells {
		if i == len(rates.Cells) {
			rates.Cells = append(rates.Cells, c)
		} else if hasValue(c) && !c.Is(table.Continued) {
			rates.Cells[i] = c
		}
	}
	return rates
}
