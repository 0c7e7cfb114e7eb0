package security_test

import (
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func TestATrackingLinkShowsLittleToAnyoneUntilItIsRevoked(t *testing.T) {
	const tenants = "tenants: [{id: a, hosts: [a], access: staff}, {id: b, hosts: [b]}]"
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		anyone := rig.Start(t, rig.Dev(rig.WithTenants(t, storage, tenants))).Host("a")
		staff, browser := anyone.AsRole("Secret person", "dispatcher"), anyone.With("Accept", "text/html,*/*;q=0.8")
		id := staff.Post("/loads", `{"item":"<b>Tea","reference":"PO-7","origin":"Oslo","destination":"Bergen","weight":4321,
			"delivery_date":"2026-11-11","customer":"Secret customer","quantity":8765,"details":{"Secret":"Secret"}}`).
			Want(201).ID()
		boat := staff.Post("/boats", `{"name":"Fulmar","type":"Secret type","length":9}`).Want(201).ID()
		staff.Put("/boats/"+boat+"/voyage", `{"number":"Secret","calls":[{"port":"Secret port"},
			{"port":"Bergen","eta":"2027-01-05T08:00:00+01:00"}]}`).Want(200)
		share := func() string { return staff.Post("/loads/"+id+"/tracking", "").Want(200).Text("url") }
		link := share()
		rig.Equal(t, "the link, and again",
			regexp.MustCompile(`^http://a/track/[0-9a-f]{32}$`).MatchString(link) && share() == link, true)

		wantShown := func(members string, onThePage ...string) {
			t.Helper()
			answer, page := anyone.Get(link).Want(200), browser.Get(link).Want(200).WantText(append(onThePage, "&lt;b&gt;Tea")...)
			rig.Equal(t, "the JSON", regexp.MustCompile(`_at":"[^"]+"`).ReplaceAllString(string(answer.Body), `_at"`),
				`{"item":"<b>Tea","reference":"PO-7","origin":"Oslo","destination":"Bergen",`+members+`}`)
			hidden := regexp.MustCompile(strings.Join([]string{"Secret|4321|8765|2026-11|href|src=|url\\(",
				id, boat, path.Base(link)}, "|"))
			rig.Equal(t, "what the page should not have", hidden.FindAllString(string(page.Body), -1), "[]")
			for _, r := range []rig.Response{answer, page} {
				r.WantHeader("Cache-Control", "no-store").WantHeader("Referrer-Policy", "no-referrer")
			}
		}
		wantShown(`"status":"waiting"`, "Waiting")
		staff.Put(rig.Aboard(boat, id), "").Want(204)
		wantShown(`"status":"aboard","boat_name":"Fulmar","eta":"2027-01-05T08:00:00+01:00","boarded_at"`,
			"5 Jan 2027, 07:00 UTC")
		staff.Put("/loads/"+id+"/delivery", `{"received_by":"Secret","note":"Secret","damaged":true}`).Want(204)
		wantShown(`"status":"delivered","boat_name":"Fulmar","boarded_at","delivered_at"`, "Delivered", "Fulmar")
		staff.Delete("/loads/" + id + "/delivery").Want(204)
		wantShown(`"status":"waiting"`)

		anyone.Bearer("expired").Get(link).Want(200)
		anyone.Host("b").Get("/track/"+path.Base(link)).WantCode(404, "link_not_found")
		rig.Equal(t, "the load shows its token", strings.Contains(string(staff.Get("/loads/"+id).Body), path.Base(link)), false)

		staff.Delete("/loads/" + id + "/tracking").Want(204)
		anyone.Get(link).WantCode(404, "link_not_found")
		browser.Get(link).Want(404).WantText("This link shows no load")
		second := share()
		anyone.Get(link).Want(404)
		anyone.Get(second).Want(200)
		staff.Delete("/loads/" + id).Want(204)
		anyone.Get(second).Want(404)
	})
}

func TestWrongTrackingLinksCountAgainstTheRate(t *testing.T) {
	anyone := start(t, "tenants: [{id: a, hosts: ['*'], access: staff, rate: {per_client: 1}}]")
	statuses := rig.Race(20, func(int) rig.Response { return anyone.Get("/track/" + strings.Repeat("7", 32)) })
	rig.Equal(t, "some are not found, and the rest are slowed", []bool{statuses[404] > 0, statuses[429] > 0, len(statuses) == 2},
		"[true true true]")
}
