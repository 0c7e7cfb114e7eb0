package browser_test

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/marina-freight/marina/test/rig"
)

func TestTheBoardTellsOfAnUpgradeUntilItIsFinished(t *testing.T) {
	t.Parallel()
	storage := rig.SQLite(t)
	storage.Timeout = time.Second
	anyone := rig.Start(t, rig.Dev(storage))
	b := open(t, anyone.Address)
	b.signIn("")
	b.see("#loads", "No loads yet")
	rig.Equal(t, "notices", b.eval(`String(document.querySelectorAll("#upgrade").length)`), 0)
	rig.WantRun(t, storage, "upgrade --back", 0)
	b = open(t, anyone.Address)
	b.signIn("")
	b.see("#upgrade", "marina upgrade --finish")
	b.look("upgrade")

	// All that the release before offered goes on.
	b.click("#new-boat")
	b.press("Tern\tBarge\t90", kb.Enter)
	b.see("#boats", "Tern")
	b.drop("list.csv", manifest("PO", "Tea", 60))
	b.click("#import")
	b.see("#sum", "60 loads · weight 6,000")
	b.click("#select-page")
	b.choose("#target", "Tern")
	for _, button := range []string{"#put-aboard", "#undo"} {
		b.click(button)
		b.see("#notice", ": 50 loads.")
	}
	b.click("tbody .item")
	b.fill("[name=weight]", "7"+kb.Enter)
	b.see("#notice", "Saved")
	b.click("th[data-column=delivery_date] button")
	b.see("#notice", "needs the upgrade")
}

func TestTheFirstMinute(t *testing.T) {
	anyone := rig.Start(t, rig.Dev(rig.SQLite(t)))
	b := open(t, anyone.Address)
	b.look("welcome")
	b.signIn("")
	b.see("#boats", "No boats yet")
	b.see("#loads", "No loads yet")
	b.look("empty")

	const name = "<script>alert(1)</script>"
	b.click("#new-boat")
	b.keys("#boat-dialog[open] [name=name]", name+"\tSloop\t90"+kb.Enter)
	b.see("#boats ul", name+" Edit Sloop, 90 ft")
	b.click("#new-load")
	b.press(name, "\t\t3\t\tOslo", kb.Enter)
	b.see("#notice", "Added: "+name)
	b.click("tbody input")
	b.click("#boats .name")
	b.click("#put-aboard")
	b.see("#loads tbody", "Aboard "+name)

	b.click("#open-account")
	b.click("[data-copy=token]")
	b.see("[data-copy=token]", "Copied")
	b.look("token")
	me := anyone.Bearer(b.eval(element("#token") + ".value"))
	rig.Equal(t, "the carrier", me.Get("/loads").Text("loads", "carrier", "name"), name)
	b.press(kb.Escape)

	// With no role there is no feed, and changes come all the same.
	me.Post("/loads", `{"item":"From elsewhere","volume":1,"origin":"Riga"}`).Want(201)
	b.see("#loads tbody", "From elsewhere")

	b.click("a[href='/docs']")
	b.see("#docs", "List your boats")
	b.click("#operations-boats-get_boats .opblock-summary-control")
	b.click("#operations-boats-get_boats .execute")
	b.see("#operations-boats-get_boats .live-responses-table", name)
	const oneBoat = "#operations-boats-get_boats_boat_id "
	b.click(oneBoat + ".opblock-summary-control")
	b.keys(oneBoat+"[data-param-name=boat_id] input", me.Get("/boats").Text("boats", "id"))
	b.press(kb.Tab) // The viewer takes a value when its field is left.
	b.click(oneBoat + ".execute")
	b.see(oneBoat+".live-responses-table", name)
	b.click("#operations-boats-post_boats .opblock-summary-control")
	b.see("#operations-boats-post_boats", "Request body")
	b.look("docs")

	b.click(".brand")
	b.click("#boats .edit")
	b.click("#boat-dialog[open] #delete-boat")
	b.see("#question", "Delete "+name+"? Its 1 load will be ashore.")
	b.look("confirm")
	b.keys("#confirm [value=yes]", kb.Enter)
	b.see("#boats", "No boats yet")
	b.hasFocus("h1, h2")
	b.click("#sign-out")
	b.see("h1", "Welcome aboard")
}

func TestTheDemoIsADockWithAnAdmin(t *testing.T) {
	dev := rig.Dev(rig.SQLite(t))
	dev.Demo = true
	b := open(t, rig.Start(t, dev).Address)
	b.click("#sign-in")
	b.see("h1", "Development sign-in")
	b.look("provider")
	b.keys("input", kb.Enter)
	b.see("#role", "admin")
	b.see("#boats", "of 32,000 kg")
	for _, row := range []string{"6", "7", "9"} {
		b.click("tbody tr:nth-child(" + row + ") input")
	}
	b.choose("#target", "Northern Star")
	b.see("#selected", "3 selected")
	b.look("board")
	b.choose("[name=status]", "Delivered")
	b.see("#range", "of 10")
	b.click("tbody tr:last-child .item")
	for _, entry := range []string{"Created", "office", "Due date: from", "Put aboard", "Delivered from", "quay"} {
		b.see("#timeline", entry)
	}
	b.look("history")
}

func TestTheManualsFirstImportWorksInTheDemo(t *testing.T) {
	t.Parallel()
	dev := rig.Dev(rig.SQLite(t))
	dev.Demo = true
	b := open(t, rig.Start(t, dev).Address)
	b.signIn("admin")
	b.see("#boats", "Fulmar")
	b.drop("packing-list.csv", rig.ReadFile("docs/packing-list.csv"))
	b.see("#totals", "The rows weigh 1,290 kg. The file's own total is 1,290 kg.")
	b.click("#import")
	b.see("#notice", "Imported: 3 loads.")
	b.click("#open-plan")
	b.click("#board-plan")
	b.see("#notice", "Put aboard")

	b.openPaper(".paper")
	b.until(`paper.document.body.innerText.includes("Floor tiles")`, true)
	b.until(`paper.document.querySelector(".hazard").innerText`, "Dangerous goods: UN3065")
	b.until(`paper.getComputedStyle(paper.document.querySelector(".hazard")).borderStyle`, "solid")
	b.eval("paper.close()")

	b.click(".arrive")
	b.see("#notice", "Fulmar has arrived at Hamburg.")
	b.see("tbody tr:nth-child(3)", "Delivered")
	b.click("#notice button")
	b.see("#notice", "The arrival at Hamburg is taken back.")
}

func TestSigningInWithAnotherProviderAndProfile(t *testing.T) {
	dev := rig.Dev(withProvider(t, rig.NewProvider(t, "")))
	dev.Profile = "music"
	anyone := rig.Start(t, dev)
	b := open(t, anyone.Address)
	b.click("#sign-in")
	b.see("main", "This tenant serves the music API")
	b.see("main > :first-child", "Token")
	b.look("token-first")
	anyone.Bearer(b.eval("document.querySelector('#token').value")).Get("/playlists").Want(200)
}

func TestThePagesWorkBelowAPath(t *testing.T) {
	for name, strip := range map[string]string{"passed on": "", "taken off": "/marina"} {
		t.Run(name, func(t *testing.T) {
			// Like a shared host, the proxy has nothing outside the path.
			routes := http.NewServeMux()
			proxy := httptest.NewServer(routes)
			t.Cleanup(proxy.Close)
			tenants := "tenants: [{id: a, hosts: ['*'], public_url: '" + proxy.URL + "/marina'}]"
			dev := rig.Dev(rig.WithTenants(t, rig.SQLite(t), tenants))
			dev.Demo = true
			behind := rig.Must(url.Parse(rig.Start(t, dev).Address))
			routes.Handle("/marina/", http.StripPrefix(strip, httputil.NewSingleHostReverseProxy(behind)))

			b := open(t, proxy.URL+"/marina/")
			b.signIn("admin")
			b.see("#loads tbody", "Coffee beans")
			b.click("a[href='/marina/docs']")
			b.click("#operations-boats-get_boats .opblock-summary-control")
			b.click("#operations-boats-get_boats .execute")
			b.see("#operations-boats-get_boats .live-responses-table", "Kittiwake")
			b.click("#sign-out")
			b.see("h1", "Welcome aboard")
		})
	}
}
