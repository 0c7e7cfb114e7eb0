package manifest

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

var metric = api.Units{Weight: "kg", Volume: "m3"}

func read(file, query string, tenantUnits api.Units) (*Manifest, error) {
	params, _ := url.ParseQuery(query)
	options, err := ParseOptions(params, tenantUnits)
	if err != nil {
		return nil, err
	}
	return Read([]byte(file), options)
}

// outcome gives the loads, the problems, the doubts, the stated weight and the notes, or else the refusal.
func outcome(file, query string, tenantUnits api.Units) string {
	m, err := read(file, query, tenantUnits)
	if err != nil {
		return fmt.Sprint(err, fault.From(err).Fields)
	}
	var parts []string
	for _, l := range m.Lines() {
		if !l.Refused && !m.Unsettled {
			all := []string{l.Item, string(l.Size().Weight.JSON()), string(l.Size().Volume.JSON()), l.Reference, l.Origin,
				l.Destination, strings.Replace(l.CreationDate, m.today, "", 1), l.DeliveryDate}
			parts = append(parts, strings.Join(strings.Fields(strings.Join(all, " ")), " "))
		}
	}
	for _, p := range m.Report.Problems {
		parts = append(parts, fmt.Sprintf("%s%d [%s] %s", p.Sheet, p.Row, p.Column, p.Message))
	}
	for _, d := range m.Report.Doubts {
		var answers []string
		for _, a := range d.Answers {
			answers = append(answers, fmt.Sprint(a.Query, " ", cmp.Or(a.Volume, a.Weight)))
		}
		parts = append(parts, "? "+strings.Join(answers, ", "))
	}
	if m.Report.StatedWeight != 0 {
		parts = append(parts, fmt.Sprint("= ", m.Report.StatedWeight))
	}
	return strings.Join(append(parts, m.Report.Notes...), " | ")
}

// fileOf takes rows with / between them for text. After "xlsx: " they are a workbook's, with // between its sheets.
func fileOf(rows string) string {
	rows, isWorkbook := strings.CutPrefix(rows, "xlsx: ")
	if !isWorkbook {
		return strings.ReplaceAll(rows, " / ", "\n")
	}
	var sheets []sheet
	for i, text := range strings.Split(rows, " // ") {
		sheets = append(sheets, sheetOf(fmt.Sprint("S", i+1), text))
	}
	return workbook(sheets...)
}

// want checks a file as fileOf takes it, a query, and the outcome. A … stands for any text.
func want(t *testing.T, tenantUnits api.Units, cases [][3]string) {
	t.Helper()
	for _, c := range cases {
		got := outcome(fileOf(c[0]), c[1], tenantUnits)
		rest, matches := got+"$", true
		for i, piece := range strings.Split(c[2]+"$", "…") {
			before, after, found := strings.Cut(rest, piece)
			rest, matches = after, matches && found && (i > 0 || before == "")
		}
		if !matches {
			t.Errorf("%.200s ?%s\n got %.500s\nwant %s", c[0], c[1], got, c[2])
		}
	}
}

func TestColumnsAreKnownByTheirUsualNames(t *testing.T) {
	for header, want := range map[string]string{
		"Goods": "item", "ITEM_DESCRIPTION": "item", "productName": "item", "Gross wt (lb)": "weight", "weight_kg": "weight",
		"Weight in gms": "weight", "Parcel weight": "weight", "KG": "weight", "Gewicht [kg]": "weight", "CBM": "volume",
		"Vol. (cu. ft.)": "volume", "Volume （m³）": "volume", "PO #": "reference", "B/L Number": "reference",
		"Your ref.": "reference", "From": "origin", "Port of Discharge": "destination", "Order Date": "creation_date",
		"Scheduled Delivery Date": "delivery_date", "Weight UOM": "weight_unit",
		"ID": "", "Carrier": "", "Unit weight": "", "Volumetric weight": "", "Cost per kg": "", "Line Item Value": "",
		"Origin zip": "", "Delivery Recorded Date": "", "Weight class": "", "L": "", "Unit price": "", "Status": "",
	} {
		var got []string
		for f := range fields {
			if parseHeading(header).rank(f) <= byKeyWord {
				got = append(got, f.String())
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", header, got, want)
		}
	}
}

func TestTheHeaderAndTheRowsAreFound(t *testing.T) {
	want(t, metric, [][3]string{
		{"Week 9, draft / Sent by us, today /  / ;Goods;Weight / ;Tea;1,5 / ;; / ;Goods;Weight / ;Rice;2", "",
			"Tea 1.5 | Rice 2"},
		{"Item,Weight,Volume / ,t,l / Tea,1.5,500", "", "Tea 1500 0.5 | the header takes rows 1 to 2"},
		{"Ref,Item,Weight / 7,Tea,1 / Subtotal,,1 / 8,Total station,2 / TOTAL:,,3", "",
			"Tea 1 7 | Total station 2 8 | = 3 | rows 3 and 5 have totals, and are not loads"},
		{"Item,Weight / Tea,1 / Rice,2 / ,3", "", "Tea 1 | Rice 2 | = 3 | row 4 has totals, and is not a load"},
		{"Item,Weight / Tea,1 / Rice,2 / ,4", "", "Tea 1 | Rice 2 | 4 [Item] the item is empty"},
		{"Item,Weight / Tea,1 / Total station,4", "", "Tea 1 | Total station 4"},
		{"Item,Weight,From / Total,1,Oslo", "", "Total 1 Oslo"},
		{"Item,Weight / Tea, green,1", "", "2 [] it has more cells than the header…"},
		{"ID,Carrier,Item,Weight,Total Weight / 1,X,Tea,2,20", "",
			`Tea 2 | ? column.weight=Weight 2, column.weight=Total%20Weight 20 | weight is read from "Weight", and not…`},
		{"Item,Weight,Total Weight / Tea,2,20", "column.weight=total_weight", "Tea 20"},
		{"Item,Weight (lb),Weight (kg) / Tea,11,5", "", "Tea 5 | …"},
		{"Item,Weight,Weight / Tea,1,2", "",
			`1 [] any of "Weight", "Weight" could be the weight; say which with column.weight=HEADER, or by its letter…=$C`},
		{"Item,Weight,Date / Tea,1,soon", "column.creation_date=", "Tea 1"},
		{"Title / What,Heft / Tea,1", "", "2 [] no column was recognised as the item…column.weight=HEADER…"},
		{"Title / What,Heft / Tea,1", "column.item=What&column.weight=Heft", "Tea 1 | ? unit.weight=kg 1…"},
		{"Item,Weight / Tea,1", "column.origin=Whence",
			`…column.origin:must be a letter such as $C, or one of the headers "Item", "Weight"]`},
		{"Item,Weight", "dryrun=true&dates=ymd&skip_bad=maybe",
			"…dates:must be dmy or mdy dryrun:is not…skip_bad:must be true or false]"},
		{"", "", "1 [] the file has no rows"},
		{"Item,Weight" + strings.Repeat(" / a,1", mostRows+1), "", "body_too_large: it has over 100,000 rows…"},
	})
}

func TestNothingIsGuessedSilently(t *testing.T) {
	const amounts, dates = "Item;Weight;Volume / a;1,250", "Item;Weight;ETA;Date / a;1;03/04/2026"
	want(t, metric, [][3]string{
		{amounts + " / b;7", "", `2 [Weight] "1,250" can be read in two ways…decimal=comma or decimal=point`},
		{amounts + " / b;2,5", "", "a 1.25 | b 2.5"},
		{amounts + " / b;2.5", "", "a 1250 | b 2.5"},
		{amounts + ";0,5", "", "a 1.25 0.5"},
		{amounts + " / b;2,5 / c;2.5", "", "2 [Weight]…decimal=point"},
		{amounts + " / b;2,5", "decimal=point", `a 1250 | 3 [Weight] "2,5" is not a number with decimal=point`},
		{dates + " / b;1;5/5/2026", "", `2 [ETA] "03/04/2026" can be read in two ways…dates=dmy or dates=mdy`},
		{dates + " / b;1;13/4/2026", "", "a 1 2026-04-03 | b 1 2026-04-13"},
		{dates + ";1/13/2026", "", "a 1 2026-01-13 2026-03-04"},
		{dates, "dates=mdy", "a 1 2026-03-04"},
		{"Item;Weight;ETA / a;1;03.04.26", "", "a 1 2026-04-03"},
		{"Item;Weight / Caf\xe9;1", "", "Café 1 | ? charset=windows-1252 1 | it is not UTF-8, and is read as windows-1252…"},
		{"Item;Weight / \xd7\xe0\xe9;1", "", "2 [Item] the file is not UTF-8…charset=…"},
		{"Item;Weight / \xd7\xe0\xe9;1", "charset=cp1251", "Чай 1"},
		{"Item;Weight / a;1", "charset=klingon", "…charset:is not a known charset…"},
		{"Item,Weight (tons) / a,1", "", "1 [Weight (tons)] the unit of this column is not clear; name it, as in unit.weight=kg"},
		{"Item,Weight (stone) / a,1", "", "1 [Weight (stone)] the unit…"},
		{"Item,Weight (tons) / a,1 / b,2 tons", "unit.weight=short-ton", "a 907.185 | b 1814.37"},
	})
}

func TestCellsAreConvertedOrRefused(t *testing.T) {
	want(t, metric, [][3]string{
		{"Item,Wt (lb),Vol / a,1,2 ft3 / b,2 kg,0 / c,-,1.0001", "",
			"a 0.454 0.057 | b 2 | c 1.001 | ? unit.volume=m3 1.058, unit.volume=ft3 0.086…| row 4 has a volume and no weight"},
		{"Item,Weight / a,14.300000000000001 / b,14.299999999999999", "", "a 14.3 | b 14.3"},
		{"Item,Weight,Unit / a,1,t / b,2,pcs / c,3,tons", "", `a 1000 | b 2 | 4 [Weight] "tons" has several sizes…`},
		{"Item,Weight / a,see other line / b,5 crates / c,-5 / d,0 / e,1e10 / f,#N/A", "",
			`2 [Weight] "see other line" is not a number` +
				" | 3…a unit of weight | 4…below zero | 5…above zero | 6…over the limit…| 7…has #N/A here, and no value"},
		{"Item,Weight / \"Oak\nplanks \",1 / " + strings.Repeat("é", 101) + ",1 / a\x1bb,1", "",
			"Oak planks 1 | " + strings.Repeat("é", 99) + "… 1 | 4…control character | row 3 has an item of over 100…"},
		{"Item,Weight,To / a,1," + strings.Repeat("é", 101), "", "2 [To]…longer than the limit of 100 characters"},
		{"Item,Weight,Ref,ETA / a,1,1.23457E+14,tba", "", `2 [Ref]…lost digits…| 2 [ETA] "tba" is not a date`},
	})
	want(t, api.Units{}, [][3]string{
		{"Item,Weight (tons) / a,12.0 / b,1.5", "",
			`a 12 | 3 [Weight (tons)] "1.5" has decimals, which need the tenant to have units`},
		{"Item,Weight / a,1 kg / b,2 / c,3 lb", "", `a 1 | b 2 | 4 [Weight] "3 lb" is not in kg…`},
	})
}

func TestTheSheetIsTheFirstThatHasAHeader(t *testing.T) {
	f := excelize.NewFile()
	for _, sheet := range []struct {
		name string
		rows [][]any
	}{
		{"Sheet1", [][]any{{"Summary"}, {"Total weight", 3}}},
		{"Old", [][]any{{"Item", "Weight"}, {"Salt", 1}}},
		{"March", [][]any{{"Item", "Weight"}, {"Tea", 1.234}}},
	} {
		_, _ = f.NewSheet(sheet.name)
		for i, row := range sheet.rows {
			_ = f.SetSheetRow(sheet.name, fmt.Sprint("A", i+1), &row)
		}
	}
	_ = f.SetSheetVisible("Old", false)
	book, _ := f.WriteToBuffer()
	for query, want := range map[string]string{"": "Tea 1.234", "sheet=old": "Salt 1", "sheet=May": `"Old", "March"]`} {
		if got := outcome(book.String(), query, metric); !strings.HasSuffix(got, want) {
			t.Errorf("?%s: got %s, want %s", query, got, want)
		}
	}
}
