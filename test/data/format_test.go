// Package data_test tests stored data: old formats, and the commands check, export and import.
package data_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"

	"github.com/marina-freight/marina/test/rig"
)

// restore puts the fixture of a format into a store. Each was written by the first version that had the
// format, with sagas cut off midway. Every later version must open it, so it is never written again.
func restore(t *testing.T, storage rig.Storage, format string) {
	if storage.MongoDB == "" {
		rig.Check(os.CopyFS(storage.Data, os.DirFS("testdata/"+format+"/sqlite")))
		return
	}
	db := rig.Database(t, storage)
	for _, path := range rig.Must(filepath.Glob("testdata/" + format + "/mongodb/*.jsonl")) {
		for line := range strings.Lines(string(rig.Must(os.ReadFile(path)))) {
			var document bson.D
			rig.Check(bson.UnmarshalExtJSON([]byte(line), true, &document))
			rig.Must(db.Collection(strings.TrimSuffix(filepath.Base(path), ".jsonl")).InsertOne(t.Context(), document))
		}
	}
}

// wantFormat1 checks all that the fixture of format 1 holds once its sagas have ended.
func wantFormat1(t *testing.T, storage rig.Storage) {
	anyone := rig.Start(t, rig.Dev(storage))
	rig.Eventually(t, 10*time.Second, func() error { return rig.Settled(t, storage) })
	rig.Equal(t, "owners", anyone.Get("/owners").Texts("owners", "sub"), "[captain]")
	me, link := anyone.As("captain"), `{"id":"<number>","self":"<string>"}`
	boats := me.Get("/boats").WantJSON(`{"total":1,"boats":[{"id":"<number>","name":"Sjöjungfru",
		"type":"Sloop","length":28,"public":true,
		"%s":9007199254740993,"owner":"captain","loads":[%s,%[2]s],"self":"<string>"}]}`, `\u0024id`, link)
	loads := me.Get("/loads").WantJSON(`{"total":4,"loads":["<each>",{"id":"<number>","item":"<string>",
		"volume":3,"weight":4,"origin":"Oslo","status":"<string>","created_at":"<string>",
		"creation_date":"1/2/2020","delivery_date":"2020-01-03","carrier":"<any>","self":"<string>"}]}`)
	rig.Equal(t, "aboard", me.Get("/loads?carrier="+boats.Text("boats", "id")).Texts("loads", "item"), "[Aboard Moving]")
	rig.Equal(t, "ashore", me.Get("/loads?carrier=none").Texts("loads", "item"), "[Stranded Freed]")
	rig.Equal(t, "found", me.Get("/loads?q=mov&status=aboard&origin=OSLO").Texts("loads", "item"), "[Moving]")
	rig.Equal(t, "a boat that is found", me.Get("/boats?q=sjojung").Text("total"), 1)
	capacity := "/boats/" + boats.Text("boats", "id") + "/capacity"
	me.Put(capacity, `{"weight":7}`).WantCode(403, "over_capacity")
	me.Get(capacity).WantJSON(`{"weight":{"max":null,"used":8},"volume":{"max":null,"used":6}}`)
	rig.Equal(t, "public sloops", anyone.Get("/boats?type=sloop").Text("total"), 1)
	song := me.Get("/songs").WantText(`"name":"Shanty","artist":"Crew","album":"Live","length":200`)
	me.Get("/playlists/"+song.Text("songs", "playlists")).
		WantText(`"name":"Watch","description":"For the night","shuffle":true`, song.Text("songs", "id"))

	me.Post("/boats", `{"name":"SJÖJUNGFRU","type":"Sloop","length":1}`).WantCode(403, "name_taken")
	first := `{"name":"Sjöjungfru","type":"Sloop","length":28,"public":true,"$id":9007199254740993,` +
		`"loads":[` + loads.Texts("loads", "id")[0] + `]}`
	rig.Equal(t, "a repeated creation",
		me.With("Idempotency-Key", "Sjöjungfru").Post("/boats", first).Want(201).ID(), boats.Text("boats", "id"))
}

func TestFormat1Opens(t *testing.T) {
	t.Parallel()
	rig.NewStores(t, func(t *testing.T, storage rig.Storage) {
		restore(t, storage, "format-1")
		found := "3 wrong or pending"
		if storage.MongoDB != "" {
			found = "12 wrong or pending" // The fixture is documents alone, so nine indexes are missing too.
		}
		rig.WantRun(t, storage, "check", 1, `"assign" has been pending`,
			`"delete-boat" has been pending`, `"launch" has been pending`, found)
		wantFormat1(t, storage)
	})
}

// Its boarding and its delivery of all loads had only their intents stored, and its resize only its reservation.
func TestFormat2OpensAndMovesBetweenStores(t *testing.T) {
	t.Parallel()
	rig.NewStores(t, func(t *testing.T, storage rig.Storage) {
		restore(t, storage, "format-2")
		imported := rig.SQLite(t)
		rig.WantRun(t, imported, "import "+rig.File(t, exported(t, storage)), 0)
		for _, storage := range []rig.Storage{storage, imported} {
			rig.WantRun(t, storage, "check", 1, `"board" has been`, `"unload" has been`)
			dev := rig.Dev(storage)
			dev.Units = []string{"kg", "m3"}
			me := rig.Start(t, dev).As("captain")
			rig.Eventually(t, 10*time.Second, func() error { return rig.Settled(t, storage) })
			me.Get("/loads?reference=po-0042&limit=1").WantJSON(`{"total":5,"next":"<string>","loads":[{"id":"<number>",
				"item":"Resized","volume":0.25,"weight":1.5,"units":{"weight":"kg","volume":"m3"},"origin":"Oslo",
				"reference":"PO-0042","destination":"Tromsø","status":"aboard","created_at":"<string>",
				"carrier":"<any>","self":"<string>"}]}`)
			for query, items := range map[string]string{
				"status=aboard": "[Resized Boarding]", "status=delivered": "[Unloading Delivered]",
				"q=tromso+wait": "[Waiting]", "destination=TROMSØ&status=waiting": "[Waiting]",
			} {
				rig.Equal(t, query, me.Get("/loads?"+query).Texts("loads", "item"), items)
			}
			me.Get("/boats?name=limited&include=capacity").
				WantText(`"capacity":{"weight":{"max":10.5,"used":3},"volume":{"max":null,"used":0.5}`)
		}
	})
}
