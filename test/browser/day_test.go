package browser_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	cdp "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/marina-freight/marina/test/rig"
)

func TestADayAtTheDock(t *testing.T) {
	d := newDock(t)
	var last string
	for i := range 100 {
		last = d.boat(fmt.Sprint("Barge ", i+1), 4050)
	}
	d.Upload("", manifest("OLD", "Timber", 10_000)).Want(200)
	b, watcher := d.openAs("dispatcher", ""), d.openAs("viewer", "?q=cocoa")
	b.see("#loads h1", "10,000")
	b.see("#boats h2", "100")
	watcher.see("#loads", "No load fits these filters")

	b.drop("week 9.csv", manifest("PO", "Cocoa", 40)+"XL-1,Anchor,100,Riga,Leith\n")
	b.see("#outcome", "41 rows: 41 new")
	b.click("#import")
	b.see("#notice", "Imported: 41 loads.")
	watcher.see("#range", "1–40 of 40")

	b.fill("[name=q]", "po-0017")
	b.see("#range", "1–1 of 1")
	b.see("#loads tbody", "Cocoa PO-0017 Santos Bergen 100 kg")

	b.fill("[name=q]", "cocoa")
	b.see("#range", "of 40")
	b.click("#select-page")
	b.choose("#target", "Barge 100")
	b.see("#selected", "40 selected · 4,000 kg")
	b.see(row(last), "0 + 4,000 of 4,050 kg")
	rig.Equal(t, "aboard before it is sent", d.total("status=aboard"), 0)
	b.click("#put-aboard")
	b.see("#notice", "Put aboard Barge 100: 40 loads.")
	b.look("boarded")
	rig.Equal(t, "aboard", d.total("carrier="+last), 40)
	watcher.see("#loads tbody", "Aboard Barge 100")
	watcher.see(row(last), "4,000 of 4,050 kg")

	b.fill("[name=q]", "anchor")
	b.see("#range", "of 1")
	b.click("tbody input")
	b.see("#fit", "Over by 50 kg")
	b.click("#put-aboard")
	b.see("#notice", "would exceed its capacity. Weight: 4,000 is aboard, and 100 more would make 4,100")
	b.look("over-capacity")
	b.click("#select-none")

	b.click(row(last) + " .cargo")
	b.see("#range", "of 40")
	b.click("#select-all")
	b.see("#selected", "40 selected")
	b.click("#deliver")
	b.see("#notice", "Delivered: 40 loads.")
	rig.Equal(t, "delivered", d.total("status=delivered"), 40)
	watcher.see("#loads tbody", "Delivered")
	watcher.see(row(last), "0 of 4,050 kg")

	b.choose("[name=carrier]", "Any boat")
	b.fill("[name=q]", "po-0017")
	b.see("#range", "1–1 of 1")
	b.click("tbody .item")
	b.see("#timeline li:nth-child(1)", "Created")
	b.see("#timeline li:nth-child(2)", "Put aboard Barge 100")
	b.see("#timeline li:nth-child(3)", "Delivered from Barge 100")
	b.see("#timeline li:nth-child(3)", "captain")
}

func TestADayByKeyboardOnAPhone(t *testing.T) {
	d := newDock(t)
	b := d.openAs("dispatcher", "")
	b.show("light", 390)
	do := func(selector string, keys ...string) {
		t.Helper()
		b.tabTo(selector)
		b.press(keys...)
	}
	do("#show-boats", kb.Enter)
	do("#new-boat", kb.Enter)
	b.hasFocus("[name=name]")
	b.press("Tern\tBarge\t90\t\t250", kb.Enter)
	b.see("#boats", "0 of 250 kg")
	b.hasFocus("#new-boat")

	do("#show-loads", kb.Enter)
	do("#open-manifest", kb.Enter)
	b.hasFocus("#file")
	b.chromium().do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{rig.File(t, manifest("PO", "Tea", 3))}))
	b.see("#outcome", "3 new")
	do("#import", kb.Enter)
	b.see("#notice", "Imported: 3 loads.")

	b.press("/")
	b.hasFocus("[name=q]")
	b.press(kb.Backspace, "tea") // Unlike a keyboard, the test sends the character although the page has taken its key.
	b.until("location.search", "?q=tea")
	b.see("#range", "of 3")
	b.press(kb.Tab, kb.Tab)
	b.hasFocus("tbody tr:first-child input")
	do("tbody input", " ", kb.ArrowDown, kb.ArrowDown, " ")
	b.see("#selected", "2 selected")
	do("#target", "T")
	// The focus stays through each action, and through its undo.
	do("#put-aboard", kb.Enter)
	b.see("#notice", "Put aboard Tern: 2 loads.")
	b.hasFocus("#put-aboard")
	rig.Equal(t, "aboard", d.Get("/loads?status=aboard").Texts("loads", "reference"), "[PO-0000 PO-0002]")
	do("#undo", kb.Enter)
	b.see("#notice", "Undone: 2 loads.")
	b.hasFocus("#dismiss")
	rig.Equal(t, "aboard after the undo", d.total("status=aboard"), 0)

	do("tbody .item", kb.Enter)
	b.hasFocus("[name=item]")
	b.press(kb.End, "pot", kb.Enter)
	b.see("#notice", "Saved: Teapot")
	b.hasFocus("tbody .item")
}

func TestEachMoveCanBeUndone(t *testing.T) {
	d := newDock(t)
	first, second := d.boat("Auk", 900), d.boat("Tern", 900)
	loads := []string{d.load("Tea"), d.load("Rice"), d.load("Salt")}
	d.Put(rig.Aboard(first, loads[0]), "").Want(204)
	d.Put(rig.Aboard(second, loads[1]), "").Want(204)
	places := func() string {
		page := d.Get("/loads")
		return fmt.Sprint(page.Texts("loads", "status"), page.Texts("loads", "carrier", "name"))
	}
	before := places()
	b := d.openAs("dispatcher", "")
	for _, move := range []struct{ button, said, after string }{
		{"#deliver", "Delivered: 3 loads.", "[delivered delivered delivered]"},
		{"#take-off", "Taken off: 2 loads. Still selected, and not moved: 1 load.", "[waiting waiting waiting]"},
	} {
		b.click("#select-page")
		b.click(move.button)
		if move.button == "#deliver" {
			b.click("#confirm [value=yes]")
		}
		b.see("#notice", move.said)
		rig.Equal(t, "after "+move.button, d.Get("/loads").Texts("loads", "status"), move.after)
		b.click("#undo")
		b.see("#notice", "Undone")
		rig.Equal(t, "after its undo", places(), before)
	}

	b.click(row(loads[1]) + " input")
	b.choose("#target", "Auk")
	b.see("#put-aboard", "Move there")
	b.click("#put-aboard")
	b.see("#notice", "Moved to Auk: 2 loads.")
	rig.Equal(t, "after a move", places(), "[aboard aboard aboard] [Auk Auk Auk]")
	b.click("#undo")
	b.see("#notice", "Undone: 2 loads.")
	rig.Equal(t, "after its undo", places(), before)
}

func TestTheBoardAsksBeforeItImportsADoubtfulWeight(t *testing.T) {
	d := newDock(t)
	b := d.openAs("dispatcher", "")
	b.drop("list.csv", "Goods,Qty,<b>Weight</b> (kg)\nSlate,40,25\nLime,10,5\n")
	b.see("#doubts", "<b>Weight</b> (kg): the weight may be that of the whole line")
	b.see("#outcome", "Answer 1 question first")
	b.look("doubt")
	b.click("#import")
	b.click("#doubts button")
	b.see("#import", "Import 2 loads")
	rig.Equal(t, "stored so far", d.total(""), 0)
	b.click("#answers button")
	b.see("#doubts", "The weight is for one: 1,050")
	b.click("#doubts button:last-child")
	b.see("#totals", "The rows weigh 1,050")
	b.hasFocus("#import")
	b.click("#import")
	b.see("#notice", "Imported: 2 loads")
	rig.Equal(t, "stored", d.Get("/loads").Texts("loads", "weight"), "[1000 50]")
}

func TestAManifestIsSettledBeforeItIsImported(t *testing.T) {
	d := newDock(t)
	b := d.openAs("dispatcher", "")
	b.drop("scan.pdf", "%PDF-1.7\n")
	b.see("#manifest .problem", "PDF")
	b.look("not-a-manifest")

	b.drop("odd.csv", "What,Heft,Weight,Date,Price\nTea,10,1,03/04/2026,5\nRice,tbc,2,05/04/2026,6\nSalt,30,3,06/04/2026,7\n")
	b.see("#notes", `The item is read from "What", the only column of text that is left; the field “Item” below chooses`)
	b.until(element("[name='column.weight']")+".value", "Weight")
	b.see("#problems", "say “Dates: day first” or “Dates: month first”")
	b.choose("[name=dates]", "day first")
	b.see("#outcome", "3 new")
	b.choose("[name='column.weight']", "Heft")
	b.see("#problems", `3 Heft "tbc" is not a number`)
	b.see("#others", "Weight Price")
	b.see("#doubts", "Weight in lb: 18.144")
	b.click("#doubts button")
	b.see("#import", "Import 2 loads, and skip 1 row")
	b.look("manifest")
	rig.Equal(t, "stored so far", d.total(""), 0)

	d.disturb("", "POST /manifests")
	b.click("#import")
	b.see("#outcome", "Importing again creates nothing twice")
	b.click("#import")
	b.see("#notice", "Skipped: 1 row")
	page := d.Get("/loads")
	rig.Equal(t, "stored", fmt.Sprint(page.Texts("loads", "weight"), page.Texts("loads", "creation_date")),
		"[10 30] [2026-04-03 2026-04-06]")

	folder := t.TempDir()
	downloads := cdp.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder}
	rig.Must(chromedp.Call(b.chromium().ctx, cdp.SetDownloadBehavior, downloads))
	b.fill("[name=q]", "salt")
	b.see("#range", "of 1")
	b.click("#export-csv")
	rig.Eventually(t, 30*time.Second, func() error {
		file, err := os.ReadFile(filepath.Join(folder, "loads.csv"))
		if err == nil && (strings.Count(string(file), "\n") != 2 || !strings.Contains(string(file), ",Salt,30,")) {
			return fmt.Errorf("the export is %q", file)
		}
		return err
	})
}

func TestAnAdminManagesWebhooks(t *testing.T) {
	d, receiver := newDock(t), rig.NewReceiver(t)
	b := d.openAs("admin", "")
	b.click("#open-webhooks")
	b.see("#webhooks", "No webhooks yet")
	b.fill("[name=url]", "nowhere"+kb.Enter)
	b.see("#webhooks label .error", "Must be a URL")
	b.click("[value='load.created']")
	b.fill("[name=headers]", "X-Api-Key: a:b")
	b.fill("[name=url]", receiver.URL+kb.Enter)
	b.see("#webhooks ul", "Active, up to date · load.created")
	secret := b.eval(element("#secret input") + ".value")
	rig.Equal(t, "the secret", secret[:6], "whsec_")
	b.look("webhooks")

	b.click("#webhooks .pause")
	b.see("#webhooks ul", "Paused")
	d.load("Tea")
	b.see("#webhooks ul", "1 event behind")
	b.click("#webhooks .pause")
	rig.Equal(t, "the header", receiver.Await(1)[0].Header.Get("X-Api-Key"), "a:b")

	b.click("#webhooks .rotate")
	b.click("#confirm[open] [value=yes]")
	b.until(fmt.Sprintf("%s.value != %q", element("#secret input"), secret), true)
	b.see("#webhooks ul", "Active")
	b.click("#webhooks .edit")
	b.see("#webhooks h3", "Change this webhook")
	b.see("#keep-headers", "Keep X-Api-Key")
	b.fill("[name=url]", receiver.URL+"/other"+kb.Enter)
	b.see("#webhooks ul", "/other")
	b.click("#webhooks .delete")
	b.click("#confirm[open] [value=yes]")
	b.see("#webhooks", "No webhooks yet")
	rig.Equal(t, "webhooks", d.Get("/webhooks").Text("total"), 0)
}

func TestWhatARoleMayNotDoIsNotOffered(t *testing.T) {
	d := newDock(t)
	d.boat("Tern", 900)
	d.load("Tea")
	const offered = `[...document.querySelectorAll("button, [type=checkbox]")].filter((control) => control.checkVisibility())
		.map((control) => control.innerText.replace(/[\u2068\u2069]/g, "") || "tick").join()`
	rig.Equal(t, "a dispatcher has webhooks", strings.Contains(d.openAs("dispatcher", "").eval(offered), "Webhooks"), false)
	b := d.openAs("viewer", "")
	b.see("#boats", "Tern")
	b.click("tbody .item")
	b.see("#timeline", "Created")
	rig.Equal(t, "a viewer has", b.eval(offered), "Token,Sign out,Past imports,↓ CSV,↓ XLSX,Columns,"+
		"From,To,Customer,Due this week,Overdue,More,Item,Reference,Customer,From,To,Weight,Volume,Due,Status,ETA,"+
		"Tea,Previous,Next,0 loads,Manifest,✕")
	b.until(element("[name=item]")+".readOnly", true)
	b.press(kb.Escape)
	b.look("viewer")

	b.navigate(d.address + "/?only=selected#selected=" + d.load("Rice"))
	b.see("#sum", "1 load · 100 kg")
	b.click("#filters .chip")
	b.see("#sum", "2 loads")
}
