// Package events_test tests history, the feed and webhooks as their users see them.
package events_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

// walk follows a list of events until it ends or stands still, and returns one of their members.
func walk(c rig.Client, path string, member ...string) (found []string) {
	c.T.Helper()
	for previous := ""; path != "" && path != previous; {
		page := c.Get(path).Want(200)
		found = append(found, page.Texts(append([]string{"events"}, member...)...)...)
		previous, path = path, page.Text("next")
	}
	return found
}

func TestADayAtTheDockIsRecorded(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		dev := rig.Dev(storage)
		dev.Units = []string{"kg"}
		anyone := rig.Start(t, dev)
		me, dispatcher := anyone.As("me, é"), anyone.AsRole("dispatcher", "dispatcher")
		boat := me.Post("/boats", `{"name":"Ark","type":"Barge","length":9,"public":true,"$flag":{"n":9007199254740993}}`).ID()
		load := anyone.Post("/loads", `{"item":"Tea","weight":1.5,"origin":"Oslo"}`).ID()
		me.Put("/boats/"+boat+"/capacity", `{"weight":2.5}`).Want(200)
		me.Put(rig.Aboard(boat, load), "").Want(204)
		me.Put(rig.Aboard(boat, load), "").Want(204)
		me.Patch("/loads/"+load, `{"weight":9}`).Want(403)
		me.Patch("/loads/"+load, `{"item":"Tea"}`).Want(200)
		dispatcher.Patch("/loads/"+load, `{"weight":2,"reference":"7"}`).Want(200)
		dispatcher.Put("/loads/"+load+"/delivery", "").Want(204)
		dispatcher.Delete("/loads/" + load + "/delivery").Want(204)
		me.Post("/boats/"+boat+"/loads", rig.Loads(load)).Want(204)
		me.Delete("/owners/me/boats/" + boat).Want(204)
		me.Put("/owners/me/boats/"+boat, "").Want(204)
		me.Delete("/owners/me").Want(204)
		anyone.Delete("/loads/" + load).Want(204)

		var want []string
		for line := range strings.Lines(`boat.created $boat,$me,"new":{$ark,$owner,$extras}
			load.created $load,"new":{"item":"Tea","weight":1.5,"origin":"Oslo"}
			boat.updated $boat,$me,"old":{"capacity":null},"new":{"capacity":{"weight":2.5,"volume":null}}
			load.boarded $load,$boat,$me
			load.updated $load,$reference,$dispatcher,"old":{"weight":1.5,"reference":null},"new":{"weight":2,"reference":"7"}
			load.delivered $load,$reference,$boat,$dispatcher
			load.reopened $load,$reference,$dispatcher
			load.boarded $load,$reference,$boat,$me
			boat.updated $boat,$me,"old":{$owner},"new":{"owner":null}
			boat.updated $boat,$me,"old":{"owner":null},"new":{$owner}
			load.unloaded $load,$reference,$boat,$me
			boat.deleted $boat,$me
			load.deleted $load,$reference`) {
			kind, data, _ := strings.Cut(strings.TrimSpace(line), " ")
			want = append(want, fmt.Sprintf(`{"id":"<string>","type":%q,"timestamp":"<string>","data":{%s}}`, kind, data))
		}
		rig.NewReader(anyone).Await(len(want))
		dispatcher.Get("/events").WantJSON(`{"events":[` + strings.NewReplacer(
			"$reference", `"reference":"7"`,
			"$boat", `"boat":`+boat, "$load", `"load":`+load, "$me", `"actor":"me, é"`, "$dispatcher", `"actor":"dispatcher"`,
			"$ark", `"name":"Ark","type":"Barge","length":9,"public":true`,
			"$owner", `"owner":"me, é"`, "$extras", `"extras":{"$flag":{"n":9007199254740993}}`,
		).Replace(strings.Join(want, ",")) + `],"next":"<string>"}`)

		ids := walk(dispatcher, "/events?limit=2", "id")
		pick := func(places ...int) (picked []string) {
			for _, place := range places {
				picked = append(picked, ids[place])
			}
			return picked
		}
		for path, want := range map[string][]string{
			"/loads/" + load + "/history?limit=3":            pick(1, 3, 4, 5, 6, 7, 10, 12),
			"/boats/" + boat + "/history?limit=1":            pick(0, 2, 3, 5, 7, 8, 9, 10, 11),
			"/boats/" + boat + "/history?offset=7":           pick(10, 11),
			"/events?type=load.boarded&limit=1":              pick(3, 7),
			"/events?type=boat.deleted,LOAD.DELETED&limit=1": pick(11, 12),
			"/events?after=" + ids[10]:                       pick(11, 12),
			"/events?after=now":                              nil,
		} {
			rig.Equal(t, path, walk(dispatcher, path, "id"), want)
		}
	})
}

func TestAHistoryIsForWhoeverMayReadItsRecord(t *testing.T) {
	anyone := rig.Start(t, rig.Dev(rig.SQLite(t)))
	me, stranger, viewer := anyone.As("me"), anyone.As("stranger"), anyone.AsRole("viewer", "viewer")
	private, public, load := "/boats/"+me.NewBoat(), "/boats/"+me.NewBoat(`"public":true`), "/loads/"+me.NewLoad()
	rig.NewReader(anyone).Await(3)
	statuses := func(path string) (all []int) {
		for _, c := range []rig.Client{anyone, stranger, me, viewer} {
			all = append(all, c.Get(path+"/history").Status)
		}
		return all
	}
	rig.Equal(t, "a private boat", statuses(private), "[401 403 200 200]")
	for _, path := range []string{public, load} {
		rig.Equal(t, "the actor, with no token and with one",
			[]any{walk(anyone, path+"/history", "data", "actor"), walk(stranger, path+"/history", "data", "actor")}, "[[] [me]]")
		me.Delete(path).Want(204)
	}
	rig.Equal(t, "a deleted boat", statuses(public), "[404 404 404 200]")
	rig.Equal(t, "a deleted load", statuses(load), "[404 200 200 200]")
	for _, path := range []string{"/loads/7", "/loads/x", "/boats/7", "/boats/x"} {
		rig.Equal(t, path, statuses(path), "[404 404 404 404]")
	}
}

func TestABadCursorOrTypeIsNamed(t *testing.T) {
	storage := rig.WithTenants(t, rig.SQLite(t), "tenants: [{id: a, hosts: [a]}, {id: b, hosts: [b]}]")
	anyone := rig.Start(t, rig.Dev(storage))
	a, b := rig.NewReader(anyone.Host("a")), rig.NewReader(anyone.Host("b"))
	b.NewLoad()
	ofAnotherTenant := b.Await(1)[0].ID
	a.Get("/events?after="+ofAnotherTenant).WantCode(400, "invalid_parameter").WantText(`"after":`)
	load := a.NewLoad()
	a.NewLoad()
	a.Await(2)
	ofAList := strings.TrimPrefix(a.Get("/loads?limit=1").Text("next"), "http://a/loads?cursor=")
	for path, queries := range map[string]string{
		"/events": "after=x after=0 after=2026-01-01 after=" + ofAnotherTenant + " after=" + ofAList +
			" type=load type=load.created,x types=load.created limit=0 limit=1001 cursor=x offset=1 since=1",
		"/loads/" + load + "/history": "cursor=x cursor=" + ofAnotherTenant + " after=x type=load.created",
	} {
		for query := range strings.FieldsSeq(queries) {
			name, _, _ := strings.Cut(query, "=")
			a.Get(path+"?"+query).WantCode(400, "invalid_parameter").WantText(`"` + name + `":`)
		}
	}
}

func TestWithNoEventsServiceNothingIsRecorded(t *testing.T) {
	dev := rig.Dev(rig.SQLite(t))
	dev.NoHistory = true
	admin := rig.Start(t, dev).AsRole("me", "admin")
	admin.Unchecked = true
	load := admin.NewLoad()
	admin.Delete("/boats/" + admin.NewBoat(`"loads":[`+load+`]`)).Want(204)
	for _, path := range []string{"/events", "/webhooks", "/loads/" + load + "/history"} {
		admin.Get(path).WantCode(404, "route_not_found")
	}
	export := rig.WantRun(t, dev.Storage, "export", 0, "exported 2 records")
	rig.Equal(t, "outboxes", strings.Count(export, "outbox"), 0)
}
