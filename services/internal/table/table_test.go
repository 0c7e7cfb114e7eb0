package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(errs ...error) {
	for _, err := range errs {
		must(0, err)
	}
}

func firstSheet(data []byte, charset string) (rows []Row, err error) {
	file, err := Open(data, charset)
	if err != nil || len(file.Sheets) == 0 {
		return nil, err
	}
	for row, err := range file.Sheets[0].Rows {
		if err != nil {
			return rows, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// shown gives each row as its number and its cells, and then any error. A cell that is no text has its kind before it.
func shown(data []byte, charset string) string {
	rows, err := firstSheet(data, charset)
	var lines []string
	for _, row := range rows {
		var cells []string
		for _, c := range row.Cells {
			cells = append(cells, []string{"", "#", "@", "!"}[c.Kind]+c.Text)
		}
		lines = append(lines, fmt.Sprint(row.Number, ":", strings.Join(cells, "¦")))
	}
	if err != nil {
		lines = append(lines, err.Error())
	}
	return strings.Join(lines, " ")
}

func TestDelimitedText(t *testing.T) {
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		return must(unicode.UTF16(order, mark).NewEncoder().String("a\tb\r\né\t1,5\r\n"))
	}
	const usual = "1:a¦b 2:é¦1,5"
	for text, want := range map[string]string{
		"a;b\né;1,5":                                   usual,
		"\ufeffa|b\ré|1,5\r":                           usual,
		"a, b \r\né, \"1,5\" \r\n\x1a":                 "1:a¦b  2:é¦1,5",
		"sep=:\r\na:b\né:1,5\n":                        usual,
		"a;b\n\xe9;1,5\n":                              usual,
		"é;b\n\xe9;1,5\n":                              "1:é¦b 2:é¦1,5",
		utf16(unicode.LittleEndian, unicode.UseBOM):    usual,
		utf16(unicode.BigEndian, unicode.IgnoreBOM):    usual,
		utf16(unicode.LittleEndian, unicode.IgnoreBOM): usual,

		"\nTitle\n\n,\na,b\n\"c\r\n\r\nd\",e\n \nf,g": "2:Title 5:a¦b 6:c\n\nd¦e 8:f¦g",
		"a,b\n5\" pipe,\"\"\"x\"\"\"":                 `1:a¦b 2:5" pipe¦"x"`,
		"a,b\n=\"007\",'=1+1":                         "1:a¦b 2:007¦=1+1",
		"a,b\nc,\"d\ne,f\n":                           "1:a¦b row 2: a cell begins with a quote, and does not end with one",
		"a,b\n\"Big\" pipe,\"d\"\n":                   "1:a¦b row 2: a cell begins with a quote, and does not end with one",
		"a,b\n" + strings.Repeat(",\"\n\"", 100_000):  "1:a¦b row 2: it has over 256 KiB, or a quote that is not closed",
		"": "",
	} {
		if got := shown([]byte(text), ""); got != want {
			t.Errorf("%.60q:\n got %.200q\nwant %q", text, got, want)
		}
	}
}

func TestACodePageIsNamedOrDoubted(t *testing.T) {
	for _, c := range []struct {
		page     *charmap.Charmap
		name     string
		text     string
		doubtful bool
	}{
		{charmap.Windows1252, "latin1", "Crème brûlée à l’été, 5 m³ – São João Größe £5 Æ 20°C", false},
		{charmap.Windows1251, "cp1251", "Пшеница", true},
		{charmap.Windows1250, "windows-1250", "Łódź", true},
		{charmap.Macintosh, "macintosh", "Côte", true},
		{charmap.Macintosh, "macroman", "Café", true},
		{charmap.CodePage850, "cp850", "Köln", true},
	} {
		data := must(c.page.NewEncoder().Bytes([]byte(c.text + "\tx")))
		guess := must(firstSheet(data, ""))[0].Cells[0].Text
		if got := shown(data, c.name); got != "1:"+c.text+"¦x" || Doubtful(guess) != c.doubtful {
			t.Errorf("%s: got %q, and the guess %q is doubtful: %t", c.text, got, guess, Doubtful(guess))
		}
	}
}

// archive has the parts that are given by name and content.
func archive(parts ...string) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for part := range slices.Chunk(parts, 2) {
		must(io.WriteString(must(w.Create(part[0])), part[1]))
	}
	check(w.Close())
	return out.Bytes()
}

func workbookOf(sheet string) []byte {
	return archive(
		"xl/workbook.xml", `<x:workbook><x:sheets><x:sheet name="a" r:id="1"/></x:sheets></x:workbook>`,
		"xl/_rels/workbook.xml.rels",
		`<Relationships><Relationship Id="1" Type="x/worksheet" Target="/xl/Sheet.xml"/></Relationships>`,
		"xl/sheet.xml", sheet)
}

func TestAWorkbookThatAnotherProgramWrote(t *testing.T) {
	for _, date1904 := range []bool{false, true} {
		f := excelize.NewFile()
		check(f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
		day := time.Date(2026, 4, 3, 23, 0, 0, 0, time.UTC)
		check(f.SetSheetRow("Sheet1", "B3", &[]any{"1.250", 1.25, 14.300000000000001, day, day, 7, 12.5, true, 1e15, "a_x000D_"}))
		for cell, code := range map[string]string{"F3": `[$-407]d\. mmmm`, "G3": "000", "H3": `#,##0.0\ "lb";[Red]-0`} {
			check(f.SetCellStyle("Sheet1", cell, cell, must(f.NewStyle(&excelize.Style{CustomNumFmt: &code}))))
		}
		check(f.SetCellFormula("Sheet1", "A5", "1+1"))
		check(f.SetCellRichText("Sheet1", "B5", []excelize.RichTextRun{{Text: "Oak "}, {Text: "planks"}}))
		const want = "3:¦1.250¦#1.25¦#14.3¦@2026-04-03¦@2026-04-03¦#007¦#12.5 lb¦TRUE¦#1000000000000000¦a\r " +
			"5:!a formula with no stored value¦Oak planks"
		if got := shown(must(f.WriteToBuffer()).Bytes(), ""); got != want {
			t.Errorf("got %q\nwant %q", got, want)
		}
	}
	got := shown(workbookOf(`<x:worksheet><x:row><x:c><x:f>1+1</x:f><x:v>2</x:v></x:c><x:c t="e"><x:v>#REF!</x:v></x:c></x:row>
		<x:row/><x:row><x:c t="inlineStr"><x:is><x:t>東京</x:t><x:rPh><x:t>トウキョウ</x:t></x:rPh></x:is></x:c>
		<x:c t="str"><x:f>""</x:f><x:v></x:v></x:c><x:c t="d"><x:v>2026-04-03T00:00:00</x:v></x:c></x:row></x:worksheet>`), "")
	if want := "1:#2¦!#REF! 3:東京¦¦@2026-04-03"; got != want {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestWhatIsNoTableIsNamed(t *testing.T) {
	encrypted := must(excelize.Encrypt(must(excelize.NewFile().WriteToBuffer()).Bytes(), &excelize.Options{Password: "x"}))
	var huge bytes.Buffer
	w := zip.NewWriter(&huge)
	must(w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 5 << 30}))
	check(w.Close())
	for want, data := range map[string][]byte{
		"a PDF": []byte("%PDF-1.7"), "legacy .xls": []byte(compoundFile + "Workbook"), "encrypted": encrypted,
		"unpacks to over 200 MB": huge.Bytes(), "OpenDocument": archive("content.xml", ""), "ZIP": archive("a.csv", "a,b"),
		"HTML": []byte("<html><table>"), "neither": []byte("\x01\x02\x03\x04\x05\x06\x00\x00"),
		"damaged": workbookOf("")[:100], "cut short": workbookOf("<worksheet><row>"),
		"is damaged": workbookOf("<worksheet>" + strings.Repeat("x", 2<<20) + "</worksheet>"),
	} {
		if got := shown(data, ""); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := strings.Split(`=|'|"|,|;|+|-|@|0|7|.|/|E|a|é|海|⚓|<|&|_x0041_|="|sep=|TRUE|Mar|x y|`+"x\ny|x\ty", "|")
	for range 300 {
		header, rows := []Cell{{Text: "a"}, {Text: "b"}, {Text: "c"}}, make([][]Cell, 1+random.IntN(5))
		for i := range rows {
			text := ""
			for range 1 + random.IntN(5) {
				text += pieces[random.IntN(len(pieces))]
			}
			day := time.Unix(random.Int64N(4e9), 0).UTC().Format(time.DateOnly)
			amount := fmt.Sprint(float64(1+random.IntN(99_999)) / 1000)
			rows[i] = []Cell{{Text: text}, {Text: amount, Kind: Number}, {Text: day, Kind: Date}}
		}
		all := func(yield func([]Cell, error) bool) {
			for _, row := range rows {
				yield(row, nil)
			}
		}
		var text, book bytes.Buffer
		check(WriteCSV(&text, header, all), WriteXLSX(&book, "Loads", header, all))
		byAnother := must(must(excelize.OpenReader(bytes.NewReader(book.Bytes()))).GetRows("Loads"))
		for _, data := range [][]byte{text.Bytes(), book.Bytes()} {
			read := must(firstSheet(data, ""))
			for i, row := range rows {
				got := read[i+1].Cells
				amount, _ := got[1].Quantity(Point)
				other, ambiguous := got[1].Quantity(Comma)
				if got[0] != row[0] || fmt.Sprint(amount.Value) != row[1].Text || (ambiguous && other.Value != amount.Value) ||
					got[2].Text != row[2].Text || byAnother[i+1][2] != row[2].Text {
					t.Fatalf("wrote %+v, and read %+v and %q", row, got, byAnother[i+1])
				}
			}
		}
	}
}

func TestTextIsKeptFromASpreadsheetsGuesses(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+47 22": "'+47 22", "-": "'-", "@a": "'@a", "007": `="007"`, "1-2": `="1-2"`, "1E5": `="1E5"`,
		"MARCH1": `="MARCH1"`, "123456789012": `="123456789012"`, "1042": "1042", "20 sacks": "20 sacks", "May": "May",
		"pipe;=1+1;x": "pipe;'=1+1;x", "＝1": "'＝1", "a;＠b|－c": "a;'＠b|'－c", `a; "=1"`: `a;' "=1"`, "a\t+1": "a\t'+1",
		" =1": "' =1", "a;'=1": "a;''=1", "a;b=1": "a;b=1", "a-1": "a-1",
	} {
		if got := escapeText(text); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestNoPartOfAnEscapedTextIsAFormulaAndItReadsBack(t *testing.T) {
	random, signs := rand.New(rand.NewPCG(1, 8)), []rune(`a1;|'" =-@＋`+"\t\n")
	for range 50_000 {
		var text string
		for range random.IntN(8) {
			text += string(signs[random.IntN(len(signs))])
		}
		escaped := escapeFormula(text)
		for part := range strings.FieldsFuncSeq(escaped, func(r rune) bool { return strings.ContainsRune(";|\t\n", r) }) {
			if strings.IndexAny(strings.TrimLeft(part, ` "`), "=-@＋") == 0 {
				t.Fatalf("%q gives the cell %q", text, part)
			}
		}
		if unescape(escapeText(text)) != text || unescape(escapeInWorkbook(text)) != text {
			t.Fatalf("%q does not read back from %q or %q", text, escapeText(text), escapeInWorkbook(text))
		}
	}
}

func TestNumbersAndDatesInBothWays(t *testing.T) {
	for text, want := range map[string]string{
		"1,250": "1250 1.25", "0,250": "no 0.25", "1.234,5": "no 1234.5", "1,234,567": "1.234567e+06 no", "1,25,000": "125000 no",
		"1\u00a0234,5 kg": "no 1234.5kg", "1’234.5": "1234.5 no", "１２": "12 12", "1.5E3": "1500 no", ".5m³": "0.5m3 no",
		"14.300000000000001": "14.3 no", "−5": "-5 -5", "1,2,3": "no no", "12 34": "no no", "tbc": "no no", "1e999": "no no",
	} {
		var got []string
		for _, sign := range []Decimal{Point, Comma} {
			q, ok := Cell{Text: text}.Quantity(sign)
			got = append(got, map[bool]string{true: fmt.Sprint(q.Value) + q.Unit, false: "no"}[ok])
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
	for want, texts := range map[string]string{
		"2006-06-02 2006-06-02": "2-Jun-06|June 2nd, 2006|Fri, 2 Jun 2006|2. Juni 2006|2 de junio de 2006|2006/6/2|20060602|" +
			"2006-06-02T23:30:00-05:00|2006年6月2日|38870|2006-Jun-02|02JUN2006|" +
			"2006-06-02 12:00 - 2006-06-02 13:00|2 Jun 2006 9:00 am to 1:30 pm|" +
			"2006-06-02 12:00-13:00|2006-06-02T08:00/2006-06-02T09:00",
		"2026-04-03 2026-03-04": "03/04/2026|3-4-26|03.04.2026|3/4/2026 5:07 PM",
		"1999-12-31 no":         "31/12/99",
		"no no": "30/02/2026|2026-13-01|June 2006|soon|12|2 jui 2006|3/4|1/2/345|1/2/2026 or so|" +
			"2006-06-02 23:00 - 2006-06-03 01:00",
	} {
		for text := range strings.SplitSeq(texts, "|") {
			var got []string
			for _, order := range []Order{DayFirst, MonthFirst} {
				day, ok := Cell{Text: text}.Day(order)
				got = append(got, map[bool]string{true: day, false: "no"}[ok])
			}
			if strings.Join(got, " ") != want {
				t.Errorf("%s: got %s, want %s", text, got, want)
			}
		}
	}
}

// FuzzOpen takes its input both for a file and for a worksheet, which a fuzzer could not pack.
func FuzzOpen(f *testing.F) {
	f.Add([]byte("sep=;\r\na;\"b\r\n\"\"\"\n\n1,5 kg;2-Jun-06\xe9"))
	f.Add([]byte("\xff\xfea\x00\t\x00b\x00"))
	f.Add([]byte(`<worksheet><row r="2"><c r="B2" s="1"><v>1e9</v></c><c t="s"><v>0</v></c></row></worksheet>`))
	f.Add([]byte(`<worksheet><row><c><f si="0">SUM(A2:A3)</f><v>1</v></c></row><row hidden="1"><c r="C2"><v>2</v></c></row>` +
		`<mergeCell ref="A1:B2"/></worksheet>`))
	f.Add(workbookOf("<worksheet/>"))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, file := range [][]byte{data, workbookOf(string(data))} {
			rows, _ := firstSheet(file, "")
			for _, row := range rows {
				if row.empty() {
					t.Error("a row is empty")
				}
				for _, c := range row.Cells {
					c.Quantity(Comma)
					if day, ok := c.Day(DayFirst); ok {
						must(time.Parse(time.DateOnly, day))
					}
				}
			}
		}
	})
}
