package browser_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/marina-freight/marina/test/rig"
)

func TestRetypingWhatAFieldHadIsAnEdit(t *testing.T) {
	d := newDock(t)
	boat, load := d.boat("Tern", 900), d.load("Tea")
	b := d.openAs("dispatcher", "")
	for _, c := range []struct{ opener, path, typed string }{
		{"tbody .item", "/loads/" + load, "100"}, {"#boats .edit", "/boats/" + boat + "/capacity", "900"},
	} {
		b.click(c.opener)
		b.see("dialog[open]", "Save")
		d.Do(map[bool]string{true: "PUT", false: "PATCH"}[c.typed == "900"], c.path, `{"weight":77}`).Want(200)
		b.fill("dialog [name=weight]", c.typed+kb.Enter)
		b.see("dialog label:has([name=weight])", "A colleague has made this 77")
		b.press(kb.Enter)
		b.see("#notice", "Saved")
		d.Get(c.path).WantText(":" + c.typed + ",")

		b.click(c.opener)
		b.click("#save")
		b.see("#notice", "Nothing was changed.")
	}
}

func TestUndoingADeliveryLeavesAColleaguesAlone(t *testing.T) {
	d := newDock(t)
	boat, loads := d.boat("Tern", 900), []string{d.load("Tea"), d.load("Rice"), d.load("Salt")}
	d.Post("/boats/"+boat+"/loads", rig.Loads(loads...)).Want(204)
	b := d.openAs("dispatcher", "")
	b.click("#select-page")
	b.click("#deliver")
	b.see("#notice", "Delivered: 3 loads.")
	d.Delete("/loads/" + loads[0] + "/delivery").Want(204)
	d.Put("/loads/"+loads[0]+"/delivery", "").Want(204)
	d.Put("/loads/"+loads[1]+"/delivery", `{"damaged":true}`).Want(204)
	b.click("#undo")
	b.see("#notice", "Undone: Salt. Changed since, and left as found: 2 loads.")
	rig.Equal(t, "afterwards", d.Get("/loads").Texts("loads", "status"), "[delivered delivered aboard]")

	// Nor does a note deliver again what a colleague has taken back.
	b.click(row(loads[1]) + " .item")
	b.fill("[name=note]", "Wet")
	d.Delete("/loads/" + loads[1] + "/delivery").Want(204)
	b.press(kb.Enter)
	b.see("#load-form", "A colleague has unticked this")
	b.press(kb.Enter)
	b.see("#load-form .problem", "It is now: Waiting")
	rig.Equal(t, "its status", d.Get("/loads/"+loads[1]).Text("status"), "waiting")
}

func TestUndoingAChangeOfManyLeavesAColleaguesAlone(t *testing.T) {
	d := newDock(t)
	loads := []string{d.load("Tea"), d.load("Rice"), d.load("Salt")}
	d.Patch("/loads/"+loads[1], `{"origin":"Riga"}`).Want(200)
	b := d.openAs("dispatcher", "")
	b.click("#select-page")
	b.click("#change-many")
	b.choose("[name=field]", "Origin")
	b.see("#change", "They now have: Oslo; Riga.")
	b.keys("#change input", "Vigo"+kb.Enter)
	b.see("#notice", "Origin is now Vigo: 3 loads.")
	d.Patch("/loads/"+loads[2], `{"origin":"Cork"}`).Want(200)
	b.click("#undo")
	b.see("#notice", "Undone: 2 loads. Changed since, and left as found: Salt.")
	rig.Equal(t, "origins", d.Get("/loads").Texts("loads", "origin"), "[Oslo Riga Cork]")
}

func TestAnArrivalIsUndoneAndAVoyageIsNotOverwritten(t *testing.T) {
	d := newDock(t)
	boat, tea := d.boat("Tern", 900), d.load("Tea")
	voyage := "/boats/" + boat + "/voyage"
	d.Patch("/loads/"+tea, `{"destination":"Leith"}`).Want(200)
	d.Put(rig.Aboard(boat, tea), "").Want(204)
	d.Put(voyage, `{"from":"Oslo","calls":[{"port":"Leith","eta":"2027-07-05T08:00:30+01:00"},{"port":"Cork"}]}`).Want(200)
	before := string(d.Get(voyage).Body)
	b := d.openAs("dispatcher", "")
	b.chromium().moveTo("en-US", "Asia/Kolkata")
	b.navigate(d.address)
	b.click("#boats .arrive")
	b.see("#notice", "Tern has arrived at Leith. Delivered: Tea.")
	b.click("#undo")
	b.see("#notice", "The arrival at Leith is taken back. Undone: Tea.")
	rig.Equal(t, "the voyage", string(d.Get(voyage).Body), before)

	b.click("#boats .route")
	b.until(element("#calls [type=time]")+".value", "12:30")
	b.keys("#calls li:nth-child(2) [type=date]", "07012027"+kb.Enter)
	b.see("#calls li:nth-child(2)", "Is before an earlier call's ETA")
	b.keys("#calls li:nth-child(2) .port", kb.Tab+"07092027")
	d.Post(voyage+"/arrival", `{"port":"Leith"}`).Want(200)
	b.press(kb.Enter)
	b.see("#voyage .problem", "A colleague has just changed this voyage. It is now Leith → Cork")
	b.press(kb.Enter)
	b.see("#notice", "Saved: Tern, Leith → Cork.")
	rig.Equal(t, "ETAs", d.Get(voyage).Texts("calls", "eta"), "[2027-07-05T08:00:30+01:00 2027-07-09T12:00:00+05:30]")

	b.click("#boats .route")
	b.click("#next-voyage")
	b.press("Vigo", kb.Enter)
	b.see("#notice", "Saved: Tern, Leith → Vigo. Aboard for no port ahead: 1 load.")
}

func TestAChangeReadsOnlyTheBoatsThatItConcerns(t *testing.T) {
	d := newDock(t)
	auk, tern, tea := d.boat("Auk", 900), d.boat("Tern", 900), d.load("Tea")
	d.boat("Petrel", 900)
	// The events of those may still be on their way to the feed.
	rig.NewReader(d.Client).Await(7)
	b := d.openAs("dispatcher", "?boat="+auk)
	b.see("#boats", "Petrel")
	d.takeRequests()
	b.click("tbody input")
	b.click("#put-aboard")
	b.see(row(auk), "100 of 900 kg")
	d.Patch("/loads/"+tea, `{"weight":120}`).Want(200)
	b.see(row(auk), "120 of 900 kg")
	d.Patch("/boats/"+tern, `{"name":"Arctic Tern"}`).Want(200)
	b.see(row(tern), "Arctic Tern")
	read := slices.DeleteFunc(d.takeRequests(), func(request string) bool { return !strings.HasPrefix(request, "GET /boats") })
	rig.Equal(t, "the boats that were read", slices.Compact(read), []string{"GET /boats/" + auk, "GET /boats/" + tern})
}
