package api_test

import (
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func newSong(c rig.Client) string {
	return c.Post("/songs", `{"name":"Shanty","artist":"Crew","length":200}`).Want(201).ID()
}

func newPlaylist(c rig.Client) string {
	return c.Post("/playlists", `{"name":"Watch","description":"For the night","shuffle":"true"}`).Want(201).ID()
}

func TestSongsAndPlaylists(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me, other := anyone.As("me"), anyone.As("other")
		a, b, mine, theirs := newSong(anyone), newSong(anyone), "/playlists/"+newPlaylist(me), "/playlists/"+newPlaylist(other)
		for _, song := range []string{a, b, a} {
			me.Put(mine+"/songs/"+song, "").Want(204)
		}
		other.Put(theirs+"/songs/"+a, "").Want(204)
		other.Put(mine+"/songs/"+a, "").WantCode(403, "not_owner")
		other.Get(mine).WantCode(403, "not_owner")
		me.Put(mine+"/songs/7", "").WantCode(404, "song_not_found")

		me.Patch(mine, `{"shuffle":false}`).WantJSON(`{"id":"<number>","name":"Watch",
			"description":"For the night","shuffle":false,
			"owner":"me","songs":[%s,%s],"self":"$base/playlists/$id"}`, a, b)
		anyone.Patch("/songs/"+a, `{"album":"Live"}`).WantJSON(`{"id":%s,"name":"Shanty","artist":"Crew",
			"album":"Live","length":200,
			"playlists":[%s,%s],"self":"$base/songs/$id"}`, a, me.Get(mine).ID(), other.Get(theirs).ID())

		anyone.Delete("/songs/" + a).Want(204)
		rig.Equal(t, "songs left", []any{me.Get(mine).Texts("songs"), other.Get(theirs).Texts("songs")}, []any{[]string{b}, "[]"})
		me.Delete(mine+"/songs/"+a).WantCode(404, "not_on_playlist")
		me.Delete(mine).Want(204)
		anyone.Get("/songs").WantText(`"playlists":[]`, `"total":1`)
	})
}
