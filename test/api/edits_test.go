package api_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func TestMergePatch(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		merging := me.With("Content-Type", "application/merge-patch+json; charset=utf-8")
		boat := "/boats/" + me.NewBoat(`"public":true,"spec":{"a":1,"b":9007199254740993},"flag":"NO"`)
		merging.Patch(boat, `{"spec":{"a":5},"flag":null,"crew":{"n":2,"x":null},"public":null}`).Want(200)
		shown := me.Get(boat).WantText(`"public":false,"spec":{"a":5,"b":9007199254740993},"crew":{"n":2},"owner"`)
		for _, nothing := range []string{`{}`, `{"absent":null}`, `{"spec":{}}`} {
			merging.Patch(boat, nothing).Want(200).WantHeader("ETag", shown.Header.Get("ETag"))
		}

		var many []string
		for i := range 31 {
			many = append(many, fmt.Sprintf(`"x%d":1`, i))
		}
		merging.Patch(boat, "{"+strings.Join(many, ",")+"}").Want(400).WantText("limit of 32")
		merging.Patch(boat, `{"name":null}`).Want(400).WantText(`"name"`)
		merging.Patch(boat, " ").Want(400)
		merging.Patch(boat, `[]`).Want(400)
		me.Get(boat).WantHeader("ETag", shown.Header.Get("ETag"))
		merging.Patch(boat, `{"crew":null,`+strings.Join(many, ",")+"}").Want(200)
		large := strings.Repeat("x", 40_000)
		merging.Patch(boat, `{"spec":{"c":"`+large+`"}}`).Want(200)
		merging.Patch(boat, `{"spec":{"d":"`+large+`"}}`).Want(400).WantText("64 KiB in all")

		// Plain JSON replaces a value, and adds nothing.
		me.Patch(boat, `{"spec":{"a":6},"x0":null,"new":1}`).WantText(`"spec":{"a":6},"x0":null`, `"x30":1,"owner"`)

		load := "/loads/" + me.NewLoad()
		merging.Patch(load, `{"weight":2,"volume":null}`).WantText(`"item":"Rope","weight":2`)
		merging.Patch(load, `{}`).Want(200)
	})
}

// editable returns the path of a new resource of each kind, with a change to it.
func editable(me rig.Client) map[string]string {
	return map[string]string{
		"/boats/" + me.NewBoat(): `{"length":7}`, "/loads/" + me.NewLoad(): `{"volume":7}`,
		"/songs/" + newSong(me): `{"length":7}`, "/playlists/" + newPlaylist(me): `{"name":"7"}`,
	}
}

func TestIfNoneMatchOnWrites(t *testing.T) {
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	for path, change := range editable(me) {
		shown := me.Get(path)
		tag := shown.Header.Get("ETag")
		for _, condition := range []string{"*", tag, `"x", W/` + tag} {
			guarded := me.With("If-None-Match", condition)
			guarded.Put(path, string(shown.Body)).WantCode(412, "precondition_failed").WantText("an ETag in If-None-Match")
			guarded.With("If-Match", tag).Patch(path, change).Want(412)
			guarded.Delete(path).Want(412)
		}
		me.Get(path).WantHeader("ETag", tag)
		me.With("If-None-Match", `"another"`).Patch(path, change).Want(200)
	}
	me.With("If-None-Match", "*").Delete("/owners/me").Want(412)
	me.With("If-None-Match", "*").Put("/loads/1", rig.LoadBody).Want(404)
}

func TestAnETagThatAProxyChangedStillMatches(t *testing.T) {
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	load := "/loads/" + me.NewLoad()
	for i, form := range []string{`W/"%s"`, `"%s-gzip"`, `W/"%s-br"`, `"%s-zstd"`, `"%s--gzip"`, `"%s;gzip"`, `%s`} {
		digest := strings.Trim(me.Get(load).Header.Get("ETag"), `"`)
		tag := fmt.Sprintf(form, digest)
		me.With("If-None-Match", tag).Get(load).Want(304)
		me.With("If-Match", fmt.Sprintf(form, digest+"x")).Delete(load).Want(412)
		me.With("If-Match", tag).Patch(load, fmt.Sprintf(`{"volume":%d}`, 100+i)).Want(200)
		me.With("If-Match", tag).Delete(load).Want(412)
	}
}

func TestABodyCannotChangeARelation(t *testing.T) {
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	aboard, ashore := me.NewLoad(), me.NewLoad()
	boat, other := me.NewBoat(`"loads":[`+aboard+`]`), me.NewBoat()
	song, listed, playlist := newSong(me), newSong(me), newPlaylist(me)
	me.Put("/playlists/"+playlist+"/songs/"+listed, "").Want(204)
	load := func(more string) string { return `{"item":"Tea","volume":1,"origin":"Oslo",` + more + `}` }

	const boarding, listing = "/boats/{boat_id}/loads/{load_id}", "/playlists/{playlist_id}/songs/{song_id}"
	for _, c := range [][4]string{
		{"POST", "/loads", load(`"carrier":` + boat), boarding},
		{"POST", "/loads", load(`"Carrier":"Maersk"`), boarding},
		{"PUT", "/loads/" + ashore, load(`"carrier":{"id":` + boat + `}`), boarding},
		{"PUT", "/loads/" + aboard, load(`"carrier":null`), boarding},
		{"PATCH", "/loads/" + aboard, `{"carrier":"` + other + `"}`, boarding},
		{"PATCH", "/loads/" + ashore, `{"item":"Tea","current_boat":"` + boat + `"}`, boarding},
		{"PATCH", "/boats/" + boat, `{"loads":[` + aboard + `,` + ashore + `]}`, boarding},
		{"PATCH", "/boats/" + boat, `{"length":2,"loads":null}`, boarding},
		{"PATCH", "/playlists/" + playlist, `{"songs":[` + song + `]}`, listing},
		{"PATCH", "/playlists/" + playlist, `{"songs":[]}`, listing},
		{"PATCH", "/playlists/" + playlist, `{"name":"a","owner":"other"}`, "stays with the owner"},
		{"POST", "/songs", `{"name":"Tea","artist":"B","length":1,"playlists":[` + playlist + `]}`, listing},
	} {
		me.Do(c[0], c[1], c[2]).WantCode(400, "invalid_attribute").WantText(c[3])
	}
	rig.Equal(t, "the loads", me.Get("/loads").Texts("loads", "item"), "[Rope Rope]")

	for _, path := range []string{
		"/loads/" + aboard, "/loads/" + ashore, "/boats/" + boat, "/songs/" + listed, "/playlists/" + playlist,
	} {
		shown := me.Get(path)
		me.Put(path, string(shown.Body)).Want(200).WantHeader("ETag", shown.Header.Get("ETag"))
	}
	me.Put("/boats/"+boat, rig.BoatBody(`"loads":[]`)).Want(200).WantText(aboard)
	me.Put("/loads/"+aboard, load(`"carrier":`+boat)).Want(200)
	me.Put("/loads/"+ashore, load(`"current_boat":"fdc123"`)).Want(200)
	me.Post("/loads", load(`"carrier":null`)).Want(201)
	me.With("If-Match", `"stale"`).Put("/loads/"+aboard, load(`"carrier":null`)).Want(412)
}

func TestNewIDsFitASpreadsheet(t *testing.T) {
	anyone := rig.Start(t, rig.Dev(rig.SQLite(t)))
	for i := range 20 {
		me := anyone.As(fmt.Sprint("sub-", i))
		keyed := me.With("Idempotency-Key", "k")
		for _, id := range []string{me.Get("/owners/me").ID(), me.NewBoat(), me.NewLoad(), keyed.NewBoat(), keyed.NewLoad()} {
			if len(id) > 15 {
				t.Fatalf("%s has more than 15 digits", id)
			}
		}
	}
}
