package manifests_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func changes(r rig.Response) string {
	return fmt.Sprintf("%s, updated %s, removed %s, kept %v", counts(r), r.Text("updated"), r.Text("removed"), r.Texts("kept"))
}

func rowsOf(rows string) string { return "Ref,Item,Weight\n" + strings.ReplaceAll(rows, " ", "\n") }

func weights(c rig.Client, query string) []string {
	return c.Get("/loads?limit=100&"+query).Want(200).Texts("loads", "weight")
}

func TestAnotherCustomersGoodsUnderTheSameNumberAreNew(t *testing.T) {
	me := start(t, rig.SQLite(t))
	send := func(rows, want string) {
		t.Helper()
		rig.Equal(t, rows,
			counts(me.Upload("update=true", "Customer,Ref,Item,Weight\n"+strings.ReplaceAll(rows, " ", "\n"))), want)
	}
	send("-,7,tea,1 Müller,7,tea,2", "200 created 2, existing 0, refused 0")
	send("MULLER,7,tea,3", "200 created 0, existing 1, refused 0")
	send("Acme,7,tea,4 Zenit,7,tea,5", "200 created 1, existing 1, refused 0")
	rig.Equal(t, "customers", me.Get("/loads").Texts("loads", "customer"), "[Acme MULLER Zenit]")
	rig.Equal(t, "a row with none", counts(me.Upload("", rowsOf("7,tea,5"))), "200 created 0, existing 1, refused 0")
	rig.Equal(t, "weights", weights(me, ""), "[4 3 5]")
}

func TestADryRunNamesWhatItWouldAddAndRemove(t *testing.T) {
	me := start(t, rig.SQLite(t))
	rig.Equal(t, "of a file that is all new", len(me.Upload("dry_run", rowsOf("A,tea,1")).Texts("added")), 0)
	first := me.Upload("", rowsOf("A,tea,1 B,rice,2")).ID()
	report := me.Upload("dry_run&replaces="+first, rowsOf("A,tea,1 C,salt,3")).
		WantText(`"added":[{"row":3,"item":"salt","weight":3,"reference":"C"`)
	rig.Equal(t, "lacking", report.Texts("lacking"), me.Get("/loads?reference=B").Texts("loads", "id"))
}

func TestOtherColumnsAreKeptAsDetails(t *testing.T) {
	me := start(t, rig.SQLite(t))
	const file = "Kunde,Goods,Cartons,Total weight (kg),Dangerous goods,$x,Note,Note\n" +
		"Acme,Paint,4,80,UN1263,a.b,p,q\nAcme,Tea,2.5,9,,,,"
	report := me.Upload("dry_run&keep=all", file).Want(200).
		WantText(`"ignored":[]`, "row 3 has a quantity that is no whole number",
			`"customer":"Acme","quantity":4,"details":{"Dangerous goods":"UN1263","$x":"a.b","Note":"p","Note (H)":"q"}`)
	rig.Equal(t, "details", report.Texts("details"), "[Dangerous goods $x Note Note (H)]")

	me.Upload("keep=dangerous+goods", file).Want(200).WantText(`"ignored":["$x","Note","Note"]`)
	me.Upload("keep=$H&keep=$F&update", file).Want(200).WantText(`"updated":1`, `"field":"detail.Note","stored":null,"read":"q"`)
	me.Get("/loads").WantText(`"details":{"Dangerous goods":"UN1263","$x":"a.b","Note":"q"}`)

	me.Upload("keep=Colour", file).WantCode(400, "invalid_parameter").WantText("Colour")
	me.Upload("keep=all", "Item,Weight,"+strings.Repeat("n", 61)+"\na,1,x").WantCode(400, "invalid_parameter").WantText("nnn")
	me.Upload("keep=all", "Item,Weight,Note\na,1,"+strings.Repeat("x", 501)).Want(422).WantText(`"column":"Note"`, "500")
	me.Upload("", "Item,Weight,Consignee\na,1,"+strings.Repeat("x", 101)).Want(200).WantText("a customer that is too long")
}

func TestAHeaderInAnotherCaseUpdatesTheSameDetail(t *testing.T) {
	me := start(t, rig.SQLite(t))
	for _, c := range []struct{ headers, cells, want string }{
		{"Hazard", "UN1263", `{"Hazard":"UN1263"}`},
		{"HAZARD", "UN1203", `{"Hazard":"UN1203"}`},
		{"hazard,Hazard", "no,UN1203", `{"Hazard":"UN1203","hazard":"no"}`},
		{"hazard,Hazard", "yes,", `{"hazard":"yes"}`},
	} {
		me.Upload("update=true&keep=all", "Ref,Item,Weight,"+c.headers+"\nA-1,paint,1,"+c.cells).Want(200)
		me.Get("/loads").WantText(`"details":` + c.want)
	}
}

func TestAnUpdateThatWouldOverloadABoatIsAProblemOfItsRow(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		me := start(t, storage)
		me.Upload("", rowsOf("A,a,4 B,b,4 C,c,4")).Want(200)
		ids := me.Get("/loads").Texts("loads", "id")
		boat := me.NewBoat(`"loads":[` + ids[0] + `,` + ids[1] + `]`)
		me.Put("/boats/"+boat+"/capacity", `{"weight":10}`).Want(200)

		tooHeavy := rowsOf("A,a,7 B,b,4 C,c,50")
		report := me.Upload("update=true", tooHeavy).Want(422).WantText(`"row":2`, "would be 11, over the limit of 10")
		rig.Equal(t, "refused", changes(report), "422 created 0, existing 2, refused 1, updated 0, removed 0, kept []")
		rig.Equal(t, "weights", weights(me, ""), "[4 4 4]")
		report = me.Upload("update=true&skip_bad=true", tooHeavy)
		rig.Equal(t, "skipped", changes(report), "200 created 0, existing 2, refused 1, updated 1, removed 0, kept []")
		// The second row makes room for the first.
		me.Upload("update=true", rowsOf("A,a,9 B,b,1")).Want(200).WantText(`"updated":2`)
		rig.Equal(t, "weights", weights(me, ""), "[9 1 50]")
		rig.Equal(t, "aboard", me.Get("/boats/"+boat+"/capacity").Text("weight", "used"), 10)
	})
}

func TestACorrectedFileReplacesItsImport(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		me := start(t, storage)
		me.Post("/loads", `{"item":"typed","weight":9,"origin":"Oslo","reference":"T"}`).Want(201)
		named := me.With("Content-Disposition", `attachment; filename*=UTF-8''uke%20%C3%A5.csv`)
		first := named.Upload("dates=dmy", rowsOf(",a,1 ,b,2 ,c,3 ,d,4 T,typed,9")).Want(200).ID()
		ids := me.Get("/loads?manifest="+first).Texts("loads", "id")
		me.NewBoat(`"loads":[` + ids[3] + `]`)

		corrected := rowsOf(",e,5 ,a,1 ,b,20 T,typed,9")
		want := "200 created 1, existing 3, refused 0, updated 1, removed 1, kept [" + ids[3] + "]"
		dry := me.Upload("dry_run&replaces="+first, corrected)
		rig.Equal(t, "a dry run", []any{changes(dry), dry.ID(), weights(me, "")}, []any{want, "", "[9 1 2 3 4]"})
		report := me.Upload("replaces="+first, corrected)
		second := report.ID()
		rig.Equal(t, "replaced", changes(report), want)
		for query, kept := range map[string]string{"replaces=" + first: ids[3], "replaces=" + second: "", "": ""} {
			again := me.Upload(query, corrected).WantText("imported before")
			rig.Equal(t, "again", changes(again), "200 created 0, existing 4, refused 0, updated 0, removed 0, kept ["+kept+"]")
			rig.Equal(t, "its id", again.ID(), second)
		}
		me.Upload("dry_run", rowsOf(",a,1 ,b,2 ,c,3 ,d,4 T,typed,9")).WantText("which " + second + " has replaced")
		me.Upload("replaces="+second, rowsOf("")).WantCode(400, "invalid_parameter").WantText("undo the import")
		rig.Equal(t, "its loads", weights(me, "manifest="+second), "[1 20 5]")
		rig.Equal(t, "the first's", weights(me, "manifest="+first), "[4]")
		me.Upload("replaces="+first, rowsOf(",z,1")).WantCode(400, "invalid_parameter").WantText(second)
		me.Upload("replaces=7", corrected).WantCode(404, "manifest_not_found")

		rig.Equal(t, "the list", me.Get("/manifests").Texts("manifests", "id"), []string{second, first})
		me.Get("/manifests/"+first).WantJSON(`{"id":$id,"file":"uke å.csv","created_at":"<string>","actor":"<string>",
			"parameters":"dates=dmy","rows":5,"created":4,"existing":1,"refused":0,"updated":0,"removed":0,
			"replaced_by":%s,"self":"$base/manifests/$id"}`, second)
		me.Get("/manifests/" + second).
			WantText(`"created":1,"existing":3,"refused":0,"updated":1,"removed":1,"replaces":` + first)
		rig.Equal(t, "with no token", me.With("Authorization", "").Get("/manifests/"+first).Text("actor"), "")
		rig.NewReader(me).Poll()()
	})
}

func TestAFileThatWasFirstImportedBesideAnotherCanStillReplaceIt(t *testing.T) {
	me := start(t, rig.SQLite(t))
	first, corrected := me.Upload("", rowsOf("A,a,1 B,b,2")).ID(), rowsOf("A,a,10 C,c,3")
	second := me.Upload("", corrected).WantText(`"created":1`).ID()
	report := me.Upload("replaces="+first, corrected)
	rig.Equal(t, "replaced", changes(report)+report.ID(),
		"200 created 0, existing 2, refused 0, updated 1, removed 1, kept []"+second)
	rig.Equal(t, "its loads", weights(me, "manifest="+second), "[10 3]")
}

func TestAReplacementTakesTheLoadThatIsMostLikeEachRow(t *testing.T) {
	me := start(t, rig.SQLite(t))
	// In each case the first load is aboard.
	for _, c := range []struct{ first, corrected, want string }{
		{"P1,box,100,Oslo,C1 P1,box,100,Oslo,C2", "P1,box,100,Oslo,C2",
			"created 0, existing 1, refused 0, updated 0, removed 0, kept [$]"},
		{"P2,tiles,100,Bergen, P2,tiles,70,Oslo,", "P2,tiles,75,Oslo,",
			"created 0, existing 1, refused 0, updated 1, removed 0, kept [$]"},
		{",tiles,100,Bergen, ,sand,5,Oslo,", ",cement,100,Bergen, ,grit,5,Oslo,",
			"created 1, existing 1, refused 0, updated 1, removed 0, kept [$]"},
		{",tar,1,Oslo, ,tar,1,Oslo,", ",tar,1,Oslo,", "created 0, existing 1, refused 0, updated 0, removed 1, kept []"},
	} {
		file := func(rows string) string {
			return "Ref,Item,Weight,To,Container\n" + strings.ReplaceAll(rows, " ", "\n")
		}
		first := me.Upload("keep=all", file(c.first)).ID()
		aboard := me.Get("/loads?manifest="+first).Texts("loads", "id")[0]
		me.NewBoat(`"loads":[` + aboard + `]`)
		rig.Equal(t, c.corrected, changes(me.Upload("keep=all&replaces="+first, file(c.corrected))),
			"200 "+strings.ReplaceAll(c.want, "$", aboard))
	}
}

func TestNoLoadIsDoubledAlongAChainOfReplacements(t *testing.T) {
	me := start(t, rig.SQLite(t))
	first := me.Upload("", rowsOf(",a,1 ,b,2 ,c,3")).ID()
	ids := me.Get("/loads").Texts("loads", "id")
	me.NewBoat(`"loads":[` + ids[0] + `]`)
	second := me.Upload("replaces="+first, rowsOf(",b,2 ,c,30")).ID()
	for _, id := range ids[1:] {
		me.Patch("/loads/"+id, `{"item":"edited","weight":7}`).Want(200)
	}
	rig.Equal(t, "after an edit", counts(me.Upload("", rowsOf(",b,2 ,c,30"))), "200 created 0, existing 2, refused 0")
	third := me.Upload("replaces="+second, rowsOf(",b,2 ,c,30 ,d,4")).WantText(`"updated":2`).ID()
	fourth := me.Upload("replaces="+third, rowsOf(",a,1 ,b,2")).WantText(`"created":0`).ID()
	rig.Equal(t, "its loads", me.Get("/loads?manifest="+fourth).Texts("loads", "id"), ids[:2])

	me.Upload("", rowsOf("X,x,1 Y,y,1")).Want(200)
	updating := me.Upload("update", rowsOf("X,x,2 Y,y,1")).ID()
	me.Upload("replaces="+updating, rowsOf("X,x,2")).WantText("other imports have the loads of 1 of the rows")
}

func TestAnImportThatIsUndoneWhileItIsStoredLeavesNoLoad(t *testing.T) {
	me := start(t, rig.SQLite(t))
	var sending sync.WaitGroup
	sending.Go(func() { rig.Equal(t, "the import", me.Upload("", rig.Manifest("tea", 3000)).Status, 200) })
	id := ""
	for id == "" && !t.Failed() {
		id = me.Get("/manifests").Want(200).Text("manifests", "id")
	}
	me.Delete("/manifests/" + id).Want(200)
	sending.Wait()
	rig.Equal(t, "loads", me.Get("/loads").Text("total"), 0)
}

func TestAReplacementRemovesNoLoadThatARefusedRowMayBe(t *testing.T) {
	me := start(t, rig.SQLite(t))
	first := me.Upload("", rowsOf(",a,1 ,b,2 ,c,3")).ID()
	me.Upload("replaces="+first, rowsOf(",a,1 ,,2")).Want(422)
	second := me.Upload("skip_bad&replaces="+first, rowsOf(",a,1 ,,2")).WantText("no load is removed").ID()
	me.Upload("skip_bad&replaces="+second, rowsOf(",a,1 ,b,tbc")).WantText(`"removed":1`)
	rig.Equal(t, "weights", weights(me, ""), "[1 2]")
}

func TestAnImportIsUndoneAndCanBeMadeAfresh(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		me := start(t, storage)
		file := rowsOf(",a,1 ,b,2 ,c,30")
		id := me.Upload("replaces="+me.Upload("", rowsOf(",a,1 ,b,2 ,c,3")).ID(), file).ID()
		delivered := me.Get("/loads").Texts("loads", "id")[0]
		me.Put("/loads/"+delivered+"/delivery", "").Want(204)

		me.Delete("/manifests/"+id+"?dryrun=true").WantCode(400, "invalid_parameter")
		me.Delete("/manifests/"+id+"?dry_run=true").WantJSON(`{"removed":2,"kept":[%s]}`, delivered)
		me.Delete("/manifests/"+id).WantJSON(`{"removed":2,"kept":[%s]}`, delivered)
		me.Delete("/manifests/"+id).WantCode(404, "manifest_not_found")
		rig.Equal(t, "left", []any{weights(me, ""), weights(me, "manifest="+id)}, "[[1] []]")

		afresh := me.Upload("", file)
		rig.Equal(t, "afresh", []any{counts(afresh), afresh.ID() != id, afresh.Text("notes")},
			"[200 created 2, existing 1, refused 0 true ]")
		rig.Equal(t, "its loads", weights(me, "manifest="+afresh.ID()), "[1 2 30]")
	})
}

func TestAnImportSurvivesAnExportOfTheTenant(t *testing.T) {
	storage, restored := rig.SQLite(t), rig.SQLite(t)
	id := start(t, storage).Upload("keep=Bay", "Item,Weight,Bay\na,1,x\nb,2,y").ID()
	rig.WantRun(t, restored,
		"import "+rig.File(t, rig.Must(rig.Output("", rig.Tool("marina"), "export", "--data", storage.Data))), 0)
	me := start(t, restored)
	rig.Equal(t, "details", me.Get("/loads?manifest="+id).Texts("loads", "details", "Bay"), "[x y]")
	me.Delete("/manifests/" + id).WantJSON(`{"removed":2,"kept":[]}`)
}
