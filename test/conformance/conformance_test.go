package conformance

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/test/rig"
)

func start(t *testing.T, storage rig.Storage, name string) rig.Client {
	dev := rig.Dev(storage)
	dev.Profile = name
	return rig.Start(t, dev)
}

func TestProfiles(t *testing.T) {
	for _, name := range profile.Names()[1:] {
		t.Run(name, func(t *testing.T) {
			rig.Stores(t, func(t *testing.T, storage rig.Storage) { Run(t, start(t, storage, name), name) })
		})
	}
}

func TestEveryRouteHasASectionThatSucceeds(t *testing.T) {
	parameters := regexp.MustCompile(`\{\w+\}|\bme$|\?.*`)
	shape := func(request string) string { return strings.TrimSuffix(parameters.ReplaceAllString(request, "/"), "/") }
	for name, s := range suites {
		for _, route := range rig.Must(profile.Named(name)).Routes() {
			succeeds := func(s section) bool { return shape(s.request) == shape(route) && s.rows[0].status < 400 }
			if !slices.ContainsFunc(s.sections, succeeds) {
				t.Errorf("%s has no section for %s", name, route)
			}
		}
	}
}

// A tenant switches profile, as all of these servers have the same data.
func TestDataCrossesProfiles(t *testing.T) {
	bodies := maps.Clone(suites)
	bodies["unified"] = suite{
		boat: `{"name":"{name}","type":"Sloop","length":28,"public":true,"flag":{"a.b":1}}`,
		load: `{"item":"Rope","volume":3,"weight":4,"origin":"Oslo","creation_date":"1/2/2020","delivery_date":"1/3/2020"}`,
	}
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		clients := map[string]rig.Client{}
		for name := range bodies {
			clients[name] = start(t, storage, name).As("me")
		}
		whole := clients["unified"]
		for first, s := range bodies {
			paths := map[string]string{"/loads/" + clients[first].Post("/loads", s.load).Want(201).ID(): "load"}
			if s.boat != "" {
				boat := clients[first].Post("/boats", like(s.boat, "{name}", rig.Name(), "{me}", "me")).Want(201).ID()
				paths["/boats/"+boat] = "boat"
				whole.Put(rig.Aboard(boat, whole.NewLoad()), "").Want(204)
			}
			for second, c := range clients {
				for path, kind := range paths {
					if kind == "boat" && second == "music" {
						continue
					}
					before, shown := whole.Get(path), c.Get(path).Want(200)
					if second == "music" {
						continue // it cannot edit a load
					}
					if put := c.Put(path, edit(bodies[second], kind, second, shown)); put.Status >= 400 {
						t.Fatalf("%s, then %s: %s", first, second, put)
					}
					after := whole.Get(path)
					for _, key := range [][]string{
						{"public"}, {"flag", "a.b"}, {"owner"}, {"loads", "id"},
						{"volume"}, {"weight"}, {"origin"}, {"creation_date"}, {"delivery_date"},
					} {
						was, now := before.Text(key...), after.Text(key...)
						if was != "" && (now == "" || (shown.Text(key...) == "" && now != was)) {
							t.Errorf("a %s of %s lost its %s under %s: %s", kind, first, key, second, after)
						}
					}
				}
			}
		}
	})
}

// edit returns a PUT as a client of the profile makes it.
func edit(s suite, kind, name string, shown rig.Response) string {
	switch {
	case name == "unified" || (kind == "boat" && name != "marina-2022"):
		return string(shown.Body)
	case kind == "boat":
		return fmt.Sprintf(`{"name":%q,"type":"Tug","length":9}`, shown.Text("name"))
	case name == "marina-2020":
		return moveTo("null")
	}
	return s.load
}

func TestASharedNameStaysTaken(t *testing.T) {
	storage := rig.SQLite(t)
	lax, strict, body := start(t, storage, "freight").As("me"), start(t, storage, "unified").As("me"), rig.BoatBody()
	lax.As("first").Post("/boats", body).Want(201)
	boats := rig.Many(3, func() string { return "/boats/" + lax.Post("/boats", body).Want(201).ID() })
	strict.As("first").Delete("/owners/me").Want(204)
	strict.Post("/boats", body).WantCode(403, "name_taken")
	lax.Delete(boats[0]).Want(204)
	strict.Post("/boats", body).WantCode(403, "name_taken")
	lax.Patch(boats[1], `{"name":"Another"}`).Want(200)
	strict.Post("/boats", body).WantCode(403, "name_taken")
	lax.Delete(boats[2]).Want(204)
	strict.Post("/boats", body).Want(201)
}
