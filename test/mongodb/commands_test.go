package mongodb_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/event"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store/mongodb"
	"github.com/marina-freight/marina/test/rig"
)

// monitored is the services with no recovery, and every command that the driver sends for a request.
type monitored struct {
	rig.Client

	mu       sync.Mutex
	commands []*event.CommandStartedEvent
}

func monitor(t *testing.T) *monitored {
	m := &monitored{}
	db := rig.Must(mongodb.Open(rig.MongoDB(t).MongoDB, options.Client().SetMonitor(&event.CommandMonitor{
		Started: func(ctx context.Context, e *event.CommandStartedEvent) {
			if scope.From(ctx).Request == "" {
				return
			}
			m.mu.Lock()
			defer m.mu.Unlock()
			m.commands = append(m.commands, e)
		},
	})))
	t.Cleanup(func() { _ = db.Close(context.Background()) })
	wiring, services := rig.NewInProcess(time.Minute, "unified"), map[string]*rig.Instance{}
	calls := rig.Transport(func(req *http.Request) (*http.Response, error) {
		return rig.Answer(services[req.URL.Host].Internal, req), nil
	})
	for _, e := range rig.Table() {
		services[e.Name] = wiring.Open(e, db, calls)
	}
	m.Client = rig.NewClient(t, "http://unified")
	m.Transport = wiring.Ingress(func(service string, req *http.Request) (*http.Response, error) {
		return rig.Answer(services[service].Public, req), nil
	})
	return m
}

func (m *monitored) count(c rig.Client, request string) int {
	c.T.Helper()
	for _, path := range []string{"/boats", "/loads", "/songs", "/owners"} {
		c.Get(path) // each service learns of the owner, whom it forgets after a minute
	}
	parts, before := append(strings.SplitN(request, " ", 3), ""), len(m.commands)
	if r := c.Do(parts[0], parts[1], parts[2]); r.Status >= 300 {
		c.T.Fatal(r)
	}
	return len(m.commands) - before
}

// costs counts the commands of each operation, for an owner with n of everything.
func (m *monitored) costs(n int) map[string]int {
	me := m.As(rig.Name())
	loads, song := rig.Many(n, me.NewLoad), me.Post("/songs", `{"name":"a","artist":"b","length":1}`).ID()
	for range n {
		me.NewBoat(`"loads":[` + me.NewLoad() + `]`)
		playlist := me.Post("/playlists", `{"name":"a","description":"b","shuffle":true}`).ID()
		me.Put("/playlists/"+playlist+"/songs/"+song, "").Want(204)
		me.Post("/songs", `{"name":"a","artist":"b","length":1}`)
		m.As(rig.Name()).NewBoat(`"public":true`)
	}
	costs, limit := map[string]int{}, fmt.Sprint("?limit=", min(n-1, 10))
	costs["create a boat with loads"] = m.count(me, "POST /boats "+rig.BoatBody(`"loads":[`+strings.Join(loads, ",")+`]`))
	costs["create a boat with a key"] = m.count(me.With("Idempotency-Key", "k"), "POST /boats "+rig.BoatBody())
	costs["create a load with a key"] = m.count(me.With("Idempotency-Key", "k"), "POST /loads "+rig.LoadBody)
	boat, load := me.Get("/loads/"+loads[0]).Text("carrier", "id"), me.NewLoad()
	for _, step := range [][2]string{
		{"read a boat", "GET /boats/" + boat},
		{"create a boat", "POST /boats " + rig.BoatBody()},
		{"a page of boats", "GET /boats" + limit},
		{"a later page of boats", "GET " + me.Get("/boats"+limit).Text("next")},
		{"a page of loads ashore", "GET /loads?carrier=none&limit=1"},
		{"a list that fits its page", "GET /loads?limit=100&carrier=none"},
		{"the last page by offset", fmt.Sprint("GET /boats?limit=100&offset=", n)},
		{"a page of loads aboard", "GET /loads" + limit + "&carrier=" + boat},
		{"a page of a boat's loads", "GET /boats/" + boat + "/loads" + limit},
		{"a page of owners", "GET /owners" + limit},
		{"a page of songs", "GET /songs" + limit},
		{"assign", "PUT " + rig.Aboard(boat, load)},
		{"unassign", "DELETE " + rig.Aboard(boat, load)},
		{"unload", "POST /boats/" + boat + "/unload"},
		{"set a limit", "PUT /boats/" + boat + `/capacity {"volume":9000}`},
		{"board", "POST /boats/" + boat + "/loads " + rig.Loads(loads...)},
		{"resize a load aboard", "PATCH /loads/" + loads[0] + ` {"volume":4}`},
		{"deliver a load aboard", "PUT /loads/" + loads[0] + "/delivery"},
		{"delete a boat", "DELETE /boats/" + boat},
		{"delete a song", "DELETE /songs/" + song},
		{"delete an owner", "DELETE /owners/me"},
	} {
		costs[step[0]] = m.count(me, step[1])
	}
	return costs
}

func TestCommandCounts(t *testing.T) {
	m := monitor(t)
	want := map[string]int{
		"read a boat": 1, "create a boat": 2, "assign": 6, "unassign": 6, "create a boat with loads": 6,
		"create a boat with a key": 3, "create a load with a key": 2,
		"a list that fits its page": 1, "the last page by offset": 1,
		"a page of boats": 2, "a later page of boats": 2, "a page of loads ashore": 2,
		// These also show another collection's facts, which is one more command for the page.
		"a page of loads aboard": 3, "a page of a boat's loads": 3, "a page of owners": 3, "a page of songs": 3,
		"board": 6, "unload": 7, "set a limit": 2, "resize a load aboard": 9, "deliver a load aboard": 8,
		"delete a boat": 7, "delete a song": 8, "delete an owner": 19,
	}
	rig.Equal(t, "with 3 of everything", m.costs(3), want)
	rig.Equal(t, "with 40 of everything", m.costs(40), want)
	// A list is read ten items at a time, and counted once.
	me := m.As("many")
	rig.Many(50, func() string { return me.NewBoat() })
	rig.Equal(t, "a page of 45 boats", m.count(me, "GET /boats?limit=45"), 6)
	t.Run("a thousand loads", func(t *testing.T) {
		rig.NeedMongoDB(t) // The stand-in takes minutes.
		me := me.In(t)
		thousand := make([]string, 1000)
		rig.Race(20, func(i int) rig.Response {
			copy(thousand[i*50:], rig.Many(50, me.NewLoad))
			return rig.Response{}
		})
		boat := "POST /boats/" + me.NewBoat()
		rig.Equal(t, "boarding 1,000 loads", m.count(me, boat+"/loads "+rig.Loads(thousand...)), want["board"])
		rig.Equal(t, "unloading them", m.count(me, boat+"/unload"), want["unload"])
	})
	for _, e := range m.commands {
		concern := e.Command.Lookup("readConcern", "level")
		if e.CommandName == "insert" || e.CommandName == "update" {
			concern = e.Command.Lookup("writeConcern", "w")
		}
		rig.Equal(t, "the concern of "+e.CommandName, concern, `"majority"`)
	}
}
