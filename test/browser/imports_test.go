package browser_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/marina-freight/marina/test/rig"
)

func TestAFewCorrectedLinesDeleteNothingUnlessThatIsChosen(t *testing.T) {
	d := newDock(t)
	d.Upload("", manifest("PO", "Tea", 30)).Want(200)
	b := d.openAs("dispatcher", "")
	b.drop("two lines.csv", strings.ReplaceAll(manifest("PO", "Tea", 2), ",100,", ",150,"))
	b.see("#import", "Change 2 loads")
	b.until(element("#mode")+".value", "update")
	b.choose("#mode", b.eval(element("#mode")+".options[2].text"))
	b.see("#import", "Change 2 and delete 28 loads")
	b.see("#differences", "Tea (PO-0029) Deleted 100 kg")
	b.choose("#mode", "has new loads: change none that is here")
	b.see("#reading", "Only new loads are added")
	b.click("#import")
	b.see("#manifest .problem", "This file would change nothing.")
	rig.Equal(t, "the weight", d.Get("/loads?include=sum").Text("sum", "weight"), 3000)
}

func TestNextWeeksListIsNoCorrectionOfThisWeeks(t *testing.T) {
	d := newDock(t)
	b := d.openAs("dispatcher", "")
	for _, c := range []struct{ reference, before, offer string }{
		{"", "waiting", "Import 2 loads"}, {"N/A", "waiting", "Import 2 loads"}, {"PO-7", "delivered", "Import"},
	} {
		list := func(day string) string {
			return fmt.Sprintf("Ref,Item,Weight,Ship date\n%s,Tea,5,%s\n%[1]s,Rice,9,%[2]s\n", c.reference, day)
		}
		imported := d.Upload("", list("2027-01-04")).Want(200).ID()
		if c.before == "delivered" {
			d.Put("/loads/"+d.Get("/loads?limit=1&manifest="+imported).Text("loads", "id")+"/delivery", "").Want(204)
		}
		b.drop("next week.csv", list("2027-01-11"))
		b.see("#outcome", "2 rows")
		rig.Equal(t, "the offer for "+c.reference, b.text("#import"), c.offer)
		b.until(element("#mode")+".value", "add")
		b.press(kb.Escape)
	}
}

func TestACorrectionOfLinesIsUndoneButForAColleaguesChange(t *testing.T) {
	d := newDock(t)
	d.Upload("", manifest("PO", "Tea", 30)).Want(200)
	b := d.openAs("dispatcher", "")
	wrong := strings.ReplaceAll(manifest("PO", "Tea", 3), ",100,Santos,Bergen", ",1500.5,Santos,")
	b.drop("wrong.csv", wrong+"XL-1,Anchor,5,Riga,\n")
	b.see("#guess", "is not clearly the whole of an earlier file")
	b.click("#import")
	b.see("#notice", "Imported: 1 load. Changed: 3 loads.")

	b.click("#open-imports")
	b.click("#imports .undo")
	b.see("#question", "That deletes 1 waiting load. It also changed 3 loads, and that is not undone.")
	b.click("#confirm [value=no]")
	b.press(kb.Escape)

	d.Patch("/loads/"+d.Get("/loads?reference=PO-0000").Text("loads", "id"), `{"weight":7}`).Want(200)
	b.click("#undo")
	b.see("#question", "That deletes 1 waiting load.")
	b.click("#confirm [value=yes]")
	b.see("#notice", "Undone: 2 loads. Changed since, and left as found: Tea (PO-0000). Deleted: 1 load of wrong.csv.")
	rig.Equal(t, "the weight", d.Get("/loads?include=sum").Text("sum", "weight"), 2907)
	rig.Equal(t, "the loads for Bergen", d.total("destination=Bergen"), 29)
}

func TestAReplacementIsUndoneWithWhatItDeleted(t *testing.T) {
	d := newDock(t)
	b := d.openAs("dispatcher", "")
	file := strings.ReplaceAll(manifest("PO", "Tea", 20)+",Rice,9,Oslo,Vigo\n", "\n", ",Colour\n")
	b.drop("week.csv", file)
	b.click("#import")
	b.see("#notice", "Imported: 21 loads.")
	cargo := func() string {
		all := d.Get("/loads?limit=100&sort=reference")
		return fmt.Sprint(all.Texts("loads", "reference"), all.Texts("loads", "weight"), all.Texts("loads", "details", "Colour"))
	}
	before := cargo()

	wrong := strings.NewReplacer("PO-0003,Tea,100,Santos,Bergen,Colour", "XL-1,Anchor,5,Riga,Bergen,", "Rice,9", "Rice,90")
	b.drop("wrong.csv", wrong.Replace(file))
	b.see("#guess", "it has most of that file's loads")
	b.click("#import")
	b.see("#notice", "Imported: 1 load. Changed: 1 load. Deleted: 1 load.")
	b.click("#undo")
	b.see("#file-name", "week.csv, as it was")
	b.see("#differences", "Anchor (XL-1) Deleted")
	b.see("#import", "Add 1 and delete 1 load")
	b.click("#import")
	b.see("#notice", "Imported: 1 load. Deleted: 1 load.")
	rig.Equal(t, "the cargo", cargo(), before)

	b.click("#open-imports")
	b.click("#imports .undo")
	b.see("#question", "has replaced an earlier file")
	b.click("#confirm button:nth-child(2)")
	b.see("#manifest", "Choose the corrected file")
	b.drop("week.csv", file)
	b.see("#notes", ", and has been replaced since.")
	b.until(`/\d{6}/.test(`+element("#notes")+".innerText)", false)
}

func TestAnUndoPutsBackAllOfALoadsFieldsAtOnce(t *testing.T) {
	d := newDock(t)
	d.Upload("keep=all", "Ref,Goods,Weight,Volume,From,Colour\nA-1,Paint,,2,Oslo,Red\nA-2,Tar,5,,Oslo,Black\n").Want(200)
	before := string(d.Get("/loads").Body)
	b := d.openAs("dispatcher", "")
	b.drop("wrong.csv", "Ref,Goods,Weight,Volume,From,COLOUR,Bay\nA-1,Paint,2,,Oslo,Blue,7\nA-2,Tar,5,,Oslo,Black,\n")
	b.click("#import")
	b.see("#notice", "Changed: 1 load.")
	d.Get("/loads").WantText(`"details":{"Colour":"Blue","Bay":"7"}`)
	b.click("#undo")
	b.see("#notice", "Undone: Paint (A-1).")
	rig.Equal(t, "the loads", string(d.Get("/loads").Body), before)
}

func TestSpellingsOfANameAreOneAndASlipIsNamed(t *testing.T) {
	d := newDock(t)
	const first = "Ref,Description,Weight,To,Dangerous goods\nA-1,Paint,5,Leith,UN1263\nA-2,Tar,5,Leith,UN 1999\n"
	d.Upload("keep=all", first).Want(200)
	b := d.openAs("dispatcher", "")
	b.drop("more.csv", "Ref,Description,Weight,To,Dangerous Goods\nB-1,Petrol,5,Leith,UN1203\nB-2,Tea,5,Leith,\n"+
		"B-3,Salt,5,Leth,\nB-4,Rice,5,Hamburg,\nB-5,Oats,5,Hamburg,\nB-6,Rye,5,hamburg,\nB-7,Corn,5,Bergen,\n")
	b.see("#import", "Import 7 loads")
	rig.Equal(t, "a note on the item's column", strings.Contains(b.text("#notes"), "not from"), false)
	b.click("#import")
	b.see("#notice", "Imported: 7 loads. Check the ports: “Leth” may mean Leith.")
	b.see("#loads tbody", "Petrol ⚠ UN1203")
	b.look("hazards")

	b.click("#filter-destination")
	b.see(".panel .choices", "Bergen Hamburg Leith Leth")
	b.press(kb.Escape)
	b.click("#choose-columns")
	b.click(".choices [value='detail.Dangerous goods']")
	b.until(`document.querySelectorAll(".choices [value^=detail]").length`, 1)
	b.press(kb.Escape)
	b.until(`[...document.querySelectorAll("td[data-column^=detail] span")].length`, 3)

	b.click("#select-page")
	b.click("#change-many")
	b.choose("[name=field]", "\u2068Dangerous goods\u2069")
	b.keys("#change input", "No"+kb.Enter)
	b.see("#notice", "9 loads")
	d.Get("/loads?reference=B-1").WantText(`"details":{"Dangerous Goods":"No"}`)
}
