package api_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func TestETags(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		load := me.NewLoad()
		boat := "/boats/" + me.NewBoat(`"loads":[`+load+`]`)
		for path, member := range map[string]string{
			boat: "length", "/loads/" + load: "volume",
			"/songs/" + newSong(me): "length", "/playlists/" + newPlaylist(me): "name",
		} {
			tag := me.Get(path).Header.Get("ETag")
			me.With("If-None-Match", `"x", W/`+tag).Get(path).Want(304).WantHeader("ETag", tag)
			rig.Equal(t, "edits of one version of "+path, rig.Race(8, func(i int) rig.Response {
				return me.With("If-Match", tag).Patch(path, fmt.Sprintf(`{%q:"%d"}`, member, 1000+i))
			}), "map[200:1 412:7]")
			me.With("If-None-Match", tag).Get(path).Want(200)
			me.With("If-Match", tag).Delete(path).Want(412)
			me.Get(path).Want(200)
		}
		// What a load shows changes with its boat's name.
		tag := me.Get("/loads/" + load).Header.Get("ETag")
		me.Patch(boat, `{"name":"Renamed"}`).Want(200)
		me.With("If-None-Match", tag).Get("/loads/" + load).Want(200)
		me.Get(boat).WantText(load)

		me.With("If-Match", tag).Delete("/owners/me").Want(412)
		me.With("If-Match", me.Get("/owners/me").Header.Get("ETag")).Delete("/owners/me").Want(204)
	})
}

func TestIdempotencyKeys(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		first, second := rig.Start(t, rig.Dev(storage)), rig.Start(t, rig.Dev(storage))
		replicas := []rig.Client{first.As("me").With("Idempotency-Key", "k"), second.As("me").With("Idempotency-Key", "k")}
		me := replicas[0]
		for _, c := range []struct{ path, body, other string }{
			{"/loads", rig.LoadBody, `{"item":"Tea","volume":1,"origin":"Oslo"}`},
			{"/boats", rig.BoatBody(`"loads":[` + first.NewLoad() + `]`), rig.BoatBody()},
			{"/songs", `{"name":"A","artist":"B","length":1}`, `{"name":"A","artist":"B","length":2}`},
			{"/playlists", `{"name":"A","description":"B","shuffle":true}`, `{"name":"A","description":"B","shuffle":false}`},
		} {
			before := rig.Must(strconv.Atoi(me.Get(c.path).Text("total")))
			ids := make([]string, 10)
			rig.Equal(t, "statuses of "+c.path, rig.Race(10, func(i int) rig.Response {
				r := replicas[i%2].Post(c.path, c.body)
				ids[i] = r.ID()
				return r
			}), "map[201:10]")
			id := me.Post(c.path, " "+c.body).Want(201).ID()
			rig.Equal(t, "ids", ids, rig.Many(10, func() string { return id }))
			rig.Equal(t, "total", me.Get(c.path).Text("total"), before+1)

			me.Post(c.path, c.other).WantCode(422, "idempotency_key_reused")
			me.As("other").Post(c.path, c.other).Want(201)
			me.Delete(c.path + "/" + id).Want(204)
			me.Post(c.path, c.body).WantCode(410, "idempotency_key_spent")
		}
	})
}

func TestARepeatInAnotherOrderOrAfterATransfer(t *testing.T) {
	anyone := rig.Start(t, rig.Dev(rig.SQLite(t)))
	me, body := anyone.As("me").With("Idempotency-Key", "k"), `{"b":{"y":1,"x":2},"a":1,"name":"A","type":"t","length":1}`
	boat := me.Post("/boats", body).Want(201).ID()
	rig.Equal(t, "id", me.Post("/boats", `{"length":1,"type":"t","name":"A","a":1,"b":{"x":2,"y":1}}`).Want(201).ID(), boat)
	anyone.As("other").Get("/owners/me").Want(200)
	me.Patch("/boats/"+boat, `{"owner":"other"}`).Want(200)
	me.Post("/boats", body).WantCode(410, "idempotency_key_spent")
}

func TestAnyMethodOnAnyPath(t *testing.T) {
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	boat := "/boats/" + me.NewBoat()
	head, get := me.Do("HEAD", boat, "").Want(200), me.Get(boat)
	head.WantHeader("Content-Length", strconv.Itoa(len(get.Body))).WantHeader("ETag", get.Header.Get("ETag"))
	me.Do("OPTIONS", "/boats", "").Want(204).WantHeader("Allow", "GET, HEAD, OPTIONS, POST")

	for _, method := range []string{"POST", "TRACE", "PROPFIND", "get"} {
		for _, path := range strings.Fields("/owners/me /owners/me/ /owners/m /owners/me/boats/1 /users /boats/1/capacity") {
			if me.Do(method, path, "").Want(405).Header.Get("Allow") == "" {
				t.Errorf("%s %s has no Allow", method, path)
			}
		}
	}
	for _, method := range []string{"GET", "POST", "DELETE", "OPTIONS", "PROPFIND"} {
		for _, path := range []string{
			"/boat", "/boats//", "//boats", "/owners/me/boats", "/owners//boats/1", "/boats/1/loads/2/3", "/loads/1/%00",
		} {
			me.Do(method, path, "").Want(404)
		}
	}
	for _, id := range []string{"x", "0", "-1", "1.0", "%20", "0" + get.ID(), "+" + get.ID(), "99999999999999999999"} {
		me.Get("/boats/"+id).WantCode(404, "boat_not_found")
	}
}

func TestAccept(t *testing.T) {
	anyone := rig.Start(t, rig.Dev(rig.SQLite(t)))
	for accept, status := range map[string]int{
		"": 200, "*/*": 200, "application/*": 200, "Application/JSON; charset=utf-8": 200, "text/html, */*;q=.2": 200,
		"application/json;q=0": 406, "application/j": 406, "*/*, application/json;q=0": 406, "text/html": 406, ";;": 406,
	} {
		rig.Equal(t, "Accept: "+accept, anyone.With("Accept", accept).Get("/loads").Status, status)
	}
}

func TestRequestIDs(t *testing.T) {
	anyone := rig.Start(t, rig.Dev(rig.SQLite(t)))
	anyone.With("X-Request-Id", "abc-1").Get("/nowhere").WantHeader("X-Request-Id", "abc-1")
	rig.Equal(t, "length of a replaced id",
		len(anyone.With("X-Request-Id", `a" b=<c>`).Get("/loads").Header.Get("X-Request-Id")), 16)
}
