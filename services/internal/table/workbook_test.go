package table

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func shownWith(code string, stored float64) Cell {
	w := workbook{formats: []numberFormat{parseFormat(code)}}
	return w.number(fmt.Sprint(stored), 0)
}

func TestANumberIsWhatItsFormatShows(t *testing.T) {
	const tonnesOrKilos = `[>=1000]0.0," t";0" kg"`
	for _, c := range []struct {
		code   string
		stored float64
		want   string
	}{
		{`#,##0.0," t"`, 12540, "12.54 t"},
		{`#,##0,.0\ \t`, 12500, "12.5 t"},
		{`0.00,,"t"`, 2_500_000, "2.5 t"},
		{`#,##0,`, 12500, "12.5"},
		{`0\.000" t"`, 12500, "12.5 t"},
		{`#,##0" kg"`, 12500, "12500 kg"},
		{`#,##0" kg, net"`, 5, "5 kg, net"},
		{tonnesOrKilos, 999, "999 kg"},
		{tonnesOrKilos, 1000, "1 t"},
		{`[Red][<1000]0" g";[<1000000]0.0," kg";0.0,," t"`, 500, "500 g"},
		{`[Red][<1000]0" g";[<1000000]0.0," kg";0.0,," t"`, 1500, "1.5 kg"},
		{`[Red][<1000]0" g";[<1000000]0.0," kg";0.0,," t"`, 1_500_000, "1.5 t"},
		{`[>999]0," t";-0" t";General" kg"`, 5, "5 kg"},
		{`[=1]0" pound";0" pounds"`, 2, "2 pounds"},
		{`[<>1]0" lbs";0" lb"`, 1, "1 lb"},
		{`0" a;b";"none"`, 2, "2 a;b"},
		{`_-* #,##0.00\ "lb"_-;\-* #,##0.00;"-"`, 7, "7 lb"},
		{`0.0" т"`, 7, "7 т"},
		{`0.0吨`, 7, "7 吨"},
		{`0.0 lbs`, 7, "7 lbs"},
		{`0.0\ [$t-407]`, 7, "7 t"},
		{`0.00E+00`, 7, "7"},
		{`# ?/?`, 1.5, "1.5"},
		{`00\.00\.0000`, 12345678, "12345678"},
		{`0000`, 45, "0045"},
	} {
		if got := shownWith(c.code, c.stored).Text; got != c.want {
			t.Errorf("%v as %s: got %q, want %q", c.stored, c.code, got, c.want)
		}
	}
	for code, want := range map[string]Marks{`"$"#,##0`: Money, `0.00\ [$€-407]`: Money, `0,`: Scaled, `[$-407]0.00`: 0} {
		if got := shownWith(code, 5).Marks; got != want {
			t.Errorf("%s: got the marks %b, want %b", code, got, want)
		}
	}
}

func FuzzFormat(f *testing.F) {
	f.Add(`[>=1000]#,##0.0," t";[Red]0\.0\ [$€-407];_-* 0`, 1250.0)
	f.Fuzz(func(t *testing.T, code string, stored float64) {
		cell := shownWith(code, stored)
		number, _, _ := strings.Cut(cell.Text, " ")
		q, ok := (Cell{Text: number}).Quantity(Point)
		if cell.Kind == Number && (!ok || math.Abs(q.Value) > math.Abs(stored)*1.001) {
			t.Errorf("%v is shown as %q", stored, cell.Text)
		}
	})
}

func TestOnlyAFormulaThatAddsItsOwnColumnIsASum(t *testing.T) {
	const columnC = 2
	for text, want := range map[string]bool{
		"SUM(C2:C9)": true, "SUBTOTAL(109,$C$2:C9)": true, "C4+C9": true, "ROUND(SUM(C2:C9),1)": true,
		"SUBTOTAL(109,Cargo[Weight])": true, "SUM(Cargo[[#This Row],[Net]:[Tare]])": false, "SUM(A5:B5)": false,
		"A5+B5": false, "C4": false, "C4+5": false, "A5*B5": false, "SUM(Other!C2:C9)": false, "SUM(5,6)": false,
	} {
		if got := (sums{}).addsColumn(formula{text: text}, columnC); got != want {
			t.Errorf("%s: got %t", text, got)
		}
	}
}

func TestMergedCellsHiddenRowsAndSumsAreMarked(t *testing.T) {
	rows := must(firstSheet(workbookOf(`<x:worksheet>
		<x:row><x:c><x:v>1</x:v></x:c><x:c r="C1"><x:v>2</x:v></x:c></x:row>
		<x:row hidden="1"><x:c><x:v>99</x:v></x:c><x:c r="C2"><x:v>3</x:v></x:c></x:row>
		<x:row r="4"><x:c><x:f t="shared" si="0">SUM(A1:A3)</x:f><x:v>4</x:v></x:c>
			<x:c><x:f t="shared" si="0"/><x:v>5</x:v></x:c></x:row>
		<x:mergeCells><x:mergeCell ref="D1:D4"/><x:mergeCell ref="A1:B3"/></x:mergeCells></x:worksheet>`), ""))
	const want = "[{1 [{1 1 0 1} { 0 0 0} {2 1 0 0}] false} {2 [{1 1 1 1} { 0 0 0} {3 1 0 0}] true} " +
		"{4 [{4 1 2 0} {5 1 2 0}] false}]"
	if got := fmt.Sprint(rows); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestColumnsAndDaysAreThoseOfAnotherLibrary(t *testing.T) {
	for index := range columnsInSheet {
		want, _ := excelize.ColumnNumberToName(index + 1)
		if back, ok := ColumnIndex(strings.ToLower(want)); ColumnLetters(index) != want || back != index || !ok {
			t.Fatalf("column %d is %s, and %s is %d", index, ColumnLetters(index), want, back)
		}
	}
	for serial := 61.25; serial < 100_000; serial += 37.25 {
		for _, date1904 := range []bool{false, true} {
			want, _ := excelize.ExcelDateToTime(serial, date1904)
			if got, ok := dayOfSerial(serial, date1904); !ok || got.Format(time.DateOnly) != want.Format(time.DateOnly) {
				t.Fatalf("%v is %v, and not %v", serial, got, want)
			}
		}
	}
}
