package api_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func TestFiftyBoatsRaceForOneLoad(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		boats, load := rig.Many(50, func() string { return me.NewBoat() }), me.NewLoad()
		rig.Equal(t, "statuses",
			rig.Race(50, func(i int) rig.Response { return me.Put(rig.Aboard(boats[i], load), "") }), "map[204:1 403:49]")
		rig.Equal(t, "listed", me.Get("/boats?limit=100").Texts("boats", "loads", "id"), []string{load})
		me.Get("/boats/" + me.Get("/loads/"+load).Text("carrier", "id")).WantText(load)
	})
}

func TestAHundredLoadsGoOnOneBoatAtOnce(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		boat, loads := me.NewBoat(), rig.Many(100, me.NewLoad)
		rig.Equal(t, "statuses",
			rig.Race(100, func(i int) rig.Response { return me.Put(rig.Aboard(boat, loads[i]), "") }), "map[204:100]")
		rig.Equal(t, "loads that name the boat", me.Get("/loads?limit=100&carrier="+boat).Texts("loads", "id"), loads)
		rig.Equal(t, "loads that it lists", slices.Sorted(slices.Values(me.Get("/boats/"+boat).Texts("loads", "id"))),
			slices.Sorted(slices.Values(loads)))
	})
}

func TestThirtyCreatesWithOneName(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me, body := anyone.As("me"), rig.BoatBody()
		rig.Equal(t, "statuses", rig.Race(30, func(int) rig.Response { return me.Post("/boats", body) }), "map[201:1 403:29]")
		rig.Equal(t, "boats and owners", me.Get("/boats").Text("total")+me.Get("/owners").Text("total"), "11")
	})
}

// each sends requests, given as "METHOD path", together, and allows only some statuses.
func each(t *testing.T, c rig.Client, allowed []int, requests ...string) {
	t.Helper()
	statuses := rig.Race(len(requests), func(i int) rig.Response {
		parts := append(strings.SplitN(requests[i], " ", 3), "")
		return c.Do(parts[0], parts[1], parts[2])
	})
	for status := range statuses {
		if !slices.Contains(allowed, status) {
			t.Errorf("%q gave the statuses %v", requests, statuses)
		}
	}
}

func TestAssigningDuringADeletionLeavesNothingDangling(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		for range 15 {
			boat, a, b := me.NewBoat(), me.NewLoad(), me.NewLoad()
			each(t, me, []int{204, 404}, "PUT "+rig.Aboard(boat, a), "DELETE /boats/"+boat, "PUT "+rig.Aboard(boat, b))
			me.Get("/boats/" + boat).Want(404)
			rig.Equal(t, "loads on the deleted boat", me.Get("/loads?carrier="+boat).Text("total"), 0)

			boat = me.NewBoat()
			each(t, me, []int{204, 404}, "PUT "+rig.Aboard(boat, a), "DELETE /loads/"+a, "PUT "+rig.Aboard(boat, b))
			me.Get("/loads/" + a).Want(404)
			rig.Equal(t, "loads listed", me.Get("/boats/"+boat).Texts("loads", "id"), []string{b})
		}
	})
}

func TestOverlappingCreatesWithLoads(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		loads := rig.Many(3, me.NewLoad)
		rig.Equal(t, "statuses", rig.Race(6, func(i int) rig.Response {
			return me.Post("/boats", rig.BoatBody(fmt.Sprintf(`"loads":[%s,%s]`, loads[i%3], loads[(i+1)%3])))
		}), "map[201:1 403:5]")
		rig.Equal(t, "boats, and loads ashore", me.Get("/boats").Text("total")+me.Get("/loads?carrier=none").Text("total"), "11")
	})
}

func TestConcurrentEditsAndClaims(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		boat, load := me.NewBoat(`"public":true`), me.NewLoad()
		each(t, me, []int{200, 204}, "PATCH /boats/"+boat+` {"length":1}`, "PATCH /boats/"+boat+` {"type":"Tug"}`,
			"PUT "+rig.Aboard(boat, load), "PATCH /loads/"+load+` {"volume":9}`)
		me.Get("/boats/"+boat).WantText(`"type":"Tug","length":1,`, load)
		me.Get("/loads/"+load).WantText(`"volume":9`, boat)
		rig.Equal(t, "unassigns",
			rig.Race(10, func(int) rig.Response { return me.Delete(rig.Aboard(boat, load)) }), "map[204:1 404:9]")

		me.Delete("/owners/me/boats/" + boat).Want(204)
		rig.Equal(t, "claims", rig.Race(10, func(i int) rig.Response {
			return anyone.As(fmt.Sprint("claimant-", i)).Put("/owners/me/boats/"+boat, "")
		}), "map[204:1 403:9]")
	})
}

func TestCreatingDuringAnOwnersDeletion(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		for range 10 {
			create := func() string { return "POST /boats " + rig.BoatBody(`"public":true`) }
			each(t, me, []int{201, 204}, create(), "DELETE /owners/"+me.Get("/owners/me").ID(), create())
			rig.Equal(t, "the boats, and those of owners who exist",
				anyone.Get("/boats").Texts("boats", "id"), anyone.Get("/owners").Texts("owners", "boats", "id"))
		}
	})
}

func TestAddingDuringASongsDeletion(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		playlist := "/playlists/" + newPlaylist(me)
		for range 10 {
			song := newSong(me)
			each(t, me, []int{204, 404}, "PUT "+playlist+"/songs/"+song, "DELETE /songs/"+song)
			me.Get(playlist).WantText(`"songs":[]`)
		}
		songs := rig.Many(30, func() string { return newSong(me) })
		rig.Equal(t, "statuses",
			rig.Race(30, func(i int) rig.Response { return me.Put(playlist+"/songs/"+songs[i], "") }), "map[204:30]")
		rig.Equal(t, "songs", len(me.Get(playlist).Texts("songs")), 30)
	})
}
