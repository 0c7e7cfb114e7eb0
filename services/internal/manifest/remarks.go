package manifest

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/services/internal/table"
)

// This file reads the text around the table: its titles, its footers and the name of its sheet.

// remarks returns the rows above the header, and those of the last rows that are no loads.
func (r *reading) remarks() []table.Row {
	all := append(slices.Clone(r.titles), table.Row{Cells: []table.Cell{{Text: r.sheet.Name}}})
	for _, row := range r.lastRows {
		isLabel := func(c table.Cell) bool { return labelOf(c.Text) >= aside }
		amount := r.mainColumn()
		if amount == nil || !isFigure(row.At(amount.index)) || slices.ContainsFunc(row.Cells, isLabel) {
			all = append(all, row)
		}
	}
	return all
}

// mention is a unit that a remark names.
type mention struct {
	// unit is nil if the word in its place is not understood.
	unit *unit
	word string
	// sure says that it is given as the unit of the amounts.
	sure bool
}

// companies end a name that KG or MT may follow.
var companies = []string{"co", "gmbh", "ag", "se"}

func mentionsIn(f field, row table.Row) (found []mention) {
	texts := lists.Map(row.Cells, func(c table.Cell) string { return c.Text })
	text := strings.TrimSpace(strings.Join(texts, " "))
	terms, said := termsOf(text), parseHeading(text)
	subject := map[field]sense{weight: weighs | gross | net, volume: holds}[f]
	isAbout, isAboutOther := said.has(subject|unitWord), said.has(money|derived) && !said.has(subject)
	for i := 0; i < len(terms) && !isAboutOther; i++ {
		u, taken := leadingUnit(terms[i:])
		before, isLast := "", i+max(taken, 1) == len(terms)
		if i > 0 {
			before = terms[i-1]
		}
		isAnnounced := vocabulary[before]&(preposition|unitWord|subject) != 0
		isWord := u == nil && !beginsWithDigit(terms[i])
		isInUnitsPlace := isLast && said.has(subject) && said.unit == nil && vocabulary[before]&(preposition|unitWord) != 0
		isBracketed := isLast && strings.HasSuffix(text, ")")
		switch {
		case isWord && isAbout && isUnclear(terms[i]) && !beginsWithDigit(before), isWord && isInUnitsPlace && !isKnown(terms[i]):
			found = append(found, mention{word: terms[i], sure: true})
		case u == nil || u.of != f || slices.Contains(companies, before) || vocabulary[before]&(per|money) != 0:
		case len(strings.Join(terms[i:i+taken], "")) == 1 && !isAnnounced && !isBracketed:
		case beginsWithDigit(before):
			if isAbout && !said.has(derived) {
				found = append(found, mention{unit: u})
			}
		default:
			found = append(found, mention{unit: u, sure: isAnnounced || isAbout || (isLast && (i > 0 || u.name != "t"))})
		}
		i += max(taken, 1) - 1
	}
	return found
}

// takeUnitFromRemarks takes the unit that they give, as in "All weights in lbs". Any other that they name is for a doubt.
func (r *reading) takeUnitFromRemarks(f field) {
	var given []*unit
	for _, row := range r.remarks() {
		for _, m := range mentionsIn(f, row) {
			switch {
			case m.unit == nil:
				r.problemf(f, "row %d gives %q as the unit, which is not clear; name it, as in unit.%s=%s",
					row.Number, m.word, f, r.options.wanted[f].name)
				return
			case m.sure && !slices.Contains(given, m.unit):
				given = append(given, m.unit)
			}
			if m.unit != r.options.wanted[f] {
				r.mentioned[f] = m.unit
			}
		}
	}
	if len(given) == 1 {
		r.units[f] = given[0]
		r.notef("the %s is in %s, as the text around the table says; unit.%[1]s chooses", f, given[0].name)
	}
}

// statement is a total weight that a remark gives, as in "Gross weight: 1,050 kg".
type statement struct {
	// readings has the larger first, where the number can be read in two ways.
	readings []table.Quantity
	unit     *unit
}

var numberInText = regexp.MustCompile(`\b\d(?:[\d.,'’]*\d|[\d ]* \d{3}\b[.,]?\d*)?`)

func (r *reading) statements() (found []statement) {
	for _, row := range r.remarks() {
		caption := ""
		for i, c := range row.Cells {
			rest := c.Text
			for at := numberInText.FindStringIndex(rest); at != nil; at = numberInText.FindStringIndex(rest) {
				number, after := table.Cell{Text: rest[at[0]:at[1]], Kind: c.Kind}, rest[at[1]:]
				s, ok := statementOf(lastSentence(caption+" "+rest[:at[0]]), number, cmp.Or(after, row.At(i+1).Text))
				if ok && !r.isTotalsCell(row, i) {
					found = append(found, s)
				}
				caption, rest = "", after
			}
			if hasValue(c) && rest == c.Text {
				caption = "" // A caption is the one cell before its number.
			}
			caption += " " + rest
		}
	}
	return found
}

var sentenceEnd = regexp.MustCompile(`\p{Ll}{3}[.;] +\p{Lu}`)

func lastSentence(text string) string {
	ends := sentenceEnd.FindAllStringIndex(text, -1)
	if ends == nil {
		return text
	}
	_, size := utf8.DecodeLastRuneInString(text[:ends[len(ends)-1][1]])
	return text[ends[len(ends)-1][1]-size:]
}

// strayWeight returns a weight that a heading or a footer names, as in "Plus 3 pallets: 75 kg", and its row.
func (r *reading) strayWeight() (text string, row int) {
	for _, last := range r.lastRows {
		for _, c := range last.Cells {
			if !slices.Contains(r.passed, last.Number) || parseHeading(c.Text).has(net|per|derived|money) {
				continue
			}
			for _, at := range numberInText.FindAllStringIndex(c.Text, -1) {
				after := termsOf(c.Text[at[1]:])
				u, taken := leadingUnit(after)
				q, ok := figure(table.Cell{Text: c.Text[at[0]:at[1]]}, "")
				if !ok || u == nil || u.of != weight || (taken < len(after) && vocabulary[after[taken]] == pack) {
					continue
				}
				if amount, _ := convert(q.Value, u, r.options.wanted[weight]); !r.isTotal(amount) {
					return excerpt(c.Text, 60), last.Number
				}
			}
		}
	}
	return "", 0
}

// isTotalsCell is true for a cell that the table's own totals account for.
func (r *reading) isTotalsCell(row table.Row, index int) bool {
	if !slices.Contains(r.sums.rows, row.Number) || !r.has(weight) || index >= len(r.all) {
		return false
	}
	isNet := r.all[index].has(net) && isFigure(row.At(index))
	return isNet || isFigure(row.At(r.columns[weight].index))
}

func statementOf(caption string, number table.Cell, after string) (s statement, ok bool) {
	said := parseHeading(caption)
	s.unit, _ = leadingUnit(termsOf(after))
	s.unit = cmp.Or(s.unit, said.unit)
	isWeight := said.has(weighs) || s.unit != nil
	isOther := said.has(notAnAmount|net|holds|per|subtotal) || (s.unit != nil && s.unit.of != weight)
	if !isWeight || !said.has(gross|total) || isOther {
		return s, false
	}
	for _, way := range []table.Decimal{"", table.Point, table.Comma} {
		if q, ok := figure(number, way); ok && q.Value > 0 {
			s.readings = append(s.readings, q)
		}
	}
	return s, len(s.readings) > 0
}
