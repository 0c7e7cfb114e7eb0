package compat_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"

	"github.com/marina-freight/marina/test/rig"
)

// In an upgrade the services are replaced side by side, so any of them may get ahead of the others.
// That from the release before has a test of its own, in which no request may fail.
func TestAnUpgradeThatSkipsAReleaseLosesNothing(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, released release) {
		if released.readsToday() {
			return
		}
		order := released.services()
		t.Run("in order", func(t *testing.T) { upgradeUnderTraffic(t, released, order) })
		slices.Reverse(order)
		t.Run("in reverse", func(t *testing.T) { upgradeUnderTraffic(t, released, order) })
	})
}

func upgradeUnderTraffic(t *testing.T, released release, order []string) {
	storage := rig.NeedMongoDB(t)
	storage.Timeout = 3500 * time.Millisecond
	c := rig.NewClusterOf(t, []string{released.program(), today()}, storage, released.services())
	c.Unchecked = true // One version's OpenAPI document does not describe the other's answers.
	traffic := rig.StartTraffic(c.Client, 6, 0)
	serve := func() {
		for range 30 {
			traffic.AwaitFlow(t)
		}
	}
	serve()
	// An old replica answers 503 for what has been migrated, so the traffic may stall until the last is gone.
	mix := func() {
		for _, link := range c.Internal {
			link.Set(rig.Up) // New connections are spread over the replicas.
		}
		time.Sleep(2 * time.Second)
	}
	for _, name := range order {
		c.Start(t, newVersion, name)
		mix()
	}
	for _, name := range order {
		c.Replicas[name][oldVersion].Kill()
		mix()
	}
	serve()
	if err := traffic.Verify(); err != nil {
		t.Error(err)
	}
	rig.Eventually(t, 10*time.Second, func() error { return rig.Settled(t, storage) })
	rig.Equal(t, "loads that are found", c.Get("/loads?q=rope").Text("total"), c.Get("/loads").Text("total"))
	t.Logf("%d of %d requests had to be repeated", traffic.Failed.Load(), traffic.Requests.Load())
}

func TestWhatAnOldReplicaStoresLateIsFoundAndCounted(t *testing.T) {
	t.Parallel()
	eachReleaseOnEachStore(t, func(t *testing.T, released release, storage rig.Storage) {
		_, oldServer := rig.SpawnDevOf(t, released.program(), storage)
		viaOld := oldServer.As("captain")
		boat := viaOld.NewBoat(`"loads":[` + viaOld.NewLoad() + "," + viaOld.NewLoad() + `]`)
		newServer := unfinished(t, storage)
		viaNew, late := newServer.As("captain"), viaOld.NewLoad()
		rig.Eventually(t, 10*time.Second, func() error {
			if found := viaNew.Get("/loads?q=rope&origin=oslo"); found.Text("total") != "3" {
				return fmt.Errorf("%s", found)
			}
			return nil
		})
		viaNew.Put("/boats/"+boat+"/capacity", `{"volume":8}`).Want(200).WantText(`"volume":{"max":8,"used":6}`)
		viaNew.Put(rig.Aboard(boat, late), "").WantCode(403, "over_capacity")
		if another := viaOld.Put(rig.Aboard(boat, viaOld.NewLoad()), ""); released.readsToday() {
			another.WantCode(403, "over_capacity")
		} else {
			another.Want(503)
		}
	})
}

// example returns the body that a server's OpenAPI document suggests for a POST, so that a field added later is in it too.
func example(c rig.Client, path string) string {
	var document struct {
		Components struct {
			Schemas map[string]struct{ Examples []rig.Values }
		}
	}
	rig.Check(json.Unmarshal(c.Get("/openapi.json").Want(200).Body, &document))
	name := "New" + strings.ToUpper(path[1:2]) + strings.TrimSuffix(path[2:], "s")
	body := document.Components.Schemas[name].Examples[0]
	for _, refusedUntilTheFinish := range []string{"customer", "quantity", "details"} {
		delete(body, refusedUntilTheFinish)
	}
	return string(rig.Must(json.Marshal(body)))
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

// The first release drops the fields that it does not know, so a record that has one must be in a format that it refuses.
func TestAnOldReplicaStripsNothingThatANewOneStored(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, released release) {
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

		rig.AwaitLogged(t, storage, "")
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
	})
}

func TestAnOldReplicaLeavesARecordOfANewerFormatAlone(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, released release) {
		storage := rig.NeedMongoDB(t)
		_, old := rig.SpawnDevOf(t, released.program(), storage)
		load := "/loads/" + old.NewLoad()
		loads, filter := rig.Database(t, storage).Collection("loads"), rig.BSON(`{"tenant": "default", "tags": "*"}`)
		rig.Must(loads.UpdateOne(t.Context(), filter, rig.BSON(`{"$set": {"format": %d, "body.later": 1}}`, released.Format+1)))
		before := rig.Must(loads.FindOne(t.Context(), filter).Raw())
		old.Patch(load, `{"volume":7}`).Want(503)
		old.Delete(load).Want(503)
		rig.Equal(t, "the document", rig.Must(loads.FindOne(t.Context(), filter).Raw()), before)
	})
}
