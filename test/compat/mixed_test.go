package compat_test

import (
	"encoding/json"
	"maps"
	"slices"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"

	"github.com/marina-freight/marina/test/rig"
)

func TestOldAndNewReplicasServeOneMongoDB(t *testing.T) {
	released := firstRelease(t)
	storage := rig.NeedMongoDB(t)
	storage.Timeout = 3500 * time.Millisecond
	c := rig.NewClusterOf(t, []string{released.program(), today()}, storage, rig.Services())
	traffic := rig.StartTraffic(c.Client, 6, 0)
	serve := func() {
		for range 40 {
			traffic.AwaitFlow(t)
		}
	}
	serve()
	const oldVersion, newVersion = 0, 1
	for _, version := range []int{oldVersion, newVersion} {
		metrics := rig.NewClient(t, "http://"+c.Replicas["boats"][version].Admin).Get("/metrics")
		metrics.WantText(`event="completed",saga="assign"`) // Both versions take part.
	}
	// Then the boats service has one version alone, and all the others have the other.
	for _, version := range []int{oldVersion, newVersion} {
		killed := []*rig.Replica{c.Replicas["boats"][version], c.Replicas["loads"][1-version], c.Replicas["owners"][1-version]}
		for _, replica := range killed {
			replica.Kill()
		}
		serve()
		for _, replica := range killed {
			replica.Start(t)
			replica.Ready(t)
		}
	}
	if err := traffic.Verify(); err != nil {
		t.Error(err)
	}
	rig.Eventually(t, 10*time.Second, func() error { return rig.Settled(t, storage) })
	t.Logf("%d of %d requests had to be repeated", traffic.Failed.Load(), traffic.Requests.Load())
}

// example returns the body that a server's OpenAPI document suggests for a POST, so that a field added later is in it too.
func example(c rig.Client, path string) string {
	var document struct {
		Paths map[string]map[string]struct {
			RequestBody struct {
				Content map[string]struct {
					Schema struct{ Examples []json.RawMessage }
				}
			}
		}
	}
	rig.Check(json.Unmarshal(c.Get("/openapi.json").Want(200).Body, &document))
	return string(document.Paths[path]["post"].RequestBody.Content["application/json"].Schema.Examples[0])
}

// storedFields lists the fields and the tags of every document in some collections.
func storedFields(t *testing.T, storage rig.Storage, collections []string) []string {
	var fields []string
	var walk func(path string, value bson.RawValue)
	walk = func(path string, value bson.RawValue) {
		fields = append(fields, path)
		if value.Type == bson.TypeEmbeddedDocument || value.Type == bson.TypeArray {
			for _, element := range rig.Must(bson.Raw(value.Value).Elements()) {
				walk(path+"."+element.Key(), element.Value())
			}
		}
	}
	db := rig.Database(t, storage)
	for _, name := range collections {
		var documents []bson.Raw
		rig.Check(rig.Must(db.Collection(name).Find(t.Context(), bson.D{})).All(t.Context(), &documents))
		for _, document := range documents {
			path := name + "/" + document.Lookup("_id").StringValue()
			walk(path, bson.RawValue{Type: bson.TypeEmbeddedDocument, Value: document})
			tags, _ := document.Lookup("tags").ArrayOK()
			values, _ := tags.Values()
			for _, tag := range values {
				fields = append(fields, path+" has the tag "+tag.StringValue())
			}
		}
	}
	return fields
}

// The release drops the fields that it does not know, so a record that has one must be in a format that it refuses.
func TestAnOldReplicaStripsNothingThatANewOneStored(t *testing.T) {
	released := firstRelease(t)
	storage := rig.NeedMongoDB(t)
	_, oldServer := rig.SpawnDevOf(t, released.program(), storage)
	_, newServer := rig.SpawnDev(t, storage)
	viaOld, viaNew := oldServer.As("captain"), newServer.As("captain")
	edits := map[string]string{
		"boats": `{"length":7}`, "loads": `{"volume":7}`, "songs": `{"length":7}`, "playlists": `{"name":"7"}`,
	}
	ids := map[string]string{}
	for name := range edits {
		ids[name] = viaNew.With("Idempotency-Key", name).Post("/"+name, example(viaNew, "/"+name)).Want(201).ID()
	}
	viaNew.Put(rig.Aboard(ids["boats"], ids["loads"]), "").Want(204)
	viaNew.Put("/playlists/"+ids["playlists"]+"/songs/"+ids["songs"], "").Want(204)

	collections := append(slices.Collect(maps.Keys(edits)), "owners")
	before := storedFields(t, storage, collections)
	for name, edit := range edits {
		if r := viaOld.Patch("/"+name+"/"+ids[name], edit); r.Status != 503 {
			r.Want(200)
		}
	}
	after := storedFields(t, storage, collections)
	for _, field := range before {
		if !slices.Contains(after, field) {
			t.Errorf("the old replica stripped %s", field)
		}
	}
}

func TestAnOldReplicaLeavesARecordOfANewerFormatAlone(t *testing.T) {
	released := firstRelease(t)
	storage := rig.NeedMongoDB(t)
	_, old := rig.SpawnDevOf(t, released.program(), storage)
	load := "/loads/" + old.NewLoad()
	loads, filter := rig.Database(t, storage).Collection("loads"), rig.BSON(`{"tenant": "default", "tags": "*"}`)
	rig.Must(loads.UpdateOne(t.Context(), filter, rig.BSON(`{"$set": {"format": 2, "body.later": 1}}`)))
	before := rig.Must(loads.FindOne(t.Context(), filter).Raw())
	old.Patch(load, `{"volume":7}`).Want(503)
	old.Delete(load).Want(503)
	rig.Equal(t, "the document", rig.Must(loads.FindOne(t.Context(), filter).Raw()), before)
}
