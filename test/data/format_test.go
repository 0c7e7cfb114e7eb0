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

// restore puts the fixture of format 1 into a store. It was written by the
// first version, with an assign, a deletion and a creation cut off midway.
// Every later version must open it, so it is never written again.
func restore(t *testing.T, storage rig.Storage) {
	if storage.MongoDB == "" {
		rig.Check(os.CopyFS(storage.Data, os.DirFS("testdata/format-1/sqlite")))
		return
	}
	db := rig.Database(t, storage)
	for _, path := range rig.Must(filepath.Glob("testdata/format-1/mongodb/*.jsonl")) {
		for line := range strings.Lines(string(rig.Must(os.ReadFile(path)))) {
			var document bson.D
			rig.Check(bson.UnmarshalExtJSON([]byte(line), true, &document))
			rig.Must(db.Collection(strings.TrimSuffix(filepath.Base(path), ".jsonl")).InsertOne(t.Context(), document))
		}
	}
}

// wantFixture checks all that the fixture holds once its sagas have ended.
func wantFixture(t *testing.T, storage rig.Storage) {
	anyone := rig.Start(t, rig.Dev(storage))
	rig.Eventually(t, 10*time.Second, func() error { return rig.Settled(t, storage) })
	rig.Equal(t, "owners", anyone.Get("/owners").Texts("owners", "sub"), "[captain]")
	me, link := anyone.As("captain"), `{"id":"<number>","self":"<string>"}`
	boats := me.Get("/boats").WantJSON(`{"total":1,"boats":[{"id":"<number>","name":"Sjöjungfru",
		"type":"Sloop","length":28,"public":true,
		"%s":9007199254740993,"owner":"captain","loads":[%s,%[2]s],"self":"<string>"}]}`, `\u0024id`, link)
	loads := me.Get("/loads").WantJSON(`{"total":4,"loads":["<each>",{"id":"<number>","item":"<string>",
		"volume":3,"weight":4,"origin":"Oslo",
		"creation_date":"1/2/2020","delivery_date":"2020-01-03","carrier":"<any>","self":"<string>"}]}`)
	rig.Equal(t, "aboard", me.Get("/loads?carrier="+boats.Text("boats", "id")).Texts("loads", "item"), "[Aboard Moving]")
	rig.Equal(t, "ashore", me.Get("/loads?carrier=none").Texts("loads", "item"), "[Stranded Freed]")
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
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		restore(t, storage)
		found := "3 wrong or pending"
		if storage.MongoDB != "" {
			found = "12 wrong or pending" // The fixture is documents alone, so nine indexes are missing too.
		}
		rig.WantRun(t, storage, "check", 1, `"assign" has been pending`,
			`"delete-boat" has been pending`, `"launch" has been pending`, found)
		wantFixture(t, storage)
	})
}
