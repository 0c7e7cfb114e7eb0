package table

import (
	"archive/zip"
	"bufio"
	_ "embed"
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
	"time"

	"github.com/klauspost/compress/flate"
)

// WriteCSV writes rows so that a spreadsheet opens them unchanged, and Open reads them back.
func WriteCSV(to io.Writer, header []Cell, rows iter.Seq2[[]Cell, error]) error {
	if _, err := io.WriteString(to, "\ufeff"); err != nil { // Excel needs it to know UTF-8.
		return err
	}
	w := csv.NewWriter(to)
	w.UseCRLF = true
	if err := w.Write(fieldsOf(header)); err != nil {
		return err
	}
	for cells, err := range rows {
		if err != nil {
			return err
		}
		if err := w.Write(fieldsOf(cells)); err != nil {
			return err
		}
	}
	w.Flush()
	return w.Error()
}

func fieldsOf(cells []Cell) []string {
	fields := make([]string, len(cells))
	for i, c := range cells {
		whole, decimals, _ := strings.Cut(c.Text, ".")
		switch {
		case c.Kind == Text:
			fields[i] = escapeText(c.Text)
		case c.Kind == Number && len(decimals) == 3 && len(whole) <= 3:
			fields[i] = c.Text + "0" // 1.234 could be taken for thousands.
		default:
			fields[i] = c.Text
		}
	}
	return fields
}

const (
	schemas        = "http://schemas.openxmlformats.org/"
	spreadsheet    = `xmlns="` + schemas + `spreadsheetml/2006/main"`
	relationTypes  = schemas + "officeDocument/2006/relationships"
	relationsStart = `<Relationships xmlns="` + schemas + `package/2006/relationships">`
	mediaTypes     = "application/vnd.openxmlformats-officedocument.spreadsheetml."

	// These are the places of the styles in styles.xml.
	textStyle, longNumberStyle, dateStyle, headerStyle = 1, 2, 3, 4

	sheetStart = `<worksheet ` + spreadsheet + `><sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>` +
		`<sheetFormatPr defaultColWidth="20" defaultRowHeight="15"/><sheetData>`
	sheetEnd = `</sheetData></worksheet>`
)

//go:embed styles.xml
var stylesXML string

// workbookWriter writes a workbook as its rows come. Excelize's own needs a temporary file, or the whole in memory.
type workbookWriter struct {
	archive *zip.Writer
	// out is the part that is being written. It keeps the first error.
	out         *bufio.Writer
	sheets, row int
}

// WriteXLSX writes rows as a workbook. Those that one sheet cannot hold go on in another.
func WriteXLSX(to io.Writer, name string, header []Cell, rows iter.Seq2[[]Cell, error]) error {
	w := &workbookWriter{archive: zip.NewWriter(to), out: bufio.NewWriter(io.Discard)}
	w.archive.RegisterCompressor(zip.Deflate, func(to io.Writer) (io.WriteCloser, error) { return flate.NewWriter(to, 2) })
	if err := w.beginSheet(header); err != nil {
		return err
	}
	for cells, err := range rows {
		if err == nil && w.row == rowsInSheet {
			w.write(sheetEnd)
			err = w.beginSheet(header)
		}
		if err != nil {
			return err
		}
		if err := w.writeRow(cells); err != nil {
			return err
		}
	}
	w.write(sheetEnd)
	return w.finish(name)
}

func (w *workbookWriter) write(texts ...string) {
	for _, text := range texts {
		_, _ = w.out.WriteString(text)
	}
}

func (w *workbookWriter) beginPart(name, content string) error {
	if err := w.out.Flush(); err != nil {
		return err
	}
	part, err := w.archive.Create(name)
	if err != nil {
		return err
	}
	w.out.Reset(part)
	w.write(xml.Header, content)
	return nil
}

func (w *workbookWriter) beginSheet(header []Cell) error {
	w.sheets++
	w.row = 0
	if err := w.beginPart(fmt.Sprintf("xl/worksheets/sheet%d.xml", w.sheets), sheetStart); err != nil {
		return err
	}
	return w.writeRow(header)
}

func (w *workbookWriter) writeRow(cells []Cell) error {
	w.row++
	number := strconv.Itoa(w.row)
	w.write(`<row r="`, number, `">`)
	for i, c := range cells {
		if c.Text != "" {
			w.write(`<c r="`, ColumnLetters(i), number, `"`)
			w.finishCell(c)
		}
	}
	_, err := w.out.WriteString("</row>")
	return err
}

// serialZero makes the count of days right from March 1900, after the leap day that Excel believes in.
var serialZero = time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)

func (w *workbookWriter) finishCell(c Cell) {
	var day time.Time
	if c.Kind == Date {
		day, _ = time.Parse(time.DateOnly, c.Text) // What is no date is written as text.
	}
	switch {
	case c.Kind == Number && len(c.Text) > 11 && !strings.Contains(c.Text, "."):
		w.write(styled(longNumberStyle), "><v>", c.Text, "</v></c>") // It would be shown with an exponent.
	case c.Kind == Number:
		w.write("><v>", c.Text, "</v></c>")
	case day.Year() > 1900 && day.Year() < 9000:
		w.write(styled(dateStyle), "><v>", fmt.Sprint((day.Unix()-serialZero.Unix())/86400), "</v></c>")
	default:
		style := textStyle
		if w.row == 1 {
			style = headerStyle
		}
		w.write(styled(style), ` t="inlineStr"><is><t xml:space="preserve">`)
		_ = xml.EscapeText(w.out, []byte(strings.ReplaceAll(escapeInWorkbook(c.Text), "_x", "_x005F_x")))
		w.write("</t></is></c>")
	}
}

func styled(style int) string { return ` s="` + strconv.Itoa(style) + `"` }

// finish writes the parts that list the sheets.
func (w *workbookWriter) finish(name string) error {
	var sheets, relations, types string
	for n := 1; n <= w.sheets; n++ {
		title := name
		if n > 1 {
			title = fmt.Sprint(name, " ", n)
		}
		sheets += fmt.Sprintf(`<sheet name=%q sheetId="%d" r:id="s%[2]d"/>`, title, n)
		relations += relation(fmt.Sprint("s", n), "worksheet", fmt.Sprintf("worksheets/sheet%d.xml", n))
		types += override(fmt.Sprintf("worksheets/sheet%d.xml", n), "worksheet")
	}
	for _, part := range [][2]string{
		{"xl/styles.xml", stylesXML},
		{"xl/workbook.xml", `<workbook ` + spreadsheet + ` xmlns:r="` + relationTypes + `">` +
			`<bookViews><workbookView/></bookViews><sheets>` + sheets + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", relationsStart + relations + relation("y", "styles", "styles.xml") + `</Relationships>`},
		{"_rels/.rels", relationsStart + relation("w", "officeDocument", "xl/workbook.xml") + `</Relationships>`},
		{"[Content_Types].xml", `<Types xmlns="` + schemas + `package/2006/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/>` +
			override("workbook.xml", "sheet.main") + override("styles.xml", "styles") + types + `</Types>`},
	} {
		if err := w.beginPart(part[0], part[1]); err != nil {
			return err
		}
	}
	if err := w.out.Flush(); err != nil {
		return err
	}
	return w.archive.Close()
}

func relation(id, kind, target string) string {
	return fmt.Sprintf(`<Relationship Id=%q Type="%s/%s" Target=%q/>`, id, relationTypes, kind, target)
}

func override(part, kind string) string {
	return fmt.Sprintf(`<Override PartName="/xl/%s" ContentType="%s%s+xml"/>`, part, mediaTypes, kind)
}
