package api_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

const coastal = `{"number":"V12","from":"Stavanger","calls":[{"port":"Bergen","eta":"2027-01-05T08:00:00+01:00"},` +
	`{"port":"Bodø"},{"port":"Bergen","eta":"2027-01-09T00:30:00+01:00"}]}`

func loadFor(c rig.Client, destination string, weight int, due string) string {
	c.T.Helper()
	body := `{"item":"Rope","creation_date":"2027-01-01","destination":%q,"weight":%d,"delivery_date":%q}`
	return c.Post("/loads", fmt.Sprintf(body, destination, weight, due)).Want(201).ID()
}

// arrivals has a sign for each call: x if the boat has arrived there.
func arrivals(voyage rig.Response) (signs string) {
	for _, after := range strings.Split(string(voyage.Want(200).Body), `"arrived_at":`)[1:] {
		signs += map[bool]string{true: "-", false: "x"}[strings.HasPrefix(after, "null")]
	}
	return signs
}

func TestAVoyageFromItsPlanToItsEnd(t *testing.T) {
	t.Parallel()
	rig.Each(t, func(t *testing.T, c rig.Client) {
		me := c.As("me")
		bergen, bodo := loadFor(me, "BERGEN", 5, "1/4/2027"), loadFor(me, "Bodo", 7, "2027-01-01")
		oslo, nowhere := loadFor(me, "Oslo", 1, ""), loadFor(me, "", 2, "")
		boat := "/boats/" + me.NewBoat(`"loads":[`+strings.Join([]string{bergen, bodo, oslo, nowhere}, ",")+`]`)
		me.Get(boat+"/voyage").WantCode(404, "voyage_not_found")
		me.Get(boat + "?include=voyage").WantText(`"voyage":null`)

		planned := me.Put(boat+"/voyage", coastal).WantJSON(`{"number":"V12","from":"Stavanger","calls":[
			{"port":"Bergen","eta":"2027-01-05T08:00:00+01:00","arrived_at":null,"loads":[%s],"weight":5,"volume":0},
			{"port":"Bodø","arrived_at":null,"loads":[%s],"weight":7,"volume":0},
			{"port":"Bergen","eta":"2027-01-09T00:30:00+01:00","arrived_at":null,"loads":[],"weight":0,"volume":0}],
			"unrouted":{"loads":[%s,%s],"weight":3,"volume":0}}`, bergen, bodo, oslo, nowhere)
		for _, path := range []string{boat + "/voyage", "/boats?include=voyage,capacity",
			boat + "?include=capacity&include=voyage"} {
			me.Get(path).WantText(string(planned.Body))
		}
		me.Get("/boats?include=voyage,capacity").WantText(`"capacity":{`)
		plain := string(me.Get(boat).Body)
		rig.Equal(t, "sent back with them",
			string(me.Put(boat, string(me.Get(boat+"?include=voyage,capacity").Body)).Body), plain)
		for _, path := range []string{"/loads/" + bergen, "/loads?destination=bergen", boat + "/loads"} {
			me.Get(path).WantText(`"eta":"2027-01-05T08:00:00+01:00","late":true`)
		}
		rig.Equal(t, "with no ETA", me.Get("/loads/"+bodo).Text("eta")+me.Get("/loads/"+bodo).Text("late"), "")
		me.With("If-Match", me.Get("/loads/"+bergen).Header.Get("ETag")).Patch("/loads/"+bergen, `{"item":"Tar"}`).Want(200)

		arrive := func(body string) rig.Response { return me.Post(boat+"/voyage/arrival", body) }
		rig.Equal(t, "what lands where the boat is", arrive(`{"port":"bergen"}`).Text("calls", "loads"), bergen+","+bodo)
		for range 2 {
			voyage := arrive(`{"port":"Bergen","deliver":true}`)
			rig.Equal(t, "after delivering", arrivals(voyage)+voyage.Text("calls", "loads"), "x--"+bodo)
		}
		rig.Equal(t, "delivered", me.Get("/loads?delivered_by="+me.Get(boat).ID()).Text("loads", "id"), bergen)
		rig.Equal(t, "the second call at Bergen",
			arrivals(arrive(`{"port":"Bodø"}`))+arrivals(arrive(`{"port":"Bergen"}`)), "xx-xxx")
		arrive(`{"port":"Bodø","deliver":true}`).WantCode(400, "invalid_attribute").WantText("Bodø is not ahead")
		rig.Equal(t, "unrouted", me.Get(boat+"/voyage").Texts("unrouted", "loads"), []string{bodo, oslo, nowhere})

		me.Delete(boat + "/voyage").Want(204)
		me.Delete(boat + "/voyage").Want(204)
		arrive(`{"port":"Bergen"}`).WantCode(404, "voyage_not_found")
		rig.Must(rig.Replay(rig.NewReader(c).Await(16)))
		history := me.Get(boat + "/history").WantText(`"new":{"port":"Bodø","voyage":{"number":"V12"`)
		rig.Equal(t, "the end of the history", history.Texts("events", "type")[5:],
			"[voyage.planned voyage.arrived load.delivered voyage.arrived voyage.arrived voyage.ended]")
	})
}

func TestChangingAVoyageKeepsItsArrivalsAndANewOneHasNone(t *testing.T) {
	t.Parallel()
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	voyage := "/boats/" + me.NewBoat() + "/voyage"
	const unnumbered = `{"calls":[{"port":"A"},{"port":"B"}]}`
	for _, c := range []struct{ before, port, put, want string }{
		{coastal, "Bergen", `{"number":"V12","calls":[{"port":"bergen"},{"port":"Tromsø"}]}`, "x-"},
		{coastal, "Bergen", `{"number":"V12","calls":[{"port":"Bergen","arrived_at":null}]}`, "-"},
		{coastal, "Bodø", `{"number":"V12","calls":[{"port":"Molde"},{"port":"Bodø"}]}`, "--"},
		{coastal, "Bergen", strings.Replace(coastal, "V12", "V13", 1), "---"},
		{unnumbered, "A", unnumbered, "x-"},
		{unnumbered, "B", unnumbered, "--"},
	} {
		me.Delete(voyage).Want(204)
		me.Put(voyage, c.before).Want(200)
		arrived := me.Post(voyage+"/arrival", `{"port":"`+c.port+`"}`).Want(200)
		rig.Equal(t, "sent back as it was shown", string(me.Put(voyage, string(arrived.Body)).Body), string(arrived.Body))
		rig.Equal(t, c.put, arrivals(me.Put(voyage, c.put)), c.want)
	}

	tag := me.Get(voyage).Header.Get("ETag")
	me.With("If-None-Match", "*").Put(voyage, coastal).Want(412)
	tagAfter := me.With("If-Match", tag).Put(voyage, coastal).Want(200).Header.Get("ETag")
	me.With("If-Match", tag).Delete(voyage).Want(412)
	me.With("If-Match", tag).Post(voyage+"/arrival", `{"port":"Bergen"}`).Want(412)
	me.With("If-Match", tagAfter).Post(voyage+"/arrival", `{"port":"Bergen","deliver":true}`).Want(200)
	tagAfter = me.Get(voyage).Header.Get("ETag")
	me.With("If-Match", tagAfter).Delete(voyage).Want(204)
	me.With("If-Match", tagAfter).Put(voyage, coastal).Want(412)
	me.With("If-None-Match", "*").Put(voyage, coastal).Want(200)
}

func TestABadVoyageIsRefusedByNameAndChangesNothing(t *testing.T) {
	t.Parallel()
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	voyage := "/boats/" + me.NewBoat() + "/voyage"
	before := string(me.Put(voyage, coastal).Want(200).Body)
	const early, later = `"2026-01-05T08:00:00+01:00"`, `"2026-01-05T07:30:00Z"`
	for calls, named := range map[string]string{
		``:                                 "1 to 30 calls",
		`"Bergen"`:                         "call 1 must be an object",
		`{"port":"A"},{}`:                  "call 2: port is required",
		`{"port":" "}`:                     "call 1: port must be 1 to 100",
		`{"port":"A","etd":` + early + `}`: "call 1: etd is not an attribute",
		`{"port":"A","eta":"2027-01-05"}`:  "eta must be a time with its offset",
		`{"port":"A","eta":"2027-01-05T08:00:00"}`:         "eta must be a time with its offset",
		`{"port":"A","eta":"2027-01-05T08:00:00+24:00"}`:   "eta must",
		`{"port":"A","arrived_at":"2999-01-01T00:00:00Z"}`: "arrived_at must not be in the future",
		`{"port":"A","eta":"0001-01-01T00:00:00Z"}`:        "eta must",

		`{"port":"A","eta":` + later + `},{"port":"B"},{"port":"C","eta":` + early + `}`:  "call 3 (C) has an eta",
		`{"port":"A","arrived_at":` + later + `},{"port":"B","arrived_at":` + early + `}`: "call 2 (B) has an arrived_at",
		strings.Repeat(`{"port":"A"},`, 30) + `{"port":"B"}`:                              "1 to 30 calls",
	} {
		me.Put(voyage, `{"calls":[`+calls+`]}`).WantCode(400, "invalid_attribute").WantText(named)
	}
	me.Put(voyage, `{"ports":["A"]}`).Want(400).WantText(`"calls":"is required"`, `"ports":`)
	me.Post(voyage+"/arrival", `{"deliver":true}`).Want(400).WantText(`"port":"is required"`)
	me.Post(voyage+"/arrival", `{"port":"Bergen","delivered":true}`).Want(400).WantText("delivered")
	me.Post(voyage+"/arrival", `{"port":"Stavanger"}`).Want(400).WantText("the calls ahead are Bergen, Bodø, Bergen")
	me.Get("/boats?include=voyage,route").WantCode(400, "invalid_parameter")
	rig.Equal(t, "the voyage", string(me.Get(voyage).Body), before)
}

func TestAnETAIsReadAsProgramsWriteIt(t *testing.T) {
	t.Parallel()
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	voyage := "/boats/" + me.NewBoat() + "/voyage"
	for _, eta := range []string{"T08:00:00.250+01:00", " 08:00:00+01:00", "T08:00:00+0100", " 08:00:00+01", "t08:00+01:00"} {
		me.Put(voyage, `{"calls":[{"port":"A","eta":"2027-01-05`+eta+`"}]}`).WantText(`"eta":"2027-01-05T08:00:00+01:00"`)
	}
}

func TestLoadsAreSortedByTheirETAAndTheirDelivery(t *testing.T) {
	t.Parallel()
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	boundFor := func(port string) string { return loadWith(me, `"destination":"`+port+`"`) }
	sound, later, dented, sooner := boundFor("A"), boundFor("B"), boundFor("A"), boundFor("A")
	boat := me.NewBoat(`"loads":[` + later + `,` + sooner + `]`)
	me.Put("/boats/"+boat+"/voyage",
		`{"calls":[{"port":"A","eta":"2027-01-05T08:00:00+09:00"},{"port":"B","eta":"2027-01-05T07:00:00Z"}]}`).Want(200)
	me.Put("/loads/"+sound+"/delivery", `{"received_by":"Gate 10","note":"All well"}`).Want(204)
	me.Put("/loads/"+dented+"/delivery", `{"received_by":"Gate 9","note":"Dented","damaged":true}`).Want(204)
	for column, want := range map[string][]string{
		"eta": {sooner, later, sound, dented}, "received_by": {dented, sound, later, sooner},
		"-delivery_note": {dented, sound, sooner, later}, "damaged": {dented, sound, later, sooner},
	} {
		rig.Equal(t, column, me.Get("/loads?sort="+column).Texts("loads", "id"), want)
	}

	// An export has the ETA, which an import does not take for a due date.
	file := me.Get("/loads?format=csv&status=aboard").WantText(",2027-01-04T23:00:00Z\r\n")
	report := me.Upload("dry_run&keep=all", string(file.Body)).Want(200)
	rig.Equal(t, "read back", fmt.Sprint(report.Texts("details"), report.Texts("differences")), "[] []")
}

func TestALoadIsLateByTheTenantsDays(t *testing.T) {
	t.Parallel()
	tenants := "tenants: [{id: oslo, hosts: [oslo], time_zone: Europe/Oslo}, {id: utc, hosts: [utc]}]"
	anyone := rig.Start(t, rig.Dev(rig.WithTenants(t, rig.SQLite(t), tenants)))
	for host, isLate := range map[string]bool{"oslo": true, "utc": false} {
		me := anyone.Host(host).As("me")
		load, boat := loadFor(me, "Bergen", 1, "2027-01-08"), me.NewBoat()
		me.Put("/boats/"+boat+"/voyage", `{"calls":[{"port":"Bergen","eta":"2027-01-09T00:30:00+01:00"}]}`).Want(200)
		rig.Equal(t, "late in the plan", me.Post("/plans", "").Text("boats", "late") == load, isLate)
		me.Put(rig.Aboard(boat, load), "").Want(204)
		rig.Equal(t, "late aboard", me.Get("/loads/"+load).Text("late") == "true", isLate)
	}
}

func TestAPlanAndTheVoyageAgreeOnAPortThatIsCalledAtTwice(t *testing.T) {
	t.Parallel()
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	boat, load := sailing(me, 9, coastal), loadFor(me, "Bergen", 1, "2027-01-06")
	for _, c := range [][2]string{{"Bergen", ""}, {"Bodø", load}} {
		me.Post("/boats/"+boat+"/voyage/arrival", `{"port":"`+c[0]+`"}`).Want(200)
		plan := me.Post("/plans", "")
		me.Put(rig.Aboard(boat, load), "").Want(204)
		rig.Equal(t, "at "+c[0],
			[]string{plan.Text("boats", "loads"), plan.Text("boats", "late"), me.Get("/loads?q=rope").Text("loads", "late")},
			[]string{load, c[1], strings.Replace(c[1], load, "true", 1)})
		me.Delete(rig.Aboard(boat, load)).Want(204)
	}
}

func TestArrivalsAtOnceMarkOneCallAndDeliverOnce(t *testing.T) {
	t.Parallel()
	rig.Each(t, func(t *testing.T, c rig.Client) {
		me := c.As("me")
		loads := rig.Many(3, func() string { return loadFor(me, "Bergen", 1, "") })
		voyage := "/boats/" + me.NewBoat(`"loads":[`+strings.Join(loads, ",")+`]`) + "/voyage"
		me.Put(voyage, coastal).Want(200)
		statuses := rig.Race(8, func(int) rig.Response { return me.Post(voyage+"/arrival", `{"port":"Bergen","deliver":true}`) })
		rig.Equal(t, "statuses and arrivals", []any{statuses, arrivals(me.Get(voyage))}, "[map[200:8] x--]")
		rig.Equal(t, "delivered", me.Get("/loads?status=delivered").Texts("loads", "id"), loads)
		rig.Must(rig.Replay(rig.NewReader(c).Await(12)))
	})
}
