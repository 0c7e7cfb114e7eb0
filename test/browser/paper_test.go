package browser_test

import (
	"cmp"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/marina-freight/marina/test/rig"
)

const readPDF = `import pypdf, sys
sys.stdout.buffer.write("\f".join(page.extract_text() for page in pypdf.PdfReader(sys.argv[1]).pages).encode())`

// print returns the text of each page, with no white space.
func (b *browser) print(name string, width, length float64, landscape bool) []string {
	printed := rig.Must(chromedp.Call(b.chromium().ctx, page.PrintToPDF,
		page.PrintToPDFParams{PaperWidth: width, PaperHeight: length, Landscape: &landscape}))
	file := filepath.Join(cmp.Or(os.Getenv("MARINA_SCREENSHOTS"), b.TempDir()), name+".pdf")
	rig.Check(os.WriteFile(file, printed.Data, 0o644))
	text := rig.Must(rig.Output("", rig.NeedPython(b, "pypdf"), "-c", readPDF, file))
	return strings.Split(regexp.MustCompile(`[ \n]`).ReplaceAllString(text, ""), "\f")
}

// openAnswer shows what needed a token, with its own policy.
func openAnswer(t *testing.T, answer rig.Response) *browser {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Security-Policy", answer.Header.Get("Content-Security-Policy"))
		_, _ = w.Write(answer.Body)
	}))
	t.Cleanup(server.Close)
	return open(t, server.URL)
}

// fullBoat carries 300 loads, of which the nth weighs n and a half. Some have the longest texts that there can be.
func fullBoat(me rig.Client) string {
	file := "Reference,Customer,Item,Quantity,Total weight,Total volume,To,Due date,Dangerous goods,Price\n"
	for n := 1; n <= 300; n++ {
		customer, item, hazard := "Acme", "Oak planks", ""
		if n%50 == 0 {
			customer, item = strings.Repeat("W", 100), "<b>"+strings.Repeat("long goods ", 8)
			hazard = strings.Repeat("UN1263 ", 70)
		}
		port := []string{"Bodo", "Bergen", "BERGEN", "Oslo"}[n%4]
		file += fmt.Sprintf("PO-%dX,%s,%s,2,%d.5,0.125,%s,2027-01-05,%s,Hidden\n", n, customer, item, n, port, hazard)
	}
	me.Upload("keep=all", file).Want(200)
	var loads []string
	for next := "/loads?limit=100"; next != ""; {
		found := me.Get(next).Want(200)
		loads, next = append(loads, found.Texts("loads", "id")...), found.Text("next")
	}
	boat := "/boats/" + me.Post("/boats", `{"name":"Nordstjernen","type":"Coaster","length":210}`).Want(201).ID()
	me.Post(boat+"/loads", rig.Loads(loads...)).Want(204)
	me.Put(boat+"/voyage", `{"number":"V12","from":"Stavanger",
		"calls":[{"port":"Bodø","eta":"2027-01-05T08:00:00+01:00"},{"port":"Molde"},{"port":"Bergen"}]}`).Want(200)
	return boat
}

// openPaper clicks a button that opens a window, which scripts then know as paper.
func (b *browser) openPaper(selector string) {
	b.Helper()
	b.eval("window.open = ((open) => () => (window.paper = open()))(window.open.bind(window))")
	b.click(selector)
}

func TestTheCaptainsPaperHasEveryLoadInBothDirections(t *testing.T) {
	t.Parallel()
	rig.NeedPython(t, "pypdf")
	dev := rig.Dev(rig.SQLite(t))
	dev.Units = []string{"kg", "m3"}
	me := rig.Start(t, dev).As("me")
	boat := fullBoat(me)
	b := openAnswer(t, me.Get(boat+"/manifest?detail=dangerous+goods&detail=Seal").Want(200))
	for name, paper := range map[string][2]float64{"a4": {8.27, 11.69}, "letter": {8.5, 11}} {
		for direction, isLandscape := range map[string]bool{"portrait": false, "landscape": true} {
			pages := b.print("manifest-"+name+"-"+direction, paper[0], paper[1], isLandscape)
			wantWholeManifest(t, name+" "+direction, pages)
		}
	}

	b = openAnswer(t, me.Get(boat+"/manifest?port=bodo").Want(200))
	note := strings.Join(b.print("delivery-note", 8.27, 11.69, false), "")
	rig.Equal(t, "the delivery note's loads", strings.Count(note, "PO-"), 75)
	rig.Equal(t, "its title, total and place to sign", regexp.MustCompile(
		`DeliverynoteforBodø.*TotalforBodø150in75loads11437.59.375.*Receivedby`).MatchString(note), true)
	me.Get(boat + "/manifest?port=Molde").WantText("Nothing is aboard for")
	me.Get(boat+"/manifest?port=Bergn").WantCode(400, "invalid_parameter").WantText("Bergn")
	me.Get(boat+"/manifest?details=Seal").WantCode(400, "invalid_parameter").WantText("details")
}

func wantWholeManifest(t *testing.T, name string, pages []string) {
	all := strings.Join(pages, "")
	for n := 1; n <= 300; n++ {
		if line := fmt.Sprintf(`PO-%dX[^-]*%[1]d\.50\.125`, n); len(regexp.MustCompile(line).FindAllString(all, -1)) != 1 {
			t.Errorf("%s does not have load %d once, with its amounts", name, n)
		}
	}
	for i, text := range pages {
		hasHead := strings.Contains(text, "ReferenceCustomerPackagesGoodsGrossweight(kg)Volume(m3)")
		if !strings.Contains(text, fmt.Sprintf("Page%dof%d", i+1, len(pages))) || (strings.Contains(text, "PO-") && !hasHead) {
			t.Errorf("%s: page %d lacks its number or the table's head: %s", name, i+1, text)
		}
	}
	inOrder := `TotalforBodø150in75loads11437.59.375.*TotalforBergen300in150loads2250018.75.*OsloNotaportahead.*` +
		`TotalforOslo150in75loads11362.59.375.*TotalforNordstjernen600in300loads4530037.5.*detail“Seal”.*signature`
	rig.Equal(t, name+" has the totals in order", regexp.MustCompile(inOrder).MatchString(all), true)
	counts := []int{strings.Count(all, "UN1263"), strings.Count(all, strings.Repeat("W", 100)), strings.Count(all, "<b>long")}
	rig.Equal(t, name+" has the longest texts whole", counts, "[420 6 6]")
	rig.Equal(t, name+" has a detail that was not chosen", strings.Contains(all, "Hidden"), false)
}

func TestTheTrackingPage(t *testing.T) {
	t.Parallel()
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	load := me.Post("/loads", `{"item":"Oak planks","weight":9,"reference":"PO-7","origin":"Oslo","destination":"Bergen"}`).ID()
	boat := me.NewBoat(`"loads":[` + load + `]`)
	me.Put("/boats/"+boat+"/voyage", `{"calls":[{"port":"Bergen","eta":"2027-01-05T08:00:00Z"}]}`).Want(200)
	b := open(t, me.Post("/loads/"+load+"/tracking", "").Want(200).Text("url"))
	b.see("main", "On board Oak planks Reference PO-7 From Oslo To Bergen")
	b.see("main", "Expected 5 Jan 2027, 08:00 UTC")
	b.look("tracking")
}
