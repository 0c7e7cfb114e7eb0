package api_test

import (
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func TestOwnersShowOthersLess(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me, other := anyone.As("me"), anyone.As("other")
		private, public := me.NewBoat(), me.NewBoat(`"public":true`)
		other.Get("/loads").Want(200) // any valid token registers its bearer

		mine := me.Get("/owners/me").WantJSON(`{"id":"<number>","sub":"me","nickname":"me",
			"email":"me@example.com","first_name":"me",
			"last_name":"(development)","boats":[{"id":%s,"self":"$base/boats/%[1]s"},{"id":%s,"self":"$base/boats/%[2]s"}],
			"boats_total":2,"self":"$base/owners/$id"}`, private, public)
		for _, key := range []string{"owners", "users"} {
			anyone.Get("/"+key).WantJSON(`{"total":2,%q:[
				{"id":%s,"sub":"me","boats":[{"id":%s,"self":"<string>"}],"boats_total":1,"self":"<string>"},
				{"id":"<number>","sub":"other","boats":[],"boats_total":0,"self":"<string>"}]}`, key, mine.ID(), public)
			rig.Equal(t, "emails", other.Get("/"+key).Texts(key, "email"), "[other@example.com]")
			me.Get("/" + key + "/" + mine.ID()).WantJSON(string(mine.Body))
			other.Get("/"+key+"/"+mine.ID()).WantCode(403, "wrong_user")
			anyone.Get("/" + key + "/me").Want(401)
			me.Get("/"+key+"/you").WantCode(404, "owner_not_found")
		}
	})
}

func TestReleaseClaimAndTransfer(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me, other := anyone.As("me"), anyone.As("other")
		load := me.NewLoad()
		boat := me.NewBoat(`"public":true,"loads":[` + load + `]`)
		deed := "/owners/me/boats/" + boat
		other.Put(deed, "").WantCode(403, "has_owner")
		other.Delete(deed).WantCode(403, "not_owner")
		other.Delete("/owners/"+me.Get("/owners/me").ID()+"/boats/"+boat).WantCode(403, "wrong_user")
		me.Delete("/owners/me/boats/7").WantCode(404, "boat_not_found")

		me.Delete(deed).Want(204)
		anyone.Get("/boats/"+boat).WantText(`"owner":null`, load)
		me.Delete(deed).WantCode(403, "no_owner")
		me.Patch("/boats/"+boat, `{"length":1}`).WantCode(403, "no_owner")
		other.Patch(deed, "").Want(204)
		rig.Equal(t, "claimed", other.Get("/owners/me").Texts("boats", "id"), []string{boat})

		other.Patch("/boats/"+boat, `{"owner":"stranger","length":1}`).WantCode(400, "invalid_attribute")
		other.Patch("/boats/"+boat, `{"owner":"me"}`).Want(200).WantText(`"owner":"me"`, `"length":28`)
		rig.Equal(t, "boats of each",
			[]string{me.Get("/boats").Text("total"), other.Get("/owners/me").Text("boats_total")}, "[1 0]")
		me.Post("/boats", rig.BoatBody(`"owner":"other"`)).WantCode(400, "invalid_attribute")

		me.Delete(deed).Want(204)
		other.Delete("/boats/" + boat).Want(204)
	})
}

func TestDeletingAnOwner(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me, other := anyone.As("me"), anyone.As("other")
		load, kept := me.NewLoad(), other.NewBoat()
		boat := me.NewBoat(`"loads":[` + load + `]`)
		playlist, song := newPlaylist(me), newSong(me)
		me.Put("/playlists/"+playlist+"/songs/"+song, "").Want(204)
		before := me.Get("/owners/me").ID()

		other.Delete("/owners/"+before).WantCode(403, "wrong_user")
		me.Delete("/owners/" + before).Want(204)
		me.Delete("/owners/" + before).Want(404)
		rig.Equal(t, "owners", anyone.Get("/owners").Texts("owners", "sub"), "[other]")
		other.Get("/boats/" + boat).Want(404)
		other.Get("/playlists/" + playlist).Want(404)
		other.Get("/boats/" + kept).Want(200)
		anyone.Get("/songs/" + song).WantText(`"playlists":[]`)
		rig.Equal(t, "ashore", anyone.Get("/loads?carrier=none").Texts("loads", "id"), []string{load})

		// The services still remember the old record, and must not use it.
		next := me.With("Idempotency-Key", "k").NewBoat(`"loads":[` + load + `]`)
		newPlaylist(me)
		again := me.Get("/owners/me")
		rig.Equal(t, "a new record, with the boat",
			[]any{again.ID() != before, again.Texts("boats", "id")}, []any{true, []string{next}})
		rig.Equal(t, "totals", me.Get("/boats").Text("total")+me.Get("/playlists").Text("total"), "11")
	})
}
