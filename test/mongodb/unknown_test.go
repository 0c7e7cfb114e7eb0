package mongodb_test

import (
	"os"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func TestAReplicaKeepsTheFieldsThatItDoesNotKnow(t *testing.T) {
	storage := rig.NeedMongoDB(t)
	me := rig.Start(t, rig.Dev(storage)).As("me")
	boat, load := me.With("Idempotency-Key", "k").NewBoat(`"flag":"red"`), me.NewLoad()
	song := me.Post("/songs", `{"name":"a","artist":"b","length":1}`).ID()
	playlist := me.Post("/playlists", `{"name":"a","description":"b","shuffle":true}`).ID()
	me.Put(rig.Aboard(boat, load), "").Want(204)

	const later = `{"since": {"$date": "2026-01-01T00:00:00Z"}, "price": 0.5, "big": 9007199254740993, 
		"none": null, "text": "{\"$"}`
	added := map[string][]string{
		"boats":     {"later", "body.later", "body.owner.later", "body.extras.0.later"},
		"loads":     {"later", "body.later", "body.fence.later"},
		"songs":     {"later", "body.later"},
		"playlists": {"later", "body.later", "body.owner.later"},
	}
	ours := rig.BSON(`{"tenant": "default", "tags": "*"}`)
	db := rig.Database(t, storage)
	for name, fields := range added {
		for _, field := range fields {
			rig.Must(db.Collection(name).UpdateOne(t.Context(), ours, rig.BSON(`{"$set": {%q: %s}}`, field, later)))
		}
	}

	me.Patch("/boats/"+boat, `{"name":"Another","flag":"blue"}`).Want(200)
	me.Patch("/loads/"+load, `{"volume":9}`).Want(200)
	me.Delete(rig.Aboard(boat, load)).Want(204)
	me.Delete("/boats/" + me.NewBoat(`"loads":[`+load+`]`)).Want(204)
	me.Put("/songs/"+song, `{"name":"c","artist":"d","length":2}`).Want(200)
	me.Put("/playlists/"+playlist+"/songs/"+song, "").Want(204)
	rig.WantRun(t, storage, "check --repair", 0, "nothing is wrong")
	if shown := me.Get("/boats/" + boat).WantText(`"flag":"blue"`); strings.Contains(string(shown.Body), "later") {
		t.Errorf("%s\n which shows a field that the API does not have", shown)
	}

	file := rig.File(t, "")
	rig.WantRun(t, storage, "export "+file, 0)
	restored := rig.NeedMongoDB(t)
	rig.WantRun(t, restored, "import "+file, 0)
	rig.WantRun(t, restored, "import "+file, 0, "imported 0 records")
	rig.Equal(t, "records with unknown fields", strings.Count(string(rig.Must(os.ReadFile(file))), `"unknown_fields":true`), 4)

	for name, fields := range added {
		for _, field := range fields {
			has := rig.BSON(`{%q: %s}`, field, later)
			rig.Equal(t, name+" with "+field, rig.Must(db.Collection(name).CountDocuments(t.Context(), has)), 1)
			if strings.HasPrefix(field, "body.") {
				count := rig.Must(rig.Database(t, restored).Collection(name).CountDocuments(t.Context(), has))
				rig.Equal(t, "restored "+name+" with "+field, count, 1)
			}
		}
	}

	me.Delete("/loads/" + load).Want(204)
	left := rig.Must(db.Collection("loads").CountDocuments(t.Context(), rig.BSON(`{"later": {"$exists": true}}`)))
	rig.Equal(t, "deleted loads that keep an unknown field", left, 0)
}
