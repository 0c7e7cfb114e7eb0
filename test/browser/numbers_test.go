package browser_test

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/marina-freight/marina/test/rig"
)

func TestANumberIsReadAsThePageShowsIt(t *testing.T) {
	d := newDock(t)
	boat, load := d.boat("Tern", 900), d.load("Tea")
	b := d.openAs("dispatcher", "")
	for _, c := range []struct{ locale, shown, refused, example string }{
		{"en-US", "1,232,786.5\u00a0kg", "2.786,5", "12,786.5"},
		{"de-DE", "1.232.786,5", "2.78", "12.786,5"},
		{"fr-FR", "1 232 786,5", "2.786", "12 786,5"},
		{"de-CH", "1'232'786.5", "30 t", "12"},
		{"en-IN", "12,32,786.5", "1,232,786", "12,786.5"},
		{"ar-EG", "١٬٢٣٢٬٧٨٦٫٥", "0,500", "١٢٬٧٨٦٫٥"},
	} {
		d.Patch("/loads/"+load, `{"weight":5}`).Want(200)
		b.chromium().moveTo(c.locale, "UTC")
		b.navigate(d.address)
		b.click("tbody .item")
		b.fill("#load-form [name=weight]", c.refused+kb.Enter)
		b.see("#load-form label:has([name=weight])", "Must be a number, written like "+c.example)
		b.eval(fmt.Sprintf(`((input) => (input.value = %q, input.dispatchEvent(new Event("input"))))(%s)`,
			c.shown, element("#load-form [name=weight]")))
		b.press(kb.Enter)
		b.see("#notice", "Saved")
		rig.Equal(t, "the weight in "+c.locale, d.Get("/loads/"+load).Text("weight"), "1232786.5")
	}

	// So it is for a boat, for many loads, in a refusal and in the history.
	d.Patch("/loads/"+load, `{"weight":110.5}`).Want(200)
	d.Put(rig.Aboard(boat, load), "").Want(204)
	b.chromium().moveTo("de-DE", "UTC")
	b.navigate(d.address)
	b.click("#boats .edit")
	b.fill("[name=length]", "1.200")
	b.fill("#boat-limits [name=weight]", "2.786"+kb.Enter)
	b.see("#boats", "1.200 ft")
	rig.Equal(t, "the limit", d.Get("/boats/"+boat+"/capacity").Text("weight", "max"), 2786)
	b.click("tbody input")
	b.click("#change-many")
	b.choose("[name=field]", "Weight")
	b.keys("#change input", "2.786,25"+kb.Enter)
	b.see("#notice", "2.786,25, over the limit of 2.786")
	b.click("tbody .item")
	b.see("#timeline", "Weight: from 1.232.786,5 to 110,5")
}

func TestNoFigureIsCutAtAnyWidth(t *testing.T) {
	d := newDock(t)
	boat := d.boat("The Very Long Name of a Boat That Carries Much", 9_999_999_999)
	for _, weight := range []string{"2600", "9999999999", "1234567.125"} {
		d.Post("/loads", `{"item":"Oak planks, planed and dried, in bundles","weight":`+weight+`,"volume":12345.678,
			"reference":"MSCU1234567-000123","customer":"Example Timber and Sawmills","origin":"Stavanger",
			"destination":"Wilhelmshaven","delivery_date":"2020-01-05"}`).Want(201)
	}
	b := d.openAs("dispatcher", "?boat="+boat)
	b.click("#select-page")
	b.see(row(boat), "Over: 0 + 10,001,237,166.125 of 9,999,999,999 kg")
	for _, width := range []int{320, phone, 768, 769, 830, 900, 1055, 1060, 1120, 1180, desk, 1920} {
		b.resize(width)
		for _, pane := range []string{"loads", "boats"} {
			b.pane(pane)
			rig.Equal(t, fmt.Sprint("figures that are cut at ", width), b.eval(cutFigures), "")
			rig.Equal(t, fmt.Sprint("it overflows ", width), b.eval(overflowing), false)
			b.saveScreenshot(fmt.Sprintf("figures-%s-%d", pane, width))
		}
	}
	b.eval(element("td.number") + `.style.cssText = "width: 2rem; overflow: hidden"`)
	rig.Equal(t, "one that is cut on purpose", b.eval(cutFigures), "1,234,567.125\u00a0kg")
}
