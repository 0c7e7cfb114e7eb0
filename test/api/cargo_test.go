package api_test

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func loadWith(c rig.Client, members string) string {
	c.T.Helper()
	return c.Post("/loads", `{"item":"Rope","weight":3,"origin":"Oslo",`+members+`}`).Want(201).ID()
}

func TestDetailsAreMergedByAPatchAndKeptByAPut(t *testing.T) {
	rig.Each(t, func(t *testing.T, c rig.Client) {
		id := loadWith(c, `"customer":"Müller","quantity":"12","details":{"$x":"a.b"," a.b ":"=1+1","=1+1":"$x","none":null}`)
		load := "/loads/" + id
		c.Get(load).WantText(`"customer":"Müller","quantity":12,"details":{"$x":"a.b","a.b":"=1+1","=1+1":"$x"}`)
		for _, query := range []string{"detail.$x=A.B", "detail.a.b=%3D1%2B1", "detail[%3D1%2B1]=*",
			"customer=mueller", "q=muller+b"} {
			rig.Equal(t, query, c.Get("/loads?"+query).Want(200).Text("loads", "id"), id)
		}
		rig.Equal(t, "another text", c.Get("/loads?detail.$x=a").Text("total"), 0)

		c.Patch(load, `{"details":{"$x":null,"a.b":"2","Class":"3"}}`).WantText(`"details":{"a.b":"2","=1+1":"$x","Class":"3"}`)
		c.Put(load, rig.LoadBody).WantText(`"customer":"Müller","quantity":12,"details":{"a.b":"2",`)
		c.Put(load, string(c.Get(load).Body)).Want(200)
		c.Put(load, `{"item":"Tar","volume":1,"origin":"Oslo","details":{"Class":"8"}}`).WantText(`"details":{"Class":"8"}`)
		cleared := c.Patch(load, `{"details":null,"customer":null,"quantity":null}`).Want(200)
		rig.Equal(t, "cleared", strings.Contains(string(cleared.Body), "details") || cleared.Text("quantity") != "", false)

		events := rig.NewReader(c).Await(5)
		rig.Equal(t, "the last event", fmt.Sprintf("%s", events[4].Data.Old),
			`map[customer:"Müller" details:{"Class":"8"} quantity:12]`)
		rig.Must(rig.Replay(events))
	})
}

func manyDetails(n int) string {
	var members []string
	for i := range n {
		members = append(members, fmt.Sprintf(`"d%d":"x"`, i+1))
	}
	return `"details":{` + strings.Join(members, ",") + "}"
}

func TestBadCargoIsRefusedByName(t *testing.T) {
	c := rig.Start(t, rig.Dev(rig.SQLite(t)))
	load := "/loads/" + loadWith(c, manyDetails(40))
	for members, named := range map[string]string{
		`"details":{"` + strings.Repeat("n", 61) + `":"x"}`:     "nnn",
		`"details":{"Note":"` + strings.Repeat("é", 501) + `"}`: "Note",
		`"details":{"Pallets":3}`:                               "Pallets",
		`"details":{"a":"x\u001fy"}`:                            "control character",
		`"details":{"":"x"}`:                                    "needs a name",
		`"details":{"a":"x"," a":"y"}`:                          "repeated",
		`"details":["x"]`:                                       "object of texts",
		manyDetails(41):                                         "d41",
		`"quantity":1.5`:                                        "quantity",
	} {
		c.Patch(load, "{"+members+"}").WantCode(400, "invalid_attribute").WantText(named)
		c.Post("/loads", `{"item":"a","weight":1,"origin":"o",`+members+"}").Want(400).WantText(named)
	}
	c.Patch(load, `{"details":{"d1":null,"new":"`+strings.Repeat("é", 500)+`"}}`).Want(200)
	loadWith(c, `"customer":"a"`)
	sorted := rig.Must(url.Parse(c.Get("/loads?sort=item&limit=1").Text("next"))).Query().Get("cursor")
	for query, named := range map[string]string{
		"due_from=2027-01-05&due_to=1/4/2027":             "due_to",
		"delivered_from=2027-01-05&delivered_to=2027-1-1": "delivered_to",
		"due_from=2027-02-30":                             "due_from",
		"time_zone=Mars/Olympus":                          "time_zone",
		"time_zone=Local":                                 "time_zone",
		"sort=colour":                                     "sort",
		"damaged=perhaps":                                 "damaged",
		"detail=x":                                        "detail",
		"detail." + strings.Repeat("n", 61) + "=x":        "detail." + strings.Repeat("n", 61),
		"status=waiting&status=lost":                      "status",
		"reference=a&reference=b":                         "reference",
		"due_before=2027-01-01":                           "due_before", "Detail.Note=a": "Detail.Note",
		"carrier=07": "carrier", "carrier=0": "carrier",
		"manifest=x":                     "manifest",
		"sort=weight&cursor=" + sorted:   "cursor",
		"sort=-created&cursor=" + sorted: "cursor",
	} {
		c.Get("/loads?"+query).WantCode(400, "invalid_parameter").WantText(`"` + named + `":`)
	}
}

func TestADeliveryKeepsItsTimeItsBoatAndItsReceipt(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		loads := rig.Many(3, me.NewLoad)
		boat := me.Post("/boats", `{"name":"Tern","type":"t","length":9,"loads":[`+loads[0]+`,`+loads[1]+`]}`).ID()
		first := "/loads/" + loads[0]
		me.Put(first+"/delivery", `{"receiver":"Gate 4"}`).Want(400).WantText("receiver")
		me.With("Content-Type", "application/x-www-form-urlencoded").Put(first+"/delivery", `{"damaged":true}`).Want(415)
		me.With("If-Match", `"old"`).Put(first+"/delivery", `{"damaged":true}`).Want(412)
		me.With("If-Match", me.Get(first).Header.Get("ETag")).
			Put(first+"/delivery", `{"received_by":"Gate 4","damaged":true}`).Want(204)
		me.Post("/boats/"+boat+"/unload", `{"deliver":true}`).Want(204)
		me.With("Content-Type", "application/x-www-form-urlencoded").Put("/loads/"+loads[2]+"/delivery", "").Want(204)
		me.Delete("/boats/" + boat).Want(204)

		at := me.Get(first).Text("delivery", "at")
		me.Put(first+"/delivery", "null").Want(204)
		me.Put(first+"/delivery", rig.LoadBody).Want(204)
		me.Put(first+"/delivery", `{"note":"Wet"}`).Want(204)
		me.Get(first).WantText(fmt.Sprintf(
			`"delivery":{"at":%q,"boat":%s,"boat_name":"Tern","received_by":"Gate 4","note":"Wet","damaged":true}`, at, boat))
		rig.Equal(t, "by the boat", me.Get("/loads?delivered_by="+boat).Texts("loads", "delivery", "boat_name"), "[Tern Tern]")
		rig.Equal(t, "damaged", me.Get("/loads?damaged=true").Texts("loads", "id"), loads[:1])
		me.Get("/loads?format=csv&damaged=true").WantText(at + "," + boat + ",Tern,Gate 4,Wet,yes")

		me.Delete(first + "/delivery").Want(204)
		me.Put(first+"/delivery", "").Want(204)
		me.Get(first).WantText(`Z","damaged":false}`)
		history := rig.NewReader(anyone).Await(13)
		rig.Must(rig.Replay(history))
		me.Get(first+"/history").WantText(`"new":{"delivery":{"received_by":"Gate 4","damaged":true}}`, `"note":"Wet"`)
	})
}

func TestADeliveryIsOfTheDayInTheTenantsZone(t *testing.T) {
	storage := rig.WithTenants(t, rig.SQLite(t), "tenants: [{id: default, hosts: ['*'], time_zone: Pacific/Auckland}]")
	rig.WantRun(t, storage, "import "+rig.File(t, rig.Archive(
		rig.LoadRecord(1, `,"delivered":true,"delivery":{"at":"2026-03-01T10:59:59Z"}`),
		rig.LoadRecord(2, `,"delivered":true,"delivery":{"at":"2026-03-01T11:00:00Z"}`),
		rig.LoadRecord(3, `,"delivered":true`))), 0)
	c := rig.Start(t, rig.Dev(storage))
	for query, want := range map[string]string{
		"delivered_from=2026-03-02&delivered_to=2026-03-02": "2", "delivered_to=3/1/2026": "1",
		"delivered_from=2026-02-01":                                       "1,2",
		"delivered_from=2026-03-01&delivered_to=2026-03-01&time_zone=UTC": "1,2",
	} {
		rig.Equal(t, query, c.Get("/loads?"+query).Want(200).Text("loads", "id"), want)
	}
	c.Get("/loads?format=csv").WantText("2026-03-02T00:00:00+13:00")
}

func TestManyLoadsAreChangedAndDeletedEachForItself(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.AsRole("me", "dispatcher")
		loads := rig.Many(3, me.NewLoad)
		boat := me.NewBoat(`"loads":[` + loads[1] + `]`)
		me.Put("/boats/"+boat+"/capacity", `{"volume":5}`).Want(200)
		edit := func(set string) rig.Response {
			return me.Patch("/loads", `{"loads":[`+strings.Join(loads, ",")+`,7],"set":`+set+`}`)
		}
		report := edit(`{"volume":9,"details":{"Bay":"2"}}`).Want(200).WantText(`"updated":2`, "over the limit of 5")
		rig.Equal(t, "refused", report.Texts("refused", "load"), []string{loads[1], "7"})
		rig.Equal(t, "why", report.Texts("refused", "code"), "[over_capacity load_not_found]")
		rig.Equal(t, "volumes", me.Get("/loads").Texts("loads", "volume"), "[9 3 9]")
		for set, named := range map[string]string{`{"dest_port":"x"}`: "dest_port", `{}`: "set",
			`{"weight":0}`: "weight", `{"carrier":1}`: "carrier"} {
			edit(set).WantCode(400, "invalid_attribute").WantText(named)
		}
		me.With("Content-Type", "application/merge-patch+json").Patch("/loads", `{"loads":[7]}`).
			WantCode(400, "missing_attribute")

		me.Post("/loads/delete?dry_run=true", rig.Loads(loads...)).WantCode(400, "invalid_parameter")
		me.Post("/loads/delete", rig.Loads(loads[0], loads[1], "7")).
			WantJSON(`{"deleted":2,"refused":[{"load":7,"code":"load_not_found","message":"<string>"}]}`)
		rig.Equal(t, "left", me.Get("/loads").Texts("loads", "id"), loads[2:])
		me.Get("/boats/" + boat).WantText(`"loads":[]`)
	})
}

func TestManyLoadsAreReadOrExportedByTheirIDs(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		me.Upload("", rig.Manifest("PO", 250)).Want(200)
		var ids []string
		for next := "/loads?limit=100&sort=-created"; next != ""; {
			page := me.Get(next)
			ids, next = append(ids, page.Texts("loads", "id")...), page.Text("next")
		}
		me.Patch("/loads/"+ids[249], `{"details":{"Bay":"2"}}`).Want(200)
		asked := rig.Loads(slices.Concat(ids[1:100], []string{"7", ids[5]}, ids[100:])...)
		found := me.Post("/loads/get", asked).Want(200)
		rig.Equal(t, "each once, in the order asked", found.Texts("loads", "id"), ids[1:])
		rig.Equal(t, "a next page", found.Text("next"), "")
		file := me.Post("/loads/get?format=csv", asked).Want(200).WantText("detail.Bay")
		rig.Equal(t, "lines", strings.Count(string(file.Body), "\n"), 250)
		me.Post("/loads/get", `{"loads":[]}`).WantJSON(`{"loads":[]}`)
		me.Post("/loads/get", `{"ids":[7]}`).Want(400)
		me.Post("/loads/get?status=waiting", asked).WantCode(400, "invalid_parameter")
	})
}

func TestLoadsMoveBetweenBoatsAllOrNone(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		loads := rig.Many(3, me.NewLoad)
		broken, spare, theirs := me.NewBoat(`"loads":[`+loads[0]+`,`+loads[1]+`]`), me.NewBoat(), anyone.As("you").NewBoat()
		move := func(c rig.Client, to, from string, loads ...string) rig.Response {
			return c.Post("/boats/"+to+"/loads", `{"loads":[`+strings.Join(loads, ",")+`],"from":`+from+`}`)
		}
		me.Put("/boats/"+spare+"/capacity", `{"volume":5}`).Want(200)
		move(me, spare, broken, loads[:2]...).WantCode(403, "over_capacity")
		move(me, spare, broken, loads[0], loads[2]).WantCode(404, "not_aboard").WantText(loads[2])
		move(me, spare, "7", loads[0]).WantCode(404, "boat_not_found")
		move(me, spare, "null", loads[0]).WantCode(400, "invalid_attribute")
		move(me, theirs, broken, loads[0]).WantCode(403, "not_owner")
		move(anyone.As("you"), theirs, broken, loads[0]).WantCode(403, "not_owner")
		rig.Equal(t, "after the refusals", me.Get("/boats/"+broken).Texts("loads", "id"), loads[:2])

		me.Put("/boats/"+spare+"/capacity", `{"volume":6}`).Want(200)
		for range 2 {
			move(me, spare, broken, loads[:2]...).Want(204)
		}
		rig.Equal(t, "moved", me.Get("/loads?carrier="+spare).Texts("loads", "id"), loads[:2])
		rig.Equal(t, "the room", me.Get("/boats/"+broken+"/capacity").Text("volume", "used"), 0)
		rig.Equal(t, "the room", me.Get("/boats/"+spare+"/capacity").Text("volume", "used"), 6)
	})
}
