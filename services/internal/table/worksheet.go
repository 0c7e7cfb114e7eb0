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

	"github.com/xuri/excelize/v2"
)

const (
	// longestCell is the bytes of a workbook's text that are kept. The rest is replaced by an ellipsis.
	longestCell = 1000
	// mostShared bounds the memory of a workbook's texts.
	mostShared  = 48 << 20
	mostColumns = 2000
	// longestToken bounds what the XML decoder holds. A cell has at most 32,767 characters.
	longestToken = 1 << 20
)

// tokens reads a part's XML, without the decoder's growing stack of open elements.
type tokens struct {
	part    io.Reader
	decoder *xml.Decoder
	// read counts the bytes since the last token.
	read int
}

func (w *workbook) tokens(part string) (*tokens, error) {
	r, err := w.open(part)
	t := &tokens{part: r}
	t.decoder = xml.NewDecoder(t)
	return t, err
}

func (t *tokens) Read(p []byte) (int, error) {
	if t.read > longestToken {
		return 0, errDamaged
	}
	n, err := t.part.Read(p)
	t.read += n
	return n, err
}

// next returns nil at the end of the part.
func (t *tokens) next() (xml.Token, error) {
	t.read = 0
	token, err := t.decoder.RawToken()
	if errors.Is(err, io.EOF) {
		return nil, nil
	}
	if err != nil {
		return nil, errDamaged
	}
	return token, nil
}

// content is what a cell or a shared string holds.
type content struct {
	text              string
	formula, hasValue bool
}

// content reads up to the end of the element that has begun. It leaves out phonetic guides.
func (t *tokens) content(element string) (c content, err error) {
	var text []byte
	inText, inGuide := false, false
	for {
		token, err := t.next()
		switch token := token.(type) {
		case nil:
			return c, cmp.Or(err, error(errDamaged))
		case xml.StartElement:
			inText = !inGuide && (token.Name.Local == "t" || token.Name.Local == "v")
			inGuide = inGuide || token.Name.Local == "rPh"
			c.formula = c.formula || token.Name.Local == "f"
			c.hasValue = c.hasValue || inText
		case xml.CharData:
			if inText && len(text) <= longestCell {
				text = append(text, token...)
			}
		case xml.EndElement:
			inText = false
			inGuide = inGuide && token.Name.Local != "rPh"
			if token.Name.Local == element {
				c.text = shortened(text)
				return c, nil
			}
		}
	}
}

// escapedCharacter is how a workbook has a character that XML cannot, such as _x000D_.
var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func shortened(raw []byte) string {
	text := string(raw)
	if len(raw) > longestCell {
		text = strings.ToValidUTF8(text[:longestCell], "") + "…"
	}
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter.ReplaceAllStringFunc(text, func(escaped string) string {
		code, _ := strconv.ParseUint(escaped[2:6], 16, 16) // The pattern has matched.
		return string(rune(code))
	})
}

// sharedStrings is a workbook's texts, in chunks so that it grows without being copied.
type sharedStrings struct {
	chunks []stringChunk
	bytes  int
}

const stringsInChunk = 1024

type stringChunk struct {
	text []byte
	ends []uint32
}

func (s *sharedStrings) add(text string) {
	if len(s.chunks) == 0 || len(s.chunks[len(s.chunks)-1].ends) == stringsInChunk {
		s.chunks = append(s.chunks, stringChunk{})
	}
	last := &s.chunks[len(s.chunks)-1]
	last.text = append(last.text, text...)
	last.ends = append(last.ends, uint32(len(last.text)))
	s.bytes += len(text) + 4
}

func (s *sharedStrings) at(index string) (string, error) {
	n, err := strconv.Atoi(strings.TrimSpace(index))
	if err != nil || n < 0 || n/stringsInChunk >= len(s.chunks) || n%stringsInChunk >= len(s.chunks[n/stringsInChunk].ends) {
		return "", errDamaged
	}
	chunk, i, start := s.chunks[n/stringsInChunk], n%stringsInChunk, uint32(0)
	if i > 0 {
		start = chunk.ends[i-1]
	}
	return string(chunk.text[start:chunk.ends[i]]), nil
}

func (w *workbook) readStrings(part string) error {
	if w.parts[part] == nil || len(w.strings.chunks) > 0 {
		return nil
	}
	t, err := w.tokens(part)
	if err != nil {
		return err
	}
	for w.strings.bytes <= mostShared {
		token, err := t.next()
		if token == nil {
			return err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
			c, err := t.content("si")
			if err != nil {
				return err
			}
			w.strings.add(c.text)
		}
	}
	return TooLargeError("it is a workbook with over 48 MB of different texts")
}

func (w *workbook) rows(part string) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		t, err := w.tokens(part)
		for row := (Row{}); err == nil; {
			row, err = w.nextRow(t, row.Number+1)
			if err == nil && !row.empty() && !yield(row, nil) {
				return
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(Row{}, err)
		}
	}
}

// nextRow returns io.EOF after the last. A row or a cell that does not say where it is follows the one before.
func (w *workbook) nextRow(t *tokens, number int) (Row, error) {
	row, column := Row{Number: number}, 0
	for {
		token, err := t.next()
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
			place := attribute(token, "r")
			if n, err := strconv.Atoi(place); token.Name.Local == "row" && err == nil {
				row.Number = n
			}
			if token.Name.Local != "c" {
				continue
			}
			column++
			if n, err := excelize.ColumnNameToNumber(strings.TrimRight(place, "0123456789")); place != "" && err == nil {
				column = n
			}
			cell, err := w.cell(t, token)
			if err != nil {
				return row, err
			}
			row.set(column-1, cell)
		}
	}
}

func (r *Row) set(column int, cell Cell) {
	if cell.Text == "" || column < 0 || column >= mostColumns {
		return
	}
	r.Cells = append(r.Cells, make([]Cell, max(column+1-len(r.Cells), 0))...)
	r.Cells[column] = cell
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (w *workbook) cell(t *tokens, start xml.StartElement) (Cell, error) {
	kind := attribute(start, "t")
	style, _ := strconv.Atoi(attribute(start, "s")) // With none it has the first.
	c, err := t.content("c")
	switch {
	case err != nil:
		return Cell{}, err
	case c.formula && (!c.hasValue || (c.text == "" && kind != "str")):
		return Cell{"a formula with no stored value", Failed}, nil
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
		return Cell{c.text, Failed}, nil
	case "d":
		day, _, _ := strings.Cut(c.text, "T")
		return Cell{day, Date}, nil
	case "str", "inlineStr":
		return Cell{Text: unescape(c.text)}, nil
	}
	return w.number(c.text, style), nil
}
