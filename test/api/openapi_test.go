package api_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/marina-freight/marina/internal/app"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/sqlite"
	"github.com/marina-freight/marina/test/rig"
)

// The client of every other test checks each answer against the document.
func TestOpenAPIIsValidAndHasEveryRoute(t *testing.T) {
	db := rig.Must(sqlite.Open(t.Context(), t.TempDir()+"/test.db"))
	defer func() { _ = db.Close(t.Context()) }()
	var served []string
	for _, e := range rig.Table() {
		for key := range rig.Must(e.Open(t.Context(), service.Env{DB: store.DB{Driver: db, Timeout: time.Minute}})).Public.API {
			rig.Equal(t, "the service of "+key, app.ServiceFor(strings.Fields(key)[1]), e.Name)
			served = append(served, key)
		}
	}
	slices.Sort(served)

	for _, name := range profile.Names() {
		dev := rig.Dev(rig.SQLite(t))
		dev.Profile = name
		anyone := rig.Start(t, dev)
		document := rig.Must(openapi3.NewLoader().
			LoadFromData(anyone.Get("/openapi.json").Want(200).WantText(`"openapi":"3.1.0"`).Body))
		if err := document.Validate(t.Context()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		var listed, answering []string
		for _, key := range served {
			method, path, _ := strings.Cut(key, " ")
			if item := document.Paths.Value(path); item != nil && item.GetOperation(method) != nil {
				listed = append(listed, key)
				isCollection := !strings.Contains(path, "{") && !strings.HasPrefix(path, "/loads/")
				if method == "POST" && isCollection && path != "/manifests" {
					example := item.Post.RequestBody.Value.Content["application/json"].Schema.Value.Examples[0]
					// A webhook of the tests names no host but this one.
					body := strings.Replace(string(rig.Must(json.Marshal(example))), "example.com", "localhost", 1)
					status := map[bool]int{true: 200, false: 201}[path == "/plans"]
					anyone.AsRole("YOUR-SUB", "admin").Post(path, body).Want(status)
				}
			}
			r := anyone.Do(method, strings.NewReplacer("{", "", "}", "").Replace(path), "")
			if r.Status != 405 && r.Text("code") != "route_not_found" {
				answering = append(answering, key)
			}
		}
		rig.Equal(t, name+"'s routes that answer", answering, listed)
		rig.Equal(t, name+"'s declared routes", rig.Must(profile.Named(name)).Routes(), listed)
		if name == "unified" {
			rig.Equal(t, "the services' routes", served, listed)
		}
	}
}

func wantDemoToPlan(t *testing.T, captain rig.Client) {
	plan := captain.Post("/plans", "").Want(200).WantText("no_room", "no_voyage")
	rig.Equal(t, "boats with a voyage", len(plan.Texts("boats", "boat")), 5)
	rig.Equal(t, "the plan takes many loads", len(plan.Texts("boats", "loads")) > 30, true)
	captain.Get("/loads?status=aboard&limit=100").WantText(`"customer":`, `"delivery_date":`, `"eta":`, `"late":true`)
}

func TestDemoAndSmokeWorkInEveryProfile(t *testing.T) {
	for _, name := range profile.Names() {
		dev := rig.Dev(rig.SQLite(t))
		dev.Profile, dev.Demo = name, true
		rig.Start(t, dev)
		captain := rig.Start(t, dev).As("captain") // a second start adds nothing
		smoke := app.Smoke{URL: captain.Address, Profile: name, Token: captain.Token("captain", time.Hour)}
		if err := smoke.Run(t.Context()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		path := rig.Must(profile.Named(name)).Example()
		want := "[Northern Star Kittiwake Slow Tide]"
		if name == "unified" {
			want = "[Northern Star Kittiwake Slow Tide Fulmar Morning Haze]"
			rig.Equal(t, "delivered", captain.Get("/loads?status=delivered").Text("total"), 10)
			wantDemoToPlan(t, captain)
		}
		rig.Equal(t, name, captain.Get(path).Texts(path[1:], "name"), want)
	}
}
