package browser_test

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/marina-freight/marina/test/rig"
)

var (
	weekPorts = []string{"Bergen", "Bodø", "Leith", "Antwerp", "Bilbao"}
	weekGoods = []string{"Oak planks", "Salted cod", "Paint", "Steel coils", "Wool bales", "Coffee beans", "Paper reels"}
	english   = message.NewPrinter(language.AmericanEnglish)
)

// order is a line of the week's list. It is due from last week to the next, in days from this Monday.
type order struct {
	reference, customer, goods, port string
	weight, due                      int
}

func someOrders() (orders []order) {
	for i := range 560 {
		orders = append(orders, order{
			reference: fmt.Sprint("PO-", 1000+i), customer: fmt.Sprintf("Shipper %c", 'A'+i/4%15),
			goods: weekGoods[i%7], port: weekPorts[i%5], weight: 300 + i*37%2500, due: i*11%19 - 4,
		})
	}
	return orders
}

func daysFromMonday(days int) string {
	now := time.Now().UTC()
	return now.AddDate(0, 0, days-(int(now.Weekday())+6)%7).Format(time.DateOnly)
}

func weightOf(orders []order) (weight int) {
	for _, o := range orders {
		weight += o.weight
	}
	return weight
}

func listOf(orders []order) string {
	file := "Order no,Customer,Goods,Gross weight (kg),From,To,Delivery date,Dangerous goods,Price\n"
	for i, o := range orders {
		hazard := map[string]string{"Paint": "UN1263"}[o.goods]
		file += fmt.Sprintf("%s,%s,%s,%d,Stavanger,%s,%s,%s,EUR %d\n",
			o.reference, o.customer, o.goods, o.weight, o.port, daysFromMonday(o.due), hazard, 90+i*i%70)
	}
	return file + fmt.Sprintf("Total,,,%d,,,,,\n", weightOf(orders))
}

// cartons has 40 rows, and does not say whether a weight is that of a carton.
func cartons(prefix string) string {
	file := "Ref,Goods,Qty,Weight (kg),To,Colour,Buyer's note\n"
	for i := range 40 {
		file += fmt.Sprintf("%s-%d,Tiles,%d,%d,Bergen,Blue,Ring first\n", prefix, 100+i*3, 10+i%2*10, 25-i%2*10)
	}
	return file
}

// week is two people at one dock. Each of its methods is a task, which goes on from the one before.
type week struct {
	*dock
	// office does the planning, and quay sees to the arrivals.
	office, quay      *browser
	orders            []order
	tern, auk, petrel string
	looks             bool
}

func TestAWeek(t *testing.T) {
	t.Parallel()
	t.Run("at a desk", func(t *testing.T) { liveAWeek(t, startChromium, desk) })
	t.Run("on a phone", func(t *testing.T) { liveAWeek(t, startChromium, phone) })
}

func TestAWeekInFirefox(t *testing.T) {
	if os.Getenv("MARINA_FIREFOX") == "" {
		t.Skip("skipped: make firefox runs this")
	}
	liveAWeek(t, startFirefox, desk)
}

func liveAWeek(t *testing.T, start starter, width int) {
	w := &week{dock: newDock(t), orders: someOrders(), looks: width == desk}
	w.tern, w.auk, w.petrel = w.boat("Tern", 90_000), w.boat("Auk", 60_000), w.boat("Petrel", 200_000)
	w.office, w.quay = openIn(t, start, w.address), openIn(t, start, w.address)
	for name, b := range map[string]*browser{"office": w.office, "quay": w.quay} {
		b.resize(width)
		b.signInAs(name, "dispatcher")
	}
	for _, task := range []struct {
		name        string
		do          func()
		desk, phone int
	}{
		{"import a list", w.importTheList, 2, 2},
		{"import one that raises a doubt", w.importCartons, 3, 3},
		{"import the wrong file as last time", w.importTheWrongFile, 2, 2},
		{"undo that", w.undoTheWrongFile, 3, 3},
		{"import a corrected sheet as last time", w.importTheCorrection, 2, 2},
		{"find what is due this week to two ports", w.findWhatIsDue, 4, 4},
		{"show a column, and sort", w.arrangeTheTable, 4, 6},
		{"enter two voyages", w.enterVoyages, 5, 6},
		{"plan, change the plan and board", w.fillTheBoats, 6, 6},
		{"print the captain's paper", w.printThePaper, 1, 1},
		{"move a broken boat's cargo", w.moveTheCargo, 5, 5},
		{"hand its voyage over", w.handTheVoyageOver, 4, 5},
		{"arrive and deliver", w.arrive, 1, 2},
		{"note a damage", w.noteTheDamage, 5, 6},
		{"answer a customer", w.answerTheCustomer, 4, 5},
		{"export their week", w.exportTheirWeek, 7, 7},
		{"change and delete many", w.changeMany, 13, 13},
	} {
		w.office.clicks, w.quay.clicks = 0, 0
		task.do()
		clicks := w.office.clicks + w.quay.clicks
		rig.Equal(t, "the clicks to "+task.name, clicks, map[int]int{desk: task.desk, phone: task.phone}[width])
	}
	rig.Equal(t, "the loads that are left", w.total(""), 600-3)
}

func (w *week) look(b *browser, name string) {
	if w.looks {
		b.look("week-" + name)
	}
}

func (w *week) idOf(reference string) string {
	return w.Get("/loads?reference="+reference).Text("loads", "id")
}

func (w *week) importTheList() {
	b, total := w.office, english.Sprintf("%d kg", weightOf(w.orders))
	b.drop("week.csv", listOf(w.orders))
	b.see("#totals", "The rows weigh "+total+". The file's own total is "+total+".")
	b.see("#sample", "2 Oak planks PO-1000 Shipper A Stavanger Bergen 300 kg")
	b.click("#others [value=Price]")
	b.see("#import", "Import 560 loads")
	w.look(b, "import")
	b.click("#import")
	b.see("#notice", "Imported: 560 loads.")
	rig.Equal(w.t, "with the column that was kept", w.total("detail.Dangerous+goods=UN1263"), 80)
	rig.Equal(w.t, "with the one that was not", w.total("detail.Price=*"), 0)
	w.quay.see("#sum", "560 loads · "+total)
}

func (w *week) importCartons() {
	b := w.office
	b.drop("tiles.csv", cartons("TL"))
	b.see("#doubts", "The weight is for the whole line: 800 kg The weight is for one: 11,000 kg")
	b.click("#doubts button:last-child")
	b.click(`#others [value="Buyer's note"]`)
	b.click("#import")
	b.see("#notice", "Imported: 40 loads.")
}

func (w *week) importTheWrongFile() {
	b := w.office
	b.drop("last year.csv", cartons("OLD"))
	b.see("#last-time", "The weight is for one. Not kept: Buyer's note.")
	w.look(b, "last-time")
	b.click("#last-time button")
	b.see("#totals", "The rows weigh 11,000 kg.")
	b.click("#import")
	b.see("#loads h1", "640")
	rig.Equal(w.t, "with the note", w.total("detail.Buyer's+note=*"), 0)
}

func (w *week) undoTheWrongFile() {
	b := w.quay
	b.click("#open-imports")
	b.see("#imports li", "last year.csv 40 rows · 40 new")
	w.look(b, "imports")
	b.click("#imports .undo")
	b.see("#question", "That deletes 40 waiting loads.")
	b.click("#confirm [value=yes]")
	b.see("#notice", "Deleted: 40 loads of last year.csv.")
	w.office.see("#loads h1", "600")
}

func (w *week) importTheCorrection() {
	b := w.office
	for i := range 8 {
		w.orders[i*60+1].weight += 1000
	}
	b.drop("week, corrected.csv", listOf(w.orders))
	b.see("#last-time", "Not kept: Price.")
	b.click("#last-time button")
	b.see("#differences", "3 Salted cod (PO-1001) Weight 337 1,337")
	b.until(element("#mode")+`.selectedOptions[0].text.startsWith("replaces week.csv")`, true)
	b.see("#import", "Change 8 loads")
	w.look(b, "corrected")
	b.click("#import")
	b.see("#notice", "Changed: 8 loads.")
	b.see("#sum", english.Sprintf("600 loads · %d kg", weightOf(w.orders)+11_000))
}

func (w *week) findWhatIsDue() {
	b := w.office
	b.click("#due-this-week")
	b.click("#filter-destination")
	b.click(".panel [value=Bergen]")
	b.click(".panel [value=Bodø]")
	due := slices.DeleteFunc(slices.Clone(w.orders), func(o order) bool {
		return o.due < 0 || o.due > 6 || (o.port != "Bergen" && o.port != "Bodø")
	})
	b.see("#sum", english.Sprintf("%d loads · %d kg", len(due), weightOf(due)))
	b.see("tbody tr", daysFromMonday(0))
	w.look(b, "due")
	b.press(kb.Escape)
}

func (w *week) arrangeTheTable() {
	b := w.office
	b.click("#clear-filters")
	b.see("tbody tr", daysFromMonday(-4)+" overdue")
	b.click("#choose-columns")
	b.click(".choices [value='detail.Dangerous goods']")
	if b.eval(element("th[data-column=weight]")+".checkVisibility()") == "true" {
		b.press(kb.Escape)
		b.click("th[data-column='detail.Dangerous goods'] button")
	} else {
		b.choose("[name=sort]", "\u2068Dangerous goods\u2069 ↑")
		b.click("#choose-columns")
	}
	b.see("tbody tr [data-column='detail.Dangerous goods']", "UN1263")
	w.look(b, "columns")
}

func (w *week) enterVoyages() {
	b := w.office
	b.pane("boats")
	b.click(row(w.tern) + " .route")
	b.see("#voyage", "New voyage of Tern")
	eta := rig.Must(time.Parse(time.DateOnly, daysFromMonday(3)))
	b.press("Stavanger", kb.Tab, "Bergen", kb.Tab, eta.Format("01022006"))
	b.keys("#calls li:nth-child(2) .port", "Bodø")
	w.look(b, "voyage")
	b.click("#save")
	b.see(row(w.tern), "Stavanger → Bergen → Bodø")
	rig.Equal(w.t, "the ETA", w.Get("/boats/"+w.tern+"/voyage").Text("calls", "eta")[:16], daysFromMonday(3)+"T12:00")
	b.click(row(w.auk) + " .route")
	b.see("#voyage", "New voyage of Auk")
	b.press("Stavanger", kb.Tab, "Leith")
	b.click("#save")
	b.see(row(w.auk), "Stavanger → Leith")
}

func (w *week) fillTheBoats() {
	b, tern := w.office, "#plan [data-boat='"+w.tern+"']"
	b.click("#open-plan")
	for _, said := range []string{
		"No room is left for Leith", "No boat in this plan calls at Bilbao: 112 loads", "knows nothing of stowage",
	} {
		b.see("#plan", said)
	}
	b.click(tern + " .opener")
	left := b.eval(element(tern+" [data-load]") + ".dataset.load")
	w.look(b, "plan")
	b.choose(tern+" select", "Stays ashore")
	b.see("#left", "You keep these ashore: 1 load")
	b.click("#plan-again")
	b.see("#left", "You keep these ashore: 1 load")
	planned := strings.Fields(b.text("#board-plan"))[1]
	b.click("#board-plan")
	b.see("#notice", "Put aboard 2 boats: "+planned+" loads.")
	rig.Equal(w.t, "aboard", w.total("status=aboard"), planned)
	rig.Equal(w.t, "the one that was kept ashore", w.Get("/loads/"+left).Text("status"), "waiting")
	used := rig.Must(strconv.Atoi(w.Get("/boats/"+w.tern+"/capacity").Text("weight", "used")))
	rig.Equal(w.t, "Tern is full", used > 89_000, true)
	b.see(row(w.tern), english.Sprintf("Weight %d of 90,000 kg", used))
}

func (w *week) printThePaper() {
	b := w.office
	b.openPaper(row(w.tern) + " .paper")
	b.until(`paper.document.body.innerText.match(/PO-\d+|TL-\d+/g).length`, w.total("carrier="+w.tern))
	b.until(`["UN1263", "Blue"].map((detail) => paper.document.body.innerText.includes(detail))`, "true,false")
	b.until(`paper.getComputedStyle(paper.document.querySelector("table")).borderCollapse`, "collapse")
	b.eval("paper.close()")
}

func (w *week) moveTheCargo() {
	b, cargo := w.office, w.total("carrier="+w.auk)
	b.click(row(w.auk) + " .cargo")
	b.see("#select-all", "Select all "+cargo)
	b.click("#select-all")
	b.choose("#target", "Petrel")
	b.see("#fit", "It fits, but it has no voyage yet")
	w.look(b, "move")
	b.click("#put-aboard")
	b.see("#notice", "Moved to Petrel: "+cargo+" loads.")
	rig.Equal(w.t, "aboard", []string{w.total("carrier=" + w.auk), w.total("carrier=" + w.petrel)}, []string{"0", cargo})
}

func (w *week) handTheVoyageOver() {
	b := w.office
	b.pane("boats")
	b.click(row(w.petrel) + " .route")
	b.choose("#take-over", "Auk")
	b.click("#save")
	b.see("#notice", "Saved: Petrel, Stavanger → Leith. Ended: the voyage of Auk.")
	w.Get("/boats/"+w.auk+"/voyage").WantCode(404, "voyage_not_found")
}

func (w *week) arrive() {
	b, cargo := w.quay, w.total("destination=Bergen&carrier="+w.tern)
	b.pane("boats")
	b.see(row(w.tern)+" .arrive", "Arrive at Bergen and deliver "+cargo)
	w.look(b, "boats")
	b.click(row(w.tern) + " .arrive")
	b.see("#notice", "Tern has arrived at Bergen. Delivered: "+cargo+" loads.")
	b.see(row(w.tern), "Bergen → Bodø")
	rig.Equal(w.t, "delivered", w.total("status=delivered"), cargo)
}

func (w *week) noteTheDamage() {
	b, reference := w.quay, w.Get("/loads?status=delivered&customer=Shipper+A").Texts("loads", "reference")[0]
	b.pane("loads")
	b.fill("[name=q]", reference)
	b.see("#range", "1–1 of 1")
	b.click("tbody .item")
	b.keys("[name=received_by]", "Gate 4")
	b.click("[name=damaged]")
	b.press(kb.Tab, "One crate is wet")
	w.look(b, "damage")
	b.click("#save")
	b.see("tbody", "Delivered, damaged")
	w.Get("/loads/" + w.idOf(reference)).
		WantText(`"boat_name":"Tern","received_by":"Gate 4","note":"One crate is wet","damaged":true`)
}

func (w *week) answerTheCustomer() {
	b, voyage := w.office, "/boats/"+w.tern+"/voyage"
	w.Put(voyage, `{"from":"Stavanger","calls":[{"port":"Bergen"},{"port":"Bodø","eta":"2099-03-04T12:00:00Z"}]}`).Want(200)
	aboard := w.Get("/loads?limit=1&carrier=" + w.tern)
	reference := aboard.Text("loads", "reference")
	b.pane("loads")
	b.click("#clear-filters")
	b.fill("[name=q]", aboard.Text("loads", "customer")+" "+reference[3:])
	b.see("#range", "1–1 of 1")
	b.see("tbody [data-column=eta]", "late")
	b.click("tbody .item")
	b.see("#eta", "ETA Bodø: Mar 4, 2099")
	b.click("#copy-link")
	b.see("#tracking", "Copied.")
	w.look(b, "tracking")
	link := strings.TrimPrefix(b.eval(element("#link")+".value"), w.address)
	rig.Equal(w.t, "what the link shows", w.Bearer("").Get(link).Want(200).Text("reference"), reference)
	b.press(kb.Escape)
}

// exported presses a button, and returns the lines of the file that it gives.
func (b *browser) exported(selector string) []string {
	b.eval(`window.file = undefined, URL.createObjectURL = ((create) => (blob) => {
		blob.text().then((text) => window.file = text);
		return create(blob);
	})(URL.createObjectURL)`)
	b.click(selector)
	b.until("typeof window.file", "string")
	return strings.Split(strings.TrimSpace(b.eval("window.file")), "\n")[1:]
}

func (w *week) exportTheirWeek() {
	b := w.office
	b.click("#clear-filters")
	b.click("#filter-customer")
	b.click(".panel [value='Shipper A']")
	b.press(kb.Escape)
	b.click("#more-filters")
	b.click("[name='delivered This week']")
	w.look(b, "more")
	b.press(kb.Escape)
	lines := b.exported("#export-csv")
	rig.Equal(w.t, "lines", len(lines), w.total("status=delivered&customer=Shipper+A"))
	rig.Equal(w.t, "of damage", strings.Count(strings.Join(lines, ""), "Gate 4,One crate is wet"), 1)
	b.click("#clear-filters")
}

func (w *week) changeMany() {
	b, references := w.office, []string{"PO-1004", "PO-1009", "PO-1014"}
	for _, reference := range references {
		b.fill("[name=q]", reference)
		b.click(row(w.idOf(reference)) + " input")
	}
	b.click("#show-selected")
	b.see("#range", "1–3 of 3")
	b.click("#change-many")
	b.choose("[name=field]", "Destination")
	b.keys("#change input", "Vigo")
	w.look(b, "change")
	b.press(kb.Enter)
	b.see("#notice", "Destination is now Vigo: 3 loads.")
	rig.Equal(w.t, "changed", w.Get("/loads?destination=Vigo").Texts("loads", "reference"), references)
	b.click("#delete-many")
	b.see("#question", "Delete 3 loads?")
	b.click("#confirm [value=yes]")
	b.see("#notice", "Deleted: 3 loads.")
	w.quay.fill("[name=q]", "")
	w.quay.see("#loads h1", "597")
	w.quay.clicks = 0
}
