package browser_test

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/marina-freight/marina/test/rig"
)

func TestDeliveringWhatIsAshoreIsAskedFirst(t *testing.T) {
	d := newDock(t)
	boat, tea, rice := d.boat("Tern", 900), d.load("Tea"), d.load("Rice")
	d.load("Salt")
	d.Put(rig.Aboard(boat, tea), "").Want(204)
	b := d.openAs("dispatcher", "")
	b.click("#select-page")
	b.click("#deliver")
	b.see("#question", "2 loads are still waiting, and on no boat.")
	b.press(kb.Enter) // The focus is on Cancel.
	b.click("#deliver")
	rig.Equal(t, "delivered so far", d.total("status=delivered"), 0)
	b.click("#confirm button:nth-child(2)")
	b.see("#notice", "Delivered: Tea. Still selected, and not moved: 2 loads.")

	b.click(row(rice) + " .item")
	b.fill("[name=destination]", "Bergen ") // The server trims it.
	b.click("#deliver-one")
	b.press("Gate 4", kb.Enter)
	b.see("#question", "Rice is still waiting")
	b.click("#confirm [value=yes]")
	b.see("#notice", "Delivered: Rice.")
	rig.Equal(t, "its receiver", d.Get("/loads/"+rice).Text("delivery", "received_by"), "Gate 4")
}

func TestBoardingForAPortThatTheVoyageLacksIsAskedFirst(t *testing.T) {
	d := newDock(t)
	boat, delivered := d.boat("Tern", 900), d.load("Salt")
	d.Put("/boats/"+boat+"/voyage", `{"calls":[{"port":"Bergen"}]}`).Want(200)
	d.Upload("", manifest("PO", "Tea", 2)+"XL-1,Anchor,5,Riga,Vigo\n").Want(200)
	d.Put("/loads/"+delivered+"/delivery", "").Want(204)
	b := d.openAs("dispatcher", "?boat="+boat)
	b.click("#select-page")
	b.see("#fit", "It fits, but 1 load is delivered already")
	b.click("#put-aboard")
	b.see("#question", "The voyage of Tern lacks the port of Anchor (XL-1): Vigo.")
	b.click("#confirm button:nth-child(2)")
	b.see("#notice", "Put aboard Tern: 2 loads.")
	b.click("#put-aboard")
	b.click("#confirm [value=yes]")
	b.see("#notice", "Put aboard Tern: Anchor")
}

func TestWhatIsTypedIsNotDiscardedUnasked(t *testing.T) {
	d := newDock(t)
	d.boat("Tern", 900)
	d.load("Tea")
	b := d.openAs("admin", "")
	for _, opener := range []string{"#new-load", "#boats .edit", "#boats .route", "#open-webhooks", "tbody .item"} {
		b.click(opener)
		b.see("#drawn dialog", "Save")
		b.press(kb.End, "x", kb.Escape)
		b.see("#question", "Discard what you have entered?")
		b.press(kb.Escape, kb.Escape, kb.Escape) // A browser lets a page refuse only one in a row.
		b.until(`document.activeElement.value.endsWith("x")`, true)
		b.click("#drawn dialog .close")
		b.click("#confirm [value=yes]")
		b.until(element("#drawn dialog"), "null")
	}
	b.click("tbody .item")
	b.fill("[name=item]", "Coffee")
	b.eval("history.back()")
	b.click("#confirm [value=no]")
	b.keys("[name=item]", kb.Enter)
	b.see("#notice", "Saved: Coffee.")
}

func TestAButtonThatIsOffSaysWhy(t *testing.T) {
	d := newDock(t)
	boat, tea := d.boat("Tern", 900), d.load("Tea")
	b := d.openAs("dispatcher", "?boat="+boat)
	b.click("#put-aboard")
	b.see("#notice", "Tick some loads first.")
	b.until(`[...document.querySelectorAll("[aria-disabled=true]")].map((button) => button.title != "").every(Boolean)`, true)
	b.click("#open-plan")
	b.see("#notice", "A plan needs a boat with a port ahead.")
	b.click("tbody input")
	d.Put(rig.Aboard(boat, tea), "").Want(204)
	b.see("#fit", "They are aboard Tern already.")
	d.Put("/loads/"+tea+"/delivery", "").Want(204)
	b.see("#fit", "A delivered load cannot board.")
}

func TestAnExportHasTheSelectionAndLeavesUndo(t *testing.T) {
	d := newDock(t)
	boat, tea, rice := d.boat("Tern", 900), d.load("Tea"), d.load("Rice")
	b := d.openAs("dispatcher", "?boat="+boat)
	b.click(row(tea) + " input")
	b.click("#put-aboard")
	b.see("#notice", "Put aboard")
	rig.Equal(t, "lines with no selection", len(b.exported("#export-csv")), 2)
	b.click(row(rice) + " input")
	lines := b.exported("#export-csv")
	rig.Equal(t, "the selection", len(lines) == 1 && strings.HasPrefix(lines[0], rice), true)
	b.see("#notice", "the selection, 1 load. Earlier: Put aboard Tern: Tea.")
	b.look("exported")
	b.click("#undo")
	b.see("#notice", "Undone: Tea.")
}

func TestSlipsInAChangeOfManyAreCaught(t *testing.T) {
	d := newDock(t)
	d.load("Tea")
	d.load("Rice")
	b := d.openAs("dispatcher", "")
	b.click("#select-page")
	b.fill("[name=q]", "tea")
	b.see("#selected", "1 not shown")
	b.click("#change-many")
	b.keys("#change input", "010827"+kb.Enter)
	b.see("#change", "Must have a year of four digits")
	b.press(kb.Escape)
	b.click("#confirm [value=yes]")
	b.click("#delete-many")
	b.see("#question", "Delete 2 loads? Not on the screen now: 1 of them.")
}

func TestAPlanThatIsChangedPastABoatsRoomIsNotBoarded(t *testing.T) {
	d := newDock(t)
	boat := d.boat("Tern", 250)
	d.Put("/boats/"+boat+"/voyage", `{"from":"Santos","calls":[{"port":"Bergen"}]}`).Want(200)
	d.Upload("", manifest("PO", "Tea", 3)+"XL-1,Anchor,5,Riga,Bergen\n").Want(200)
	b := d.openAs("dispatcher", "?q=tea")
	b.click("#open-plan")
	b.see("#left", "Staying ashore: 1 load")
	b.click("#plan-filtered")
	b.see("#left", "No boat for Bergen is now at Riga: 1 load")
	b.click("#left .opener")
	b.choose("#left select", "Tern")
	b.see("#outcome", "Tern: Over by 50 kg.")
	b.click("#board-plan")
	b.see("#plan .problem", "Over by 50 kg")
	rig.Equal(t, "aboard", d.total("status=aboard"), 0)

	// A load that a colleague boards meanwhile is no part of the plan, or of its undo.
	b.click("#plan-again")
	b.click("#confirm [value=yes]")
	b.click("#plan [data-boat] .opener")
	theirs := b.eval(element("#plan [data-boat] [data-load]") + ".dataset.load")
	d.Put(rig.Aboard(boat, theirs), "").Want(204)
	b.click("#board-plan")
	b.see("#plan .problem", "now out of the plan: 1 load")
	b.click("#board-plan")
	b.click("#undo")
	b.see("#notice", "Undone: Tea")
	rig.Equal(t, "aboard", d.Get("/loads?status=aboard").Texts("loads", "id"), []string{theirs})
}
