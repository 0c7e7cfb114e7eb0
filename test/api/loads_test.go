package api_test

import (
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

func TestLoadLifecycle(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		const load = `{"id":"<number>",%s,"status":"waiting","created_at":"<string>","carrier":null,"self":"$base/loads/$id"}`
		path := "/loads/" + anyone.Post("/loads", `{"weight":5,"content":"Bricks","delivery_date":"01/31/2020"}`).Want(201).
			WantJSON(load, `"item":"Bricks","weight":5,"delivery_date":"01/31/2020"`).ID()

		anyone.Patch(path, `{"volume":2,"weight":null}`).Want(200).
			WantJSON(load, `"item":"Bricks","volume":2,"delivery_date":"01/31/2020"`)
		anyone.Patch(path, `{"volume":null}`).WantCode(400, "invalid_attribute")
		anyone.Put(path, string(anyone.Get(path).Body)).Want(200).
			WantJSON(load, `"item":"Bricks","volume":2,"delivery_date":"01/31/2020"`)
		anyone.Put(path, `{"item":"Tea","volume":1,"creation_date":"2024-02-29"}`).Want(200).
			WantJSON(load, `"item":"Tea","volume":1,"creation_date":"2024-02-29"`)
		anyone.Delete(path).Want(204)
		anyone.Get(path).Want(404).WantJSON(`{"Error":"No load with this load_id exists","code":"load_not_found"}`)
	})
}

func TestAssignAndUnassign(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		boat, second, load := me.NewBoat(), me.NewBoat(), me.NewLoad()
		me.Delete(rig.Aboard(boat, load)).WantCode(404, "not_aboard")
		me.Put(rig.Aboard(boat, load), "").Want(204)
		me.Patch(rig.Aboard(boat, load), "").Want(204)
		me.Put(rig.Aboard(second, load), "").WantCode(403, "load_taken")
		me.Delete(rig.Aboard(second, load)).WantCode(404, "not_aboard")
		me.Put(rig.Aboard("7", "7"), "").WantCode(404, "boat_not_found").WantText("The specified boat and/or load does not exist")
		anyone.As("other").Put(rig.Aboard(boat, "7"), "").WantCode(404, "load_not_found")

		me.Patch("/boats/"+boat, `{"name":"Renamed"}`).
			WantText(`"loads":[{"id":` + load + `,"self":"` + me.Base + `/loads/` + load + `"}]`)
		for _, path := range []string{"/boats/" + boat + "/loads", "/loads?carrier=" + boat, "/loads"} {
			me.Get(path).WantJSON(`{"total":1,"loads":[{"id":%s,"item":"Rope","volume":3,"origin":"Oslo",
				"status":"aboard","created_at":"<string>","self":"$base/loads/%[1]s",
				"carrier":{"id":%s,"name":"Renamed","self":"$base/boats/%[2]s"}}]}`, load, boat)
		}
		me.Get("/loads?carrier=none").WantJSON(`{"loads":[],"total":0}`)
		me.Get("/loads?carrier=x").WantCode(400, "invalid_parameter")

		me.Delete(rig.Aboard(boat, load)).Want(204)
		rig.Equal(t, "links", me.Get("/boats/"+boat).Text("loads", "id")+me.Get("/loads/"+load).Text("carrier", "id"), "")
		me.Put(rig.Aboard(second, load), "").Want(204)
	})
}

func TestDeletionsUnload(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		a, b := me.NewLoad(), me.NewLoad()
		boat := me.NewBoat(`"loads":[` + a + `,` + b + `]`)
		anyone.Delete("/loads/" + a).Want(204)
		rig.Equal(t, "loads left", me.Get("/boats/"+boat).Texts("loads", "id"), []string{b})
		me.Delete("/boats/" + boat).Want(204)
		rig.Equal(t, "ashore", me.Get("/loads?carrier=none").Texts("loads", "id"), []string{b})
		rig.Equal(t, "owner's boats", me.Get("/owners/me").Text("boats_total"), 0)
	})
}

func TestAReferenceAndADestinationAreKeptUntilTheyAreCleared(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		load := anyone.Post("/loads", `{"item":"Tea","volume":1,"origin":"Oslo","reference":"PO-7","destination":"Leith",
			"status":"delivered","created_at":"2001-01-01T00:00:00Z"}`).Want(201).WantText(`"status":"waiting"`)
		age := time.Since(rig.Must(time.Parse(time.RFC3339, load.Text("created_at"))))
		rig.Equal(t, "it was created just now", age >= 0 && age < time.Hour, true)
		path := "/loads/" + load.ID()
		anyone.Put(path, rig.LoadBody).Want(200).WantText(`"reference":"PO-7","destination":"Leith"`, load.Text("created_at"))
		kept := anyone.Put(path, `{"item":"Tea","volume":1,"origin":"Oslo","reference":null}`).Want(200)
		rig.Equal(t, "after null", kept.Text("reference")+kept.Text("destination"), "Leith")
		rig.Equal(t, "after a patch", anyone.Patch(path, `{"destination":null}`).Want(200).Text("destination"), "")
	})
}

func TestDelivery(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		dev := rig.Dev(storage)
		me := rig.Start(t, dev).As("me")
		load := me.NewLoad()
		boat, delivery := me.NewBoat(`"loads":[`+load+`]`), "/loads/"+load+"/delivery"
		me.Delete(delivery).Want(204)
		me.Get("/loads/" + load).WantText(`"status":"aboard"`)
		me.With("If-Match", `"stale"`).Put(delivery, "").Want(412)
		for range 2 {
			me.Put(delivery, "").Want(204)
			me.Get("/loads/"+load).WantText(`"status":"delivered"`, `"carrier":null`)
			me.Get("/boats/" + boat).WantText(`"loads":[]`)
		}
		me.Put(rig.Aboard(boat, load), "").WantCode(403, "load_delivered")
		me.Post("/boats", rig.BoatBody(`"loads":[`+load+`]`)).WantCode(403, "load_delivered")
		dev.Profile = "marina-2020"
		rig.Start(t, dev).As("me").Patch("/loads/"+load, `{"current_boat":"`+boat+`"}`).WantCode(403, "load_delivered")
		me.Patch("/loads/"+load, `{"volume":9,"status":"waiting"}`).Want(200).WantText(`"status":"delivered"`)

		me.Delete(delivery).Want(204)
		me.Get("/loads/" + load).WantText(`"status":"waiting"`)
		me.Put(rig.Aboard(boat, load), "").Want(204)
		me.Put("/loads/7/delivery", "").WantCode(404, "load_not_found")
	})
}
