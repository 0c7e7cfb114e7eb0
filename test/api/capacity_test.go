package api_test

import (
	"fmt"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func newLoad(c rig.Client, members string) string {
	c.T.Helper()
	return c.Post("/loads", `{"item":"Rope","origin":"Oslo",`+members+`}`).Want(201).ID()
}

func TestNoRouteTakesABoatOverItsCapacity(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		dev := rig.Dev(storage)
		me := rig.Start(t, dev).As("me")
		aboard, heavy := newLoad(me, `"weight":6,"volume":2`), newLoad(me, `"weight":5`)
		boat := me.NewBoat(`"capacity":"an extra"`, `"loads":[`+aboard+`]`)
		capacity := "/boats/" + boat + "/capacity"
		me.Get(capacity).WantJSON(`{"weight":{"max":null,"used":6},"volume":{"max":null,"used":2}}`)
		const limited = `{"weight":{"max":10,"used":6},"volume":{"max":null,"used":2}}`
		me.Put(capacity, `{"weight":10,"volume":null}`).Want(200).WantJSON(limited)

		dev.Profile = "marina-2020"
		in2020 := rig.Start(t, dev).As("me")
		dev.Profile = "freight"
		for _, refused := range []rig.Response{
			me.Put(rig.Aboard(boat, heavy), ""),
			me.Post("/boats/"+boat+"/loads", rig.Loads(heavy)),
			me.Patch("/loads/"+aboard, `{"weight":11,"item":"Chain"}`),
			in2020.Patch("/loads/"+heavy, `{"current_boat":"`+boat+`"}`),
			in2020.Patch("/loads/"+aboard, `{"weight":11}`),
			rig.Start(t, dev).As("me").Put(rig.Aboard(boat, heavy), ""),
		} {
			refused.WantCode(403, "over_capacity").WantText("6 is aboard, and 5 more would make 11, over the limit of 10")
		}
		me.Put(capacity, `{"weight":10,"volume":1}`).WantCode(403, "over_capacity").WantText(`"volume":"2 is aboard`)
		me.Get(capacity).WantJSON(limited)
		rig.Equal(t, "the items", me.Get("/loads").Texts("loads", "item"), "[Rope Rope]")

		me.Get("/boats").WantText(`"capacity":"an extra"`)
		me.Get("/boats?include=capacity").WantText(`"capacity":` + limited)
		me.With("If-Match", `"stale"`).Put(capacity, `{"weight":99}`).Want(412)
		read := me.Get(capacity)
		me.With("If-Match", read.Header.Get("ETag")).Put(capacity, string(read.Body)).Want(200).WantJSON(limited)

		me.Patch("/loads/"+aboard, `{"weight":5}`).Want(200)
		me.Put(rig.Aboard(boat, heavy), "").Want(204)
		me.Put(rig.Aboard(boat, newLoad(me, `"volume":9`)), "").Want(204)
		me.Put("/loads/"+heavy+"/delivery", "").Want(204)
		me.Delete("/loads/" + aboard).Want(204)
		me.Get(capacity).WantJSON(`{"weight":{"max":10,"used":0},"volume":{"max":null,"used":9}}`)
	})
}

func TestAmountsWithUnitsAreAddedExactly(t *testing.T) {
	const tenants = "tenants: [{id: default, hosts: ['*'], units: {weight: t, volume: m3}}]"
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		dev := rig.Dev(rig.WithTenants(t, storage, tenants))
		me := rig.Start(t, dev).As("me")
		boat, loads := me.NewBoat(), []string{newLoad(me, `"weight":0.1,"volume":1.001`), newLoad(me, `"weight":2e-1`)}
		me.Put("/boats/"+boat+"/capacity", `{"weight":0.3}`).Want(200)
		me.Post("/boats/"+boat+"/loads", rig.Loads(loads...)).Want(204)
		me.Get("/boats/" + boat + "/capacity").WantJSON(`{"weight":{"max":0.3,"used":0.3},"volume":{"max":null,"used":1.001},
			"units":{"weight":"t","volume":"m3"}}`)
		me.Put(rig.Aboard(boat, newLoad(me, `"weight":0.001`)), "").WantText("0.001 more would make 0.301")
		for _, amount := range []string{"0.0005", "1.2345", "0", "-1", `"1,5"`, "1e999999999", "9999999999.001", "true"} {
			me.Patch("/loads/"+loads[0], `{"weight":`+amount+`}`).WantCode(400, "invalid_attribute").WantText(`"weight":`)
		}

		// A documented API rounds up, and loses nothing by sending that back.
		dev.Profile = "fleet"
		rounded, path := rig.Start(t, dev).As("me"), "/loads/"+loads[0]
		rounded.Get(path).WantText(`"volume":2,`)
		rounded.Put(path, `{"item":"Cord","volume":2,"origin":"Oslo"}`)
		me.Get(path).WantText(`"item":"Cord","volume":1.001,"weight":0.1,"units":{"weight":"t","volume":"m3"}`)
		rounded.Put(path, `{"item":"Cord","volume":3,"origin":"Oslo"}`)
		me.Get(path).WantText(`"volume":3,`)
	})
}

func TestManyLoadsBoardTogetherOrNotAtAll(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		me := anyone.As("me")
		loads, taken, delivered := rig.Many(4, me.NewLoad), me.NewLoad(), me.NewLoad()
		me.NewBoat(`"loads":[` + taken + `]`)
		me.Put("/loads/"+delivered+"/delivery", "").Want(204)
		boat := "/boats/" + me.NewBoat()
		want := func(status string, ids ...string) {
			t.Helper()
			rig.Equal(t, status, me.Get("/loads?status="+status).Texts("loads", "id"), ids)
		}
		me.Post(boat+"/loads", rig.Loads(loads[0], taken, delivered)).WantCode(403, "load_taken").
			WantText("load "+taken+" is on another boat", "load "+delivered+" has been delivered")
		me.Post(boat+"/loads", rig.Loads(loads[0], taken, "7")).WantCode(404, "load_not_found").WantText("no load 7", taken)
		me.Post("/boats/7/loads", rig.Loads(loads...)).WantCode(404, "boat_not_found")
		want("waiting", loads...)

		me.Post(boat+"/loads", rig.Loads(loads[:2]...)).Want(204)
		me.Post(boat+"/loads", rig.Loads(loads...)).Want(204)
		me.Post(boat+"/loads", rig.Loads(loads...)).Want(204)
		me.Post(boat+"/unload", rig.Loads(loads[0], taken)).WantCode(404, "not_aboard").WantText("load " + taken)
		me.Post(boat+"/unload", `{"loads":[],"deliver":true}`).Want(204)
		rig.Equal(t, "listed", me.Get(boat).Texts("loads", "id"), loads)

		me.Post(boat+"/unload", rig.Loads(loads[0])).Want(204)
		me.Post(boat+"/unload", `{"loads":[`+loads[1]+`],"deliver":true}`).Want(204)
		me.Post(boat+"/unload", "").Want(204)
		want("waiting", loads[0], loads[2], loads[3])
		want("delivered", loads[1], delivered)
		me.Get(boat + "/capacity").WantText(`"volume":{"max":null,"used":0}`)
	})
}

func TestBadInputAtTheDockNamesTheFieldAndChangesNothing(t *testing.T) {
	me := rig.Start(t, rig.Dev(rig.SQLite(t))).As("me")
	aboard, waiting := me.NewLoad(), me.NewLoad()
	boat := "/boats/" + me.NewBoat(`"loads":[`+aboard+`]`)
	me.Put(boat+"/capacity", `{"weight":50,"volume":50}`).Want(200)
	shown := func() string { return string(me.Get("/boats?include=capacity").Body) + string(me.Get("/loads").Body) }
	before := shown()
	for request, bodies := range map[string][]string{
		"PUT " + boat + "/capacity": {
			`{"weight":0}`, `{"weight":-1}`, `{"weight":1.5}`, `{"volume":"a lot"}`, `{"volume":[1]}`, `{"volume":{"used":1}}`,
			`{"weight":10000000000}`, `{"wieght":5}`,
		},
		"POST " + boat + "/loads": {
			`{"loads":null}`, `{"loads":` + waiting + `}`, rig.Loads(waiting, `"x"`), rig.Loads(waiting, "0"),
			rig.Loads(waiting, "1.5"), rig.Loads(numbers(1, 1001)...), `{"load":[` + waiting + `]}`,
		},
		"POST " + boat + "/unload": {
			`{"loads":null}`, `{"loads":"all"}`, `{"load":[` + aboard + `]}`, `{"deliver":"soon"}`, `{"delivered":true}`,
		},
		"PATCH /loads/" + aboard: {
			`{"reference":{}}`, `{"destination":["Leith"]}`, `{"volume":1.5}`, `{"reference":"` + strings.Repeat("7", 101) + `"}`,
		},
	} {
		method, path, _ := strings.Cut(request, " ")
		for _, body := range bodies {
			me.Do(method, path, body).Want(400).WantText(strings.SplitAfter(body, ":")[0][1:])
		}
	}
	me.Put(boat+"/capacity", "{}").Want(400)
	rig.Equal(t, "what is shown", shown(), before)
}

// Each replica is all the services, so the two share nothing but the store.
func twoReplicas(t *testing.T, test func(t *testing.T, replicas []rig.Client, boat string, loads []string)) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		replicas := []rig.Client{rig.Start(t, rig.Dev(storage)).As("me"), rig.Start(t, rig.Dev(storage)).As("me")}
		boat := replicas[0].NewBoat()
		replicas[0].Put("/boats/"+boat+"/capacity", `{"weight":100}`).Want(200)
		test(t, replicas, boat, rig.Many(50, func() string { return newLoad(replicas[0], `"weight":10`) }))
	})
}

func TestFiftyLoadsRaceForRoomForTen(t *testing.T) {
	twoReplicas(t, func(t *testing.T, replicas []rig.Client, boat string, loads []string) {
		rig.Equal(t, "statuses",
			rig.Race(50, func(i int) rig.Response { return replicas[i%2].Put(rig.Aboard(boat, loads[i]), "") }),
			"map[204:10 403:40]")
		rig.Equal(t, "loads that name the boat", replicas[1].Get("/loads?carrier="+boat).Text("total"), 10)
		replicas[1].Get("/boats/" + boat + "/capacity").WantText(`"weight":{"max":100,"used":100}`)
	})
}

func TestLoadsRaceForRoomWhileOthersGrowAndTheLimitIsLowered(t *testing.T) {
	twoReplicas(t, func(t *testing.T, replicas []rig.Client, boat string, loads []string) {
		me, capacity := replicas[0], "/boats/"+boat+"/capacity"
		for round := range 3 {
			me.Post("/boats/"+boat+"/unload", "").Want(204)
			me.Put(capacity, `{"weight":100}`).Want(200)
			growing := rig.Many(3, func() string { return newLoad(me, `"weight":10`) })
			me.Post("/boats/"+boat+"/loads", rig.Loads(growing...)).Want(204)
			var lowered atomic.Bool
			statuses := rig.Race(54, func(i int) rig.Response {
				c := replicas[i%2]
				switch i = (i + 17*round) % 54; {
				case i < 50:
					return c.Put(rig.Aboard(boat, loads[i]), "")
				case i < 53:
					return c.Patch("/loads/"+growing[i-50], `{"weight":20}`)
				}
				r := c.Put(capacity, `{"weight":80}`)
				lowered.Store(r.Status == 200)
				return r
			})
			// Each success but the new limit took a weight of 10. None may have been refused while there was room.
			limit, steps := 100, statuses[200]+statuses[204]
			if lowered.Load() {
				limit, steps = 80, steps-1
			}
			weight := 0
			for _, text := range me.Get("/loads?limit=100&carrier="+boat).Texts("loads", "weight") {
				weight += rig.Must(strconv.Atoi(text))
			}
			rig.Equal(t, fmt.Sprint("the weight aboard, and that acknowledged, with ", statuses),
				[]int{weight, 30 + 10*steps, statuses[200] + statuses[204] + statuses[403]}, []int{limit, limit, 54})
			me.Get(capacity).WantText(fmt.Sprintf(`"weight":{"max":%d,"used":%[1]d}`, limit))
		}
	})
}
