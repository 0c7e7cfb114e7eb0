package manifest

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"html"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/marina-freight/marina/services/internal/table"
)

// cell is one that a test writes. In a workbook, a text that is a number is stored as one.
type cell struct {
	text, format, formula string
	// down and across are how many further cells are merged with it.
	down, across int
}

type sheet struct {
	name   string
	rows   [][]cell
	hidden []int
}

// sheetOf reads rows with / between them and commas between cells. A row that begins with ~ is hidden. A cell may end in
// ^ for each row that it is merged down, > for each column, =FORMULA, or @FORMAT with ¸ for a comma.
func sheetOf(name, text string) sheet {
	s := sheet{name: name}
	for i, line := range strings.Split(text, " / ") {
		line, hidden := strings.CutPrefix(line, "~")
		if hidden {
			s.hidden = append(s.hidden, i)
		}
		var row []cell
		for text := range strings.SplitSeq(line, ",") {
			var c cell
			text, c.format, _ = strings.Cut(strings.ReplaceAll(text, "¸", ","), "@")
			text, c.formula, _ = strings.Cut(text, "=")
			c.text, c.down, c.across = strings.TrimRight(text, "^>"), strings.Count(text, "^"), strings.Count(text, ">")
			row = append(row, c)
		}
		s.rows = append(s.rows, row)
	}
	return s
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func (s sheet) delimited(separator rune, lineEnd string, e encoding.Encoding) string {
	var out strings.Builder
	for _, row := range s.rows {
		var texts []string
		for _, c := range row {
			texts = append(texts, c.text)
		}
		var line strings.Builder
		w := csv.NewWriter(&line)
		w.Comma = separator
		check(w.WriteAll([][]string{texts}))
		out.WriteString(strings.TrimSuffix(line.String(), "\n") + lineEnd)
	}
	encoded, err := e.NewEncoder().String(out.String())
	check(err)
	return encoded
}

func (s sheet) xml(formats *[]string) string {
	var rows, merges strings.Builder
	for y, row := range s.rows {
		fmt.Fprintf(&rows, `<row r="%d" hidden="%t">`, y+1, slices.Contains(s.hidden, y))
		for x, c := range row {
			place := fmt.Sprint(table.ColumnLetters(x), y+1)
			if c.down+c.across > 0 {
				fmt.Fprintf(&merges, `<mergeCell ref="%s:%s%d"/>`, place, table.ColumnLetters(x+c.across), y+1+c.down)
			}
			if !slices.Contains(*formats, c.format) {
				*formats = append(*formats, c.format)
			}
			formula := ""
			if c.formula != "" {
				formula = "<f>" + html.EscapeString(c.formula) + "</f>"
			}
			if _, err := strconv.ParseFloat(c.text, 64); err == nil {
				fmt.Fprintf(&rows, `<c r="%s" s="%d">%s<v>%s</v></c>`, place, slices.Index(*formats, c.format), formula, c.text)
			} else {
				fmt.Fprintf(&rows, `<c r="%s" t="inlineStr"><is><t>%s</t></is></c>`, place, html.EscapeString(c.text))
			}
		}
		rows.WriteString("</row>")
	}
	return "<worksheet><sheetData>" + rows.String() + "</sheetData><mergeCells>" + merges.String() + "</mergeCells></worksheet>"
}

func workbook(sheets ...sheet) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	add := func(name, content string) {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: "xl/" + name})
		check(err)
		_, err = part.Write([]byte(content))
		check(err)
	}
	var names, related, codes, styles string
	var formats []string
	for i, s := range sheets {
		add(fmt.Sprint(i), s.xml(&formats))
		names += fmt.Sprintf(`<sheet name="%s" id="%d"/>`, s.name, i)
		related += fmt.Sprintf(`<Relationship Id="%d" Type="worksheet" Target="%[1]d"/>`, i)
	}
	for i, format := range formats {
		codes += fmt.Sprintf(`<numFmt numFmtId="%d" formatCode="%s"/>`, 200+i, html.EscapeString(format))
		styles += fmt.Sprintf(`<xf numFmtId="%d"/>`, 200+i)
	}
	add("styles", "<styleSheet><numFmts>"+codes+"</numFmts><cellXfs>"+styles+"</cellXfs></styleSheet>")
	add("workbook.xml", "<workbook><sheets>"+names+"</sheets></workbook>")
	add("_rels/workbook.xml.rels", `<Relationships><Relationship Type="styles" Target="styles"/>`+related+"</Relationships>")
	check(archive.Close())
	return out.String()
}
