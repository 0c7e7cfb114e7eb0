package browser_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/marina-freight/marina/test/rig"
)

func TestAnyBoatCanBeChosenAndStaysChosen(t *testing.T) {
	d := newDock(t)
	boats := rig.Many(101, func() string { return d.NewBoat() })
	last := d.boat("Zephyr", 900)
	loads := []string{d.load("Tea"), d.load("Rice")}
	b := d.openAs("dispatcher", "")
	b.click(row(loads[0]) + " input")
	b.click("#put-aboard")
	b.see("#notice", "Choose the boat first")
	rig.Equal(t, "choices", b.eval(element("#target")+".length"), len(boats)+2)
	b.choose("#target", "Zephyr")
	b.click("#put-aboard")
	b.see("#notice", "Zephyr: Tea")
	d.boat("Auk", 900)
	b.see("#boats", "Auk")
	b.click(row(loads[1]) + " input")
	b.click("#put-aboard")
	b.see("#notice", "Zephyr: Rice")
	rig.Equal(t, "aboard", d.total("carrier="+last), 2)
}

func TestADoubleClickActsOnce(t *testing.T) {
	d := newDock(t)
	boat := d.boat("Tern", 900)
	d.load("Rice")
	tea := d.load("Tea")
	b := d.openAs("dispatcher", "?status=waiting&boat="+boat)
	slowDoubleClick := func(selector, said string) {
		x, y := b.middle(selector)
		b.chromium().do(chromedp.MouseClickXY(x, y))
		b.see("#notice", said)
		b.chromium().do(chromedp.MouseClickXY(x, y, chromedp.ClickCount(2)))
		b.see("#notice", said)
	}
	b.click(row(tea) + " input")
	slowDoubleClick("#put-aboard", "Put aboard Tern: Tea.")
	rig.Equal(t, "aboard", d.Get("/loads?status=aboard").Texts("loads", "item"), "[Tea]")
	slowDoubleClick("#undo", "Undone: Tea.")

	// Nor does a second Save, after the first one's answer was lost.
	b.click("#new-load")
	d.disturb("", "POST /loads")
	b.press("Salt\t\t3\t\tOslo", kb.Enter)
	b.see("#load-form .problem", "503")
	b.press(kb.Enter)
	b.see("#notice", "Added: Salt.")
	rig.Equal(t, "loads of salt", d.total("q=salt"), 1)
}

func TestAColleaguesEditIsNotOverwritten(t *testing.T) {
	d := newDock(t)
	boat, load := d.boat("Tern", 900), d.load("Tea")
	b := d.openAs("dispatcher", "")
	b.click("tbody .item")
	b.see("#load-dialog", "History")
	d.Patch("/loads/"+load, `{"weight":120,"destination":"Leith"}`).Want(200)
	b.fill("#load-form [name=weight]", "110.5"+kb.Enter)
	b.see("#load-form label:has([name=weight])", "A colleague has made this 120")
	b.look("conflict")
	rig.Equal(t, "the weight", d.Get("/loads/"+load).Text("weight"), 120)
	b.press(kb.Enter)
	b.see("#loads tbody", "Tea Oslo Leith 110.5 kg")

	// A load that boards changes both ETags, and is no conflict.
	b.click("#boats .edit")
	b.see("#boat-dialog", "Tern")
	d.Put(rig.Aboard(boat, load), "").Want(204)
	b.fill("[name=name]", "Arctic Tern")
	b.fill("#boat-limits [name=weight]", "100"+kb.Enter)
	b.see("#boat-dialog .problem", "would exceed its capacity. The boat was saved, but not its capacity.")
	b.look("boat")
	d.Put("/boats/"+boat+"/capacity", `{"weight":900,"volume":7}`).Want(200)
	b.fill("#boat-limits [name=weight]", "500"+kb.Enter)
	b.see("#boat-limits label:has([name=volume])", "A colleague has made this 7")
	b.press(kb.Enter)
	b.see("#boats ul", "Arctic Tern Edit Barge, 90 ft 1 load Enter its voyage Weight 110.5 of 500 kg Volume 0 of 7 m³")
}

func TestAColleaguesChangeShowsAndMovesNothingUnderThePointer(t *testing.T) {
	d := newDock(t)
	boat := d.boat("Tern", 900)
	tea, rice, salt := d.load("Tea"), d.load("Rice"), d.load("Salt")
	b := d.openAs("dispatcher", "?status=waiting")
	b.click(row(salt) + " input")
	x, y := b.middle(row(tea))
	b.point(x, y)

	d.Put(rig.Aboard(boat, rice), "").Want(204)
	d.Delete("/loads/" + salt).Want(204)
	d.Patch("/loads/"+tea, `{"item":"Green tea"}`).Want(200)
	d.load("Sand")
	b.see(row(rice), "Aboard Tern")
	b.see(row(salt), "Deleted")
	b.see(row(tea), "Green tea")
	b.see("#selected", "No load is selected")
	b.see("#boats", "100 of 900 kg")
	b.see("tbody tr:last-child", "Sand")
	b.see("#catch-up", "Update the list")
	xAfter, yAfter := b.middle(row(tea))
	rig.Equal(t, "the row's place", []float64{xAfter, yAfter}, []float64{x, y})

	b.click("#select-page")
	b.see("#selected", "2 selected · 200 kg")
	b.point(1, 1)
	b.see("#loads tbody", "Sand Oslo 100 kg Waiting Green tea Oslo 100 kg Waiting")
}

func TestAProblemIsBesideItsFieldAndInTheFormsWords(t *testing.T) {
	d := newDock(t)
	d.boat("Tern", 900)
	b := d.openAs("dispatcher", "")
	b.click("#new-load")
	b.press("Tea", kb.Enter)
	b.see("label:has([name=delivery_date])", "One of booking date, origin, due date is required")
	b.see("#load-form label:has([name=volume])", "One of volume, weight is required")
	b.hasFocus("[name=weight]")
	b.look("problems")
	b.press("1,5\t\tOslo", kb.Enter)
	b.see("#load-form label:has([name=weight])", "Must be a number, written like 12,786.5")
	b.keys("[name=delivery_date]", "03"+kb.Enter)
	b.see("label:has([name=delivery_date])", "Must be a whole date")
	b.press(kb.Escape)
	b.click("#confirm [value=yes]")

	b.click("#new-boat")
	b.keys("#boat-dialog[open] [name=name]", "tern\tBarge\t90"+kb.Enter)
	b.see("label:has([name=name])", "Another boat has this name")
}

func TestRightToLeftTextKeepsToItself(t *testing.T) {
	d := newDock(t)
	boat := d.boat("سفينة", 900)
	d.Post("/loads", `{"item":"\u2069\u202eקפה","reference":"42","weight":1,"origin":"חיפה"}`).Want(201)
	b := d.openAs("dispatcher", "?boat="+boat)
	b.click("tbody input")
	b.click("#put-aboard")
	b.see("#notice", "Put aboard سفينة: קפה (42).")
	fromLeft := func(selector string, parts string) string {
		return b.eval(fmt.Sprintf(`%s.map((part) => {
			const [text, range] = [%s.firstChild, new Range()];
			range.setStart(text, text.data.indexOf(part));
			range.setEnd(text, text.data.indexOf(part) + 1);
			return [range.getBoundingClientRect().x, part];
		}).sort((a, b) => a[0] - b[0]).map(([, part]) => part)`, parts, element(selector)))
	}
	rig.Equal(t, "the notice", fromLeft("#notice p", `["Put", "س", ":", "ק", "4", "2", "."]`), "Put,س,:,ק,4,2,.")
}

func TestAFailedNextDoesNotCountAndTheURLKeepsThePlace(t *testing.T) {
	d := newDock(t)
	d.Upload("", manifest("PO", "Tea", 120)).Want(200)
	b := d.openAs("dispatcher", "")
	b.click("#choose-columns")
	b.choose("[name=sort]", "Oldest first")
	b.press(kb.Escape)
	b.see("tbody tr", "PO-0000")
	d.disturb("GET /loads", "")
	b.click("#next")
	b.see("#notice", "503")
	b.see("#range", "1–50 of 120")
	d.disturb("", "")
	b.click("#next")
	b.see("#range", "51–100 of 120")
	b.click("tbody input")
	b.click("#next")
	b.see("#range", "101–120 of 120")

	b.chromium().do(chromedp.Reload())
	b.see("tbody tr", "PO-0100")
	b.see("#selected", "1 selected (1 not shown)")
	b.eval("history.back()")
	b.see("#range", "51–100 of 120")
	b.until(element("tbody input")+".checked", true)
	b.click("#previous")
	b.see("#range", "1–50 of 120")

	// An outage is said, leaves no rows of another search, and ends by itself.
	d.disturb("GET /", "")
	b.fill("[name=q]", "po-0007")
	b.see("#loads .empty", "503")
	b.see("#connection", "Not up to date")
	b.look("outage")
	d.disturb("", "")
	b.see("#range", "1–1 of 1")
}

func TestTheBoardWorksWithNoHistory(t *testing.T) {
	dev := rig.Dev(rig.SQLite(t))
	dev.NoHistory = true
	anyone := rig.Start(t, dev)
	b := open(t, anyone.Address)
	b.signIn("admin")
	anyone.NewLoad()
	b.click("tbody .item")
	b.see("#history", "No history is kept here")
	b.press(kb.Escape)
	b.click("#open-webhooks")
	b.see("#webhooks", "there are no webhooks")
}

func TestAMoveOrUndoThatMeetsAColleaguesSaysWhatBecameOfEachLoad(t *testing.T) {
	d := newDock(t)
	boat, tea, rice := d.boat("Tern", 200), d.load("Tea"), d.load("Rice")
	b := d.openAs("dispatcher", "?boat="+boat)
	b.click("#select-page")
	b.click("#put-aboard")
	b.see("#notice", "2 loads")
	d.Put("/loads/"+rice+"/delivery", "").Want(204)
	b.click("#undo")
	b.see("#notice", "Undone: Tea. Changed since, and left as found: Rice.")

	b.click(row(tea) + " input")
	d.disturb("", "POST /boats")
	b.click("#put-aboard")
	b.see("#notice", "Perhaps put aboard Tern: Tea.")
	b.click("#deliver")
	b.see("#notice", "Delivered: Tea.")
	d.Put("/boats/"+boat+"/capacity", `{"weight":50}`).Want(200)
	b.click("#undo")
	b.see("#notice", "Waiting again, but not back aboard: Tea.")

	// The board has not yet seen that the load is aboard.
	b.click(row(tea) + " input")
	b.eval(`Object.defineProperty(document, "hidden", {value: true})`)
	time.Sleep(2 * time.Second) // for a round that is under way
	d.Put(rig.Aboard(d.boat("Auk", 900), tea), "").Want(204)
	b.click("#deliver")
	b.click("#confirm [value=yes]")
	b.see("#notice", "Not delivered. Tea has just been changed by someone else.")
}

func TestBackAndLinksChangeWhatTheyShould(t *testing.T) {
	d := newDock(t)
	first, second, tea, rice := d.boat("Auk", 900), d.boat("Tern", 900), d.load("Tea"), d.load("Rice")
	b := d.openAs("dispatcher", "?boat="+first)
	b.choose("[name=status]", "Waiting")
	b.see("#range", "of 2")
	b.click(row(tea) + " input")
	b.choose("#target", "Tern")
	b.eval("history.back()")
	b.until("location.search + location.hash", "?boat="+second+"#selected="+tea)

	b.eval("location.hash = 'selected=" + rice + "'")
	b.until(`[...document.querySelectorAll("tbody tr:has(:checked)")].map((row) => row.dataset.id)`, rice)

	b.click(row(tea) + " .item")
	b.see("#load-dialog .tag", "Waiting")
	d.Put(rig.Aboard(first, tea), "").Want(204)
	b.see("#load-dialog .tag", "Aboard Auk")
	b.eval("history.back()")
	b.until(element("#load-dialog"), "null")

	b.fill("[name=q]", "tea")
	b.see("#range", "of 1")
	d.disturb("POST /loads/get", "")
	b.chromium().do(chromedp.Reload())
	b.see("#notice", "Missing from the selection: 1 load")
	d.disturb("", "")
	b.chromium().do(chromedp.Reload())
	b.see("#selected", "1 selected")
}
