package compat_test

import (
	"fmt"
	"net/url"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

func TestCargoWaitsForTheFinishAndSurvivesTheWayBack(t *testing.T) {
	t.Parallel()
	eachReleaseSince(t, "0.2.0", func(t *testing.T, released release) {
		rig.NewStores(t, func(t *testing.T, storage rig.Storage) {
			forUpgrade := storage
			forUpgrade.Timeout = 3 * time.Second // The command waits that long for late writes.
			serve := func(program string, use func(me rig.Client)) {
				c := rig.NewClusterOf(t, []string{program}, storage, rig.Services())
				use(c.As("me"))
				for _, replicas := range c.Replicas {
					replicas[0].Kill()
				}
			}
			const file = "Customer,Item,Cartons,Total weight,To,Due date,Class\n" +
				"Acme,Paint,4,80,Bergen,2027-01-05,3\nAcme,Tea,1,9,Oslo,2027-01-06,"
			const voyage = `{"calls":[{"port":"Bergen","eta":"2027-01-08T08:00:00+01:00"}]}`
			var cursor, imported, boat, link string
			var plain, loads []string
			serve(released.program(), func(me rig.Client) {
				plain = rig.Many(2, me.NewLoad)
				cursor = rig.Must(url.Parse(me.Get("/loads?limit=1").Text("next"))).Query().Get("cursor")
			})
			serve(today(), func(me rig.Client) {
				for _, r := range []rig.Response{
					me.Patch("/loads/"+plain[0], `{"customer":"Acme"}`), me.Patch("/loads/"+plain[0], `{"details":{"a":"b"}}`),
					me.Put("/loads/"+plain[0]+"/delivery", `{"note":"a"}`), me.Post("/boats/7/loads", `{"loads":[7],"from":8}`),
					me.Get("/loads?sort=delivery_date"), me.Get("/loads?detail.a=b"), me.Get("/loads?due_to=2027-01-01"),
					me.Get("/manifests"), me.Put("/boats/7/voyage", voyage), me.Post("/plans", ""),
					me.Post("/loads/7/tracking", ""),
					me.AsRole("me", "admin").Post("/webhooks", `{"url":"http://localhost/","types":["voyage.ended"]}`),
					me.Upload("keep=all", file), me.Upload("set.customer=a", file), me.Post("/loads/delete", `{"loads":[7]}`),
				} {
					r.WantCode(409, "upgrade_pending")
				}
				me.Upload("dry_run", file).WantText(`"ignored":["Customer","Cartons","Class"]`)
				rig.WantRun(t, forUpgrade, "upgrade --finish", 0)
				rig.Equal(t, "after the release's cursor", me.Get("/loads?cursor="+cursor).Texts("loads", "id"), plain[1:])
				imported = me.Upload("keep=all", file).Want(200).ID()
				loads = me.Get("/loads?customer=acme").Texts("loads", "id")
				boat = "/boats/" + me.NewBoat(`"loads":[`+loads[1]+`]`)
				me.Put(boat+"/voyage", voyage).Want(200)
				link = path.Base(me.Post("/loads/"+loads[0]+"/tracking", "").Want(200).Text("url"))
				me.Put("/loads/"+loads[1]+"/delivery", `{"received_by":"Gate 4","damaged":true}`).Want(204)
				rig.WantRun(t, forUpgrade, "upgrade --back", 0)
			})
			serve(released.program(), func(me rig.Client) {
				me.Put("/loads/"+loads[0], `{"item":"Gloss","weight":81,"delivery_date":"1/7/2027"}`).Want(200)
				me.Patch("/loads/"+loads[1], `{"item":"Green tea"}`).Want(200)
				me.Patch(boat, `{"length":77}`).Want(200)
			})
			serve(today(), func(me rig.Client) {
				rig.WantRun(t, forUpgrade, "upgrade --finish", 0)
				me.Get("/loads/"+loads[0]).WantText(`"item":"Gloss"`, `"customer":"Acme","quantity":4,"details":{"Class":"3"}`)
				me.Get("/loads/"+loads[1]).WantText(`"item":"Green tea"`, `"boat_name":`, `"received_by":"Gate 4","damaged":true`)
				for query, want := range map[string][]string{
					"customer=acme": loads, "manifest=" + imported: loads, "detail.Class=3": loads[:1], "damaged=true": loads[1:],
					"due_from=2027-01-07": loads[:1], "sort=delivery_date": {loads[1], loads[0], plain[0], plain[1]},
				} {
					rig.Equal(t, query, me.Get("/loads?"+query).Want(200).Text("loads", "id"), strings.Join(want, ","))
				}
				me.Get("/track/" + link).WantText(`"item":"Gloss"`)
				me.Post("/plans", "").WantText(`"loads":[`+loads[0]+`]`, `"late":[`+loads[0]+`]`)
				me.Delete("/manifests/" + imported).WantJSON(fmt.Sprintf(`{"removed":1,"kept":[%s]}`, loads[1]))
			})
		})
	})
}
