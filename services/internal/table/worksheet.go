package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"iter"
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
