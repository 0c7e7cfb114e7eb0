// Package manifests_test sends spreadsheets to the real services, and takes them back.
package manifests_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"mime/multipart"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

func start(t *testing.T, storage rig.Storage) rig.Client {
	dev := rig.Dev(storage)
	dev.Units = []string{"kg", "m3"}
	return rig.Start(t, dev).As("me")
}

func counts(r rig.Response) string {
	count := func(name string) string { return name + " " + r.Text(name) }
	return fmt.Sprint(r.Status, " ", count("created"), ", ", count("existing"), ", ", count("refused"))
}

// items returns the item of every load, in order.
func items(c rig.Client) (all []string) {
	file := c.Get("/loads?format=csv").Want(200).Body
	for _, record := range rig.Must(csv.NewReader(bytes.NewReader(file)).ReadAll())[1:] {
		all = append(all, record[2])
	}
	return all
}

func TestTheSampleManifest(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		me, sample := start(t, storage), rig.ReadFile("docs/manifest.csv")
		me.Upload("dry_run=true", sample).Want(200).WantText(`"created":5`, `"dry_run":true`)
		rig.Equal(t, "after a dry run", items(me), "[]")
		me.Upload("strict=true", sample).Want(200).WantText(`"rows":5,"created":5,"existing":0,"refused":0,"updated":0,` +
			`"columns":{"item":"Goods","weight":"Gross wt (lb)","volume":"CBM","reference":"Ref","origin":"From",` +
			`"destination":"To","delivery_date":"Delivery date"},` +
			`"ignored":["Price"],"problems":[],"notes":["row 9 has totals, and is not a load"],` +
			`"totals":{"weight":8908.784,"stated_weight":8908.781,"volume":22.05},"doubts":[],` +
			`"sample":[{"row":4,"item":"Coffee, green","weight":1202.02,"volume":1.8,"reference":"PO-1041",`)
		me.Get("/loads?q=creme").WantText(`"item":"Crème de cassis","volume":0.6,"weight":399.389`,
			`"origin":"Le Havre","delivery_date":"2026-03-24","reference":"PO-1043","destination":"Tromsø","status":"waiting"`)
		events := rig.NewReader(me).Await(5)
		rig.Equal(t, "the last event", []any{events[4].Data.Actor, string(events[4].Data.New["reference"])}, `[me "0045"]`)
		rig.Equal(t, "again", counts(me.Upload("", sample)), "200 created 0, existing 5, refused 0")
		rig.WantRun(t, storage, "check", 0)
	})
}

func wantEachRowOnce(t *testing.T, c rig.Client, n int) {
	t.Helper()
	all := items(c)
	different := slices.Compact(slices.Sorted(slices.Values(all)))
	rig.Equal(t, "loads, and different ones", []int{len(all), len(different)}, []int{n, n})
}

func TestAFileThatIsSentAgainAfterAKillOrTwiceAtOnceIsStoredOnce(t *testing.T) {
	const rows = 6000
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		if storage.MongoDB != "" {
			storage = rig.NeedMongoDB(t)
		}
		server, anyone := rig.SpawnDev(t, storage)
		first := rig.Manifest("first", rows)
		var sending sync.WaitGroup
		sending.Go(func() { anyone.Upload("", first) })
		for until := time.Now().Add(time.Minute); anyone.Get("/loads").Text("total") == "0" && time.Now().Before(until); {
			time.Sleep(time.Millisecond)
		}
		server.Kill()
		sending.Wait()
		_, anyone = rig.SpawnDev(t, storage)
		again := anyone.Upload("", first).Want(200)
		if again.Text("existing") == "0" || again.Text("created") == "0" {
			t.Errorf("the kill did not come half way: %s", again)
		}
		wantEachRowOnce(t, anyone, rows)

		_, other := rig.SpawnDev(t, storage)
		second, created := rig.Manifest("second", rows), [2]int{}
		rig.Race(2, func(i int) rig.Response {
			r := []rig.Client{anyone, other}[i].Upload("", second)
			created[i], _ = strconv.Atoi(r.Text("created"))
			return r
		})
		rig.Equal(t, fmt.Sprint("the sum of ", created), created[0]+created[1], rows)
		wantEachRowOnce(t, anyone, 2*rows)
		_, err := rig.Replay(rig.NewReader(anyone).Await(2 * rows))
		rig.Equal(t, "the events", err, nil)
	})
}

func TestAQuotaRefusesAFileBeforeAnythingIsStored(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		me := start(t, rig.WithTenants(t, storage, "tenants: [{id: a, hosts: ['*'], quotas: {loads: 10}}]"))
		statuses := rig.Race(3, func(i int) rig.Response { return me.Upload("", rig.Manifest(fmt.Sprint("file", i), 6)) })
		rig.Equal(t, "three files of 6", statuses, "map[200:1 403:2]")
		for _, query := range []string{"", "dry_run"} {
			me.Upload(query, rig.Manifest("more", 5)).WantCode(403, "quota_exceeded").WantText("has 6, and the file would add 5")
		}
		for range 2 {
			me.Upload("", rig.Manifest("last", 4)).Want(200)
		}
		wantEachRowOnce(t, me, 10)
	})
}

func form(fields map[string]string, files ...string) (contentType, body string) {
	var out strings.Builder
	w := multipart.NewWriter(&out)
	for _, file := range files {
		rig.Must(rig.Must(w.CreateFormFile("upload", "cargo.xls")).Write([]byte(file)))
	}
	for name, value := range fields {
		rig.Check(w.WriteField(name, value))
	}
	rig.Check(w.Close())
	return w.FormDataContentType(), out.String()
}

func TestAFileComesAsTheBodyOrInAFormAndIsRefusedWithItsCause(t *testing.T) {
	me, file := start(t, rig.SQLite(t)), rig.Manifest("a", 2)
	post := func(contentType, body string) rig.Response {
		return me.With("Content-Type", contentType).Post("/manifests", body)
	}
	post(form(map[string]string{"dry_run": "true"}, file)).Want(200).WantText(`"created":2`)
	post(form(nil)).WantCode(400, "malformed_body").WantText("no file")
	post(form(nil, file, file)).WantCode(400, "malformed_body").WantText("more than one")
	contentType, whole := form(nil, file)
	post(contentType, whole[:len(whole)-30]).WantCode(400, "malformed_body")
	me.Upload("dry-run=true", file).WantCode(400, "invalid_parameter").WantText(`"dry-run":`)
	me.Upload("", "%PDF-1.7").WantCode(415, "unsupported_media_type").WantText("it is a PDF")
	me.Upload("", strings.Repeat("x", 20<<20+1)).WantCode(413, "body_too_large").WantText("over 20 MB")
	me.Upload("skip_bad=true", "Item;Weight\na;1,250\nb;7").WantCode(422, "manifest_refused").WantText("decimal=comma")
	many := me.Upload("", "Item,Weight"+strings.Repeat("\na,tbc", 1200)).Want(422)
	rig.Equal(t, "refused, and problems", []any{many.Text("refused"), len(many.Texts("problems", "row"))}, "[1200 1000]")
	rig.Equal(t, "loads so far", items(me), "[]")

	post("text/csv; charset=windows-1251", "Item,Weight\n\xd7\xe0\xe9,1").Want(200)
	post(form(nil, file)).Want(200)
	rig.Equal(t, "the loads", items(me), "[Чай a 0 a 1]")
}

func TestTheCommandPrintsTheReportAndFailsIfARowIsRefused(t *testing.T) {
	storage := rig.WithTenants(t, rig.SQLite(t), "tenants: [{id: a, hosts: ['*'], access: members, units: {weight: kg}}]")
	me := start(t, storage)
	file := rig.File(t, "What;Heft, gross;When\nTea;1,250;03/04/2026\nRice;\x1b[2Jtbc;\n")
	want := func(flags string, code int, texts ...string) {
		t.Helper()
		out, got := rig.Run(t, append([]string{"manifest", file, "--url", me.Address}, strings.Split(flags, "|")...)...)
		for _, text := range texts {
			if got != code || !strings.Contains(out, text) || strings.Contains(out, "\x1b") {
				t.Errorf("%s exited with %d, and said\n%s\nwant %d and %q", flags, got, out, code, text)
			}
		}
	}
	want("--dry-run", 1, "set MARINA_TOKEN")
	t.Setenv("MARINA_TOKEN", me.Token("me", time.Hour))
	want("--dry-run", 1, "--column item chooses", "nothing was stored")
	const columns = "--column|item=What|--column|weight=Heft, gross|--column|delivery_date=When"
	want(columns+"|--dates=ymd", 1, "--dates must be dmy or mdy")
	want(columns, 1, "say --decimal comma or --decimal point", "say --dates dmy")
	const settled = columns + "|--decimal=comma|--dates=dmy|--unit|weight=t"
	want(settled, 1, "3    Heft, gross  ", "--skip-bad")
	want(settled+"|--skip-bad", 1, "2 rows: 1 created, 0 existing, 1 refused")
	me.Get("/loads").WantText(`"item":"Tea","weight":1250`, `"delivery_date":"2026-04-03"`)
	file = rig.File(t, rig.Manifest("a", 2))
	want("--dry-run", 0, "2 would be created")
	file = rig.File(t, "Goods,Qty,Weight\nSlate,40,25\nLime,10,5\n")
	want("--strict", 1, "--weight-per line   gives 30 kg", "--weight-per piece  gives 1050 kg", "settle each doubt")
	want("--strict|--weight-per|piece|--set|reference=B", 0, "total: weight 1050 kg", "2 created")
	want("--set|reference=B", 0, "doubt about \"Weight\"", "weight  1000              25", "2 existing")
	file = rig.File(t, "Goods,Weight,Total Weight\nSlate,2,20\n")
	want("--dry-run", 0, "--column 'weight=Total Weight'  gives 20 kg")
}
