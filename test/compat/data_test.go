package compat_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

const (
	wholeLoad = `{"item":"Rep ⚓","volume":3,"weight":4,"origin":"Oslo","creation_date":"1/2/2020","delivery_date":"2020-01-03"}`
	wholeSong = `{"name":"Shanty","artist":"Crew","album":"Live","length":200}`
	wholeList = `{"name":"Watch","description":"For the night","shuffle":true}`
	// The second spells the first differently, which an Idempotency-Key must see through.
	wholeBoat = `{"name":"Sjöjungfru","type":"Sloop","length":28,"public":true,"z":{"b":1.50,"a":"é"},"$id":9007199254740993}`
	respelt   = `{"$id": 9007199254740993, "z": {"a": "\u00e9", "b": 1.50}, "public": true, "length": 28, "type": "Sloop",
		"name": "Sjöjungfru"}`
)

// storeEverything uses every field of every kind of record, and returns the paths that show them.
func storeEverything(me rig.Client) (paths []string) {
	boat := me.With("Idempotency-Key", "boat").Post("/boats", wholeBoat).Want(201).ID()
	load := me.With("Idempotency-Key", "load").Post("/loads", wholeLoad).Want(201).ID()
	song := me.Post("/songs", wholeSong).Want(201).ID()
	playlist := me.Post("/playlists", wholeList).Want(201).ID()
	me.Put(rig.Aboard(boat, load), "").Want(204)
	me.Delete("/owners/me/boats/" + boat).Want(204)
	me.Put("/owners/me/boats/"+boat, "").Want(204)
	me.Put("/playlists/"+playlist+"/songs/"+song, "").Want(204)
	return []string{
		"/boats/" + boat, "/loads/" + load, "/songs/" + song, "/playlists/" + playlist, "/owners/me",
		"/boats", "/boats?type=sloop", "/boats/" + boat + "/loads", "/songs", "/playlists",
	}
}

// storeADay uses what a dispatcher has since 0.2.0, and returns the paths that show it.
func storeADay(t *testing.T, anyone rig.Client) (paths []string) {
	me := anyone.AsRole("chief", "admin")
	me.Upload("", dayManifest).Want(200)
	loads := me.Get("/loads?destination=leith").Texts("loads", "id")
	boat := me.NewBoat()
	me.Put("/boats/"+boat+"/capacity", `{"weight":20.5,"volume":9}`).Want(200)
	me.Post("/boats/"+boat+"/loads", rig.Loads(loads...)).Want(204)
	me.Put("/loads/"+loads[0]+"/delivery", "").Want(204)
	rig.Eventually(t, time.Minute, func() error {
		if history := me.Get("/loads/" + loads[0] + "/history"); !strings.Contains(string(history.Body), "load.delivered") {
			return fmt.Errorf("%s", history)
		}
		return nil
	})
	webhook := me.Post("/webhooks", `{"url":"`+rig.NewReceiver(t).URL+`","types":["load.reopened"]}`).Want(201).ID()
	return []string{
		"/loads?destination=leith", "/loads?q=creme", "/loads?reference=po-7&status=delivered", "/boats/" + boat + "/capacity",
		"/loads/" + loads[0] + "/history", "/webhooks/" + webhook,
	}
}

const dayManifest = "Ref,Goods,Weight,Volume,To,ETA\nPO-7,Tea,1.5,0.25,Leith,2026-03-04\nPO-7,Crème,2,,Leith,\n,Salt,3,,Leith,\n"

// inFlight is what the sagas concern that the release is killed in.
type inFlight struct {
	boat, deletedBoat, ownersBoat                  string
	assigned, unassigned, deleted, freed, launched string
}

// beginSagas holds a call of each saga, and returns once all are pending.
func beginSagas(t *testing.T, c *rig.Cluster, released release, storage rig.Storage) inFlight {
	mate, leaver := c.As("mate"), c.As("leaver")
	f := inFlight{
		assigned: mate.NewLoad(), unassigned: mate.NewLoad(),
		deleted: mate.NewLoad(), freed: mate.NewLoad(), launched: mate.NewLoad(),
	}
	f.boat = mate.NewBoat(`"loads":[` + f.unassigned + "," + f.deleted + `]`)
	if released.atLeast("0.2.0") {
		mate.Put("/boats/"+f.boat+"/capacity", `{"volume":9}`).Want(200) // The assignment then holds the last room.
	}
	f.deletedBoat = mate.NewBoat(`"loads":[` + f.freed + `]`)
	f.ownersBoat = leaver.NewBoat()
	c.Internal["loads"].Hold("/internal/move", "/internal/fence", "/internal/release")
	c.Internal["boats"].Hold("/internal/settle", "/internal/depart")
	var requests sync.WaitGroup
	t.Cleanup(requests.Wait)
	requests.Go(func() { mate.Put(rig.Aboard(f.boat, f.assigned), "") })
	requests.Go(func() { mate.Delete(rig.Aboard(f.boat, f.unassigned)) })
	requests.Go(func() { mate.Delete("/loads/" + f.deleted) })
	requests.Go(func() { mate.Delete("/boats/" + f.deletedBoat) })
	requests.Go(func() { mate.Post("/boats", rig.BoatBody(`"loads":[`+f.launched+`]`)) })
	requests.Go(func() { leaver.Delete("/owners/me") })
	rig.Eventually(t, time.Minute, func() error {
		export := exported(t, released.program(), storage)
		for _, name := range []string{"assign", "unassign", "delete-load", "delete-boat", "launch", "delete-owner"} {
			if !strings.Contains(export, `"saga":"`+name+`"`) {
				return fmt.Errorf("%s is not pending", name)
			}
		}
		if strings.Contains(export, `"kind":"loads","id":`+f.deleted) {
			return fmt.Errorf("the load %s is not deleted yet", f.deleted)
		}
		return nil
	})
	return f
}

// wantEnded checks that the deletions were finished, and the moves undone.
func (f inFlight) wantEnded(t *testing.T, anyone rig.Client) {
	mate := anyone.As("mate")
	rig.Equal(t, "boats", mate.Get("/boats").Texts("boats", "id"), []string{f.boat})
	rig.Equal(t, "aboard", mate.Get("/boats/"+f.boat).Texts("loads", "id"), []string{f.unassigned})
	ashore := mate.Get("/loads?carrier=none&status=waiting")
	rig.Equal(t, "ashore", ashore.Texts("loads", "id"), []string{f.assigned, f.freed, f.launched})
	mate.Post("/boats/"+f.boat+"/loads", rig.Loads(f.freed, f.launched)).Want(204) // The room has been given back.
	mate.Get("/loads/" + f.deleted).Want(404)
	mate.Get("/boats/" + f.ownersBoat).Want(404)
	owners := anyone.Get("/owners").Texts("owners", "sub")
	rig.Equal(t, "owners", slices.DeleteFunc(owners, func(sub string) bool { return sub == "chief" }), "[captain mate]")
}

func exported(t *testing.T, program string, storage rig.Storage) string {
	return run(t, "", program, append([]string{"export"}, rig.Flags(storage)...)...)
}

// wantSameRecords compares two exports, apart from their headers.
func wantSameRecords(t *testing.T, before, after string) {
	t.Helper()
	was, now := strings.Split(strings.TrimSpace(before), "\n")[1:], strings.Split(strings.TrimSpace(after), "\n")[1:]
	if len(was) != len(now) {
		t.Fatalf("the export was\n%s\nand is now\n%s", before, after)
	}
	for i := range was {
		wantWithin(t, "a record", was[i], now[i])
		if strings.Contains(now[i], `"unknown_fields"`) {
			t.Errorf("a field of the release is only carried along, and no longer understood: %s", now[i])
		}
	}
}

// dock is the settings of a tenant with decimals and webhooks. A release that lacks them does not look.
var dock = []string{"MARINA_UNITS=kg,m3", "MARINA_WEBHOOK_ALLOW=127.0.0.1"}

func TestWhatTheReleaseLeftWhenKilledOpensWhole(t *testing.T) {
	t.Parallel()
	eachReleaseOnEachStore(t, func(t *testing.T, released release, storage rig.Storage) {
		// Only some other profiles make a boat that shares a name.
		sharer := rig.File(t, released.archive(rig.BoatRecord(1, `,"namesake":true`)))
		run(t, "", released.program(), append([]string{"import", sharer}, rig.Flags(storage)...)...)
		c := rig.NewClusterOf(t, []string{released.program()}, storage, released.services(), dock...)
		captain := c.As("captain")
		shown, shownToChief := map[string]rig.Response{}, map[string]rig.Response{}
		if released.atLeast("0.2.0") {
			for _, path := range storeADay(t, c.Client) {
				shownToChief[path] = c.AsRole("chief", "admin").Get(path).Want(200)
			}
		}
		for _, path := range storeEverything(captain) {
			shown[path] = captain.Get(path).Want(200)
		}
		sagas := beginSagas(t, c, released, storage)
		for _, replicas := range c.Replicas {
			replicas[0].Kill()
		}

		export := exported(t, released.program(), storage)
		wantSameRecords(t, export, exported(t, today(), storage))
		restored := rig.SQLite(t)
		rig.WantRun(t, restored, "import "+rig.File(t, export), 0)
		wantSameRecords(t, export, exported(t, today(), restored))

		if storage.MongoDB != "" {
			rig.WantRun(t, storage, "upgrade --finish", 0, "left to migrate: 0 of") // On the other store, marina dev does so.
			wantSameRecords(t, export, exported(t, today(), storage))
		}
		_, anyone := rig.SpawnDev(t, storage, dock...)
		anyone.Base = c.Base
		rig.Eventually(t, 20*time.Second, func() error { return rig.Settled(t, storage) })
		captain = anyone.As("captain")
		for path, before := range shown {
			wantWithin(t, path, string(before.Body), string(captain.Get(path).Want(200).Body))
		}
		for path, before := range shownToChief {
			wantWithin(t, path, string(before.Body), string(anyone.AsRole("chief", "admin").Get(path).Want(200).Body))
		}
		sagas.wantEnded(t, anyone)
		repeat := func(key, path, body string) string {
			return captain.With("Idempotency-Key", key).Post(path, body).Want(201).ID()
		}
		rig.Equal(t, "a repeated boat", repeat("boat", "/boats", respelt), shown["/boats"].Text("boats", "id"))
		rig.Equal(t, "a repeated load", repeat("load", "/loads", wholeLoad), shown["/boats"].Text("boats", "loads", "id"))
		captain.Post("/boats", `{"name":"SJÖJUNGFRU","type":"Sloop","length":1}`).WantCode(403, "name_taken")
	})
}
