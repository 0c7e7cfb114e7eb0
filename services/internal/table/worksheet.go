package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"iter"
	"regexp"
	"strconv"
	"strings"
)

const mostColumns = 2000

// worksheet is one reading of a sheet's rows.
type worksheet struct {
	*workbook
	xml  *tokens
	sums sums
}

func (w *workbook) rows(part string) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		merges, err := w.mergesOf(part)
		sheet, merged := worksheet{workbook: w, sums: sums{}}, merger{merges, map[int32]openMerge{}}
		if err == nil {
			sheet.xml, err = w.tokens(part)
		}
		for row := (Row{}); err == nil; {
			row, err = sheet.nextRow(row.Number + 1)
			if err != nil || row.empty() {
				continue
			}
			merged.fill(&row)
			if !yield(row, nil) {
				return
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(Row{}, err)
		}
	}
}

// nextRow returns io.EOF after the last. A row or a cell that does not say where it is follows the one before.
func (w worksheet) nextRow(number int) (Row, error) {
	row, column := Row{Number: number}, -1
	for {
		token, err := w.xml.next()
		switch token := token.(type) {
		case nil:
			return row, cmp.Or(err, error(errDamaged))
		case xml.EndElement:
			if token.Name.Local == "row" {
				return row, nil
			}
			if token.Name.Local == "worksheet" {
				return row, io.EOF
			}
		case xml.StartElement:
			if token.Name.Local == "row" {
				row.begin(token)
			}
			if token.Name.Local != "c" {
				continue
			}
			column++
			if named, ok := ColumnIndex(strings.TrimRight(attribute(token, "r"), "0123456789")); ok {
				column = named
			}
			cell, err := w.cell(token, column)
			if err != nil {
				return row, err
			}
			row.set(column, cell)
		}
	}
}

func (r *Row) begin(element xml.StartElement) {
	if n, err := strconv.Atoi(attribute(element, "r")); err == nil {
		r.Number = n
	}
	hidden := attribute(element, "hidden")
	r.Hidden = hidden == "1" || hidden == "true" || attribute(element, "ht") == "0"
}

func (r *Row) set(column int, cell Cell) {
	if cell.Text == "" || column < 0 || column >= mostColumns {
		return
	}
	r.Cells = append(r.Cells, make([]Cell, max(column+1-len(r.Cells), 0))...)
	r.Cells[column] = cell
}

func (w worksheet) cell(start xml.StartElement, column int) (Cell, error) {
	kind := attribute(start, "t")
	style, _ := strconv.Atoi(attribute(start, "s")) // With none it has the first.
	c, err := w.xml.content("c")
	if err != nil {
		return Cell{}, err
	}
	cell, err := w.value(c, kind, style)
	if c.formula.present && w.sums.addsColumn(c.formula, column) {
		cell.Marks |= Sum
	}
	return cell, err
}

func (w *workbook) value(c content, kind string, style int) (Cell, error) {
	switch {
	case c.formula.present && (!c.hasValue || (c.text == "" && kind != "str")):
		return Cell{Text: "a formula with no stored value", Kind: Failed}, nil
	case c.text == "":
		return Cell{}, nil
	}
	switch kind {
	case "s":
		text, err := w.strings.at(c.text)
		return Cell{Text: unescape(text)}, err
	case "b":
		return Cell{Text: strings.ToUpper(strconv.FormatBool(c.text != "0"))}, nil
	case "e":
		return Cell{Text: c.text, Kind: Failed}, nil
	case "d":
		day, _, _ := strings.Cut(c.text, "T")
		return Cell{Text: day, Kind: Date}, nil
	case "str", "inlineStr":
		return Cell{Text: unescape(c.text)}, nil
	}
	return w.number(c.text, style), nil
}

var (
	sumFunction = regexp.MustCompile(`(?i)\b(SUM|SUBTOTAL|AGGREGATE|SUMIFS?)\(`)
	// cellReference has the sheet, if it names one, and the column.
	cellReference = regexp.MustCompile(`(!?)\$?\b([A-Z]{1,3})\$?\d+\b`)
	addition      = regexp.MustCompile(`^\+?\$?[A-Z]{1,3}\$?\d+( *\+ *\$?[A-Z]{1,3}\$?\d+)+$`)
)

// formula is a cell's, if it has one.
type formula struct {
	present bool
	text    string
	// shared, unless empty, names a formula that only the first of its cells spells out.
	shared string
}

func formulaOf(element xml.StartElement) formula {
	return formula{present: true, shared: attribute(element, "si")}
}

// mostSharedSums bounds the memory of sums.
const mostSharedSums = 100_000

// sums has the shared formulas of a sheet that add up a column.
type sums map[string]bool

// addsColumn reports whether a formula adds up cells of its own column. One that adds across its row gives no total.
func (shared sums) addsColumn(f formula, column int) bool {
	if f.text == "" {
		return shared[f.shared]
	}
	if !strings.ContainsAny(f.text, "(+") || (!sumFunction.MatchString(f.text) && !addition.MatchString(f.text)) {
		return false
	}
	references := cellReference.FindAllStringSubmatch(f.text, -1)
	for _, reference := range references {
		if other, _ := ColumnIndex(reference[2]); other != column || reference[1] != "" {
			return false
		}
	}
	// A table's row of totals names its column in brackets.
	adds := len(references) > 0 || (strings.Contains(f.text, "[") && !strings.ContainsAny(f.text, "@#"))
	if adds && f.shared != "" && len(shared) < mostSharedSums {
		shared[f.shared] = true
	}
	return adds
}
