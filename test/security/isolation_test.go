// Package security_test tests what keeps tenants and clients from hurting each other.
package security_test

import (
	"cmp"
	"fmt"
	"net/url"
	"path"
	"strings"
	"testing"

	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/test/rig"
)

// pausedWebhook is sent nothing.
const pausedWebhook = `{"url":"http://localhost/hook","paused":true}`

// bodies has a body for each collection that the profile accepts. Both tenants
// have the same names, and a mark in another attribute tells their data apart.
func bodies(profile, mark, name string) map[string]string {
	boat := `{"name":%q,"type":%q,"length":9,"public":true,"owner":"same"}`
	load := `{"item":%q,"volume":1,"origin":"Oslo","creation_date":"1/1/2020"}`
	switch profile {
	case "marina-2022":
		boat, load = `{"name":%q,"type":%q,"length":9}`, `{"item":%q,"volume":1,"creation_date":"1/1/2020"}`
	case "marina-2020":
		load = `{"content":%q,"weight":1,"delivery_date":"1/1/2020","current_boat":null}`
	}
	return map[string]string{
		"boats":     fmt.Sprintf(boat, name, mark),
		"loads":     fmt.Sprintf(load, mark),
		"songs":     fmt.Sprintf(`{"name":%q,"artist":%q,"length":9}`, name, mark),
		"playlists": fmt.Sprintf(`{"name":%q,"description":%q,"shuffle":true}`, name, mark),
		"webhooks":  strings.Replace(pausedWebhook, "hook", mark, 1),
	}
}

// dockBody returns a body for a route whose body is no boat, or "".
func dockBody(route, load string) string {
	return map[string]string{
		"POST /boats/{boat_id}/loads":          `{"loads":[` + load + `]}`,
		"POST /boats/{boat_id}/unload":         `{"deliver":true}`,
		"PUT /boats/{boat_id}/capacity":        `{"weight":5}`,
		"PUT /boats/{boat_id}/voyage":          `{"calls":[{"port":"Leith"}]}`,
		"POST /boats/{boat_id}/voyage/arrival": `{"port":"Leith","deliver":true}`,
		"POST /plans":                          "{}",
		"PATCH /loads":                         `{"loads":[` + load + `],"set":{"item":"Gamma"}}`,
		"POST /loads/get":                      `{"loads":[` + load + `]}`,
		"POST /loads/delete":                   `{"loads":[` + load + `]}`,
		"POST /manifests":                      "Item,Weight",
	}[route]
}

// fill gives a tenant two of everything, and returns the ids by path parameter.
func fill(c rig.Client, mark string) map[string]string {
	ids := map[string]string{"{owner_id}": c.Get("/owners/me").ID()}
	for _, name := range []string{"First", "Second"} {
		for collection, body := range bodies("unified", mark, name) {
			ids["{"+strings.TrimSuffix(collection, "s")+"_id}"] = c.Post("/"+collection, body).Want(201).ID()
		}
	}
	ids["{manifest_id}"] = c.Upload("", rig.Manifest(mark, 1)).Want(200).ID()
	ids["{token}"] = path.Base(c.Post("/loads/"+ids["{load_id}"]+"/tracking", "").Want(200).Text("url"))
	c.Put("/boats/"+ids["{boat_id}"]+"/voyage", `{"number":"`+mark+`","calls":[{"port":"Leith"}]}`).Want(200)
	c.Put(rig.Aboard(ids["{boat_id}"], ids["{load_id}"]), "").Want(204)
	c.Put("/playlists/"+ids["{playlist_id}"]+"/songs/"+ids["{song_id}"], "").Want(204)
	return ids
}

func snapshot(c rig.Client) (all string) {
	for _, path := range []string{"/boats", "/loads", "/songs", "/playlists", "/owners"} {
		all += string(c.Get(path + "?limit=100").Want(200).Body)
	}
	return all
}

func TestNothingCrossesBetweenTenants(t *testing.T) {
	provider := rig.NewProvider(t, "")
	tenants := fmt.Sprintf(`tenants:
- {id: a, hosts: [a], oidc: {issuer: %[1]q, audiences: [a]}, roles: &roles {claim: role, admin: [admin]}}
- {id: b, hosts: [b], oidc: {issuer: %[1]q, audiences: [b]}, roles: *roles}`, provider.Issuer)
	tokenA := provider.Sign("same", "a", rig.Claims{"email": "Alpha", "role": "admin"})
	tokenB := provider.Sign("same", "b", rig.Claims{"role": "admin"})
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		dev := rig.Dev(rig.WithTenants(t, storage, tenants))
		unified := rig.Start(t, dev)
		a, b := unified.Host("a").Bearer(tokenA), unified.Host("b").Bearer(tokenB)
		idsA, idsB := fill(a, "Alpha"), fill(b, "Beta")
		cursor := rig.Must(url.Parse(a.Get("/loads?limit=1").Text("next"))).Query().Get("cursor")
		beforeA, beforeB, posts := snapshot(a), snapshot(b), map[string]int{}

		for _, dev.Profile = range profile.Names() {
			hostB := rig.Start(t, dev).Host("b").With("Marina-Tenant", "a").With("X-Forwarded-Host", "a")
			p := rig.Must(profile.Named(dev.Profile))
			for _, key := range p.Routes() {
				method, pattern, _ := strings.Cut(key, " ")
				collection, body := strings.Split(pattern, "/")[1], dockBody(key, "")
				if p.Route(key).TakesBody() {
					body = cmp.Or(dockBody(key, idsA["{load_id}"]), bodies(p.Name, "Gamma", "Third")[collection])
				}
				// try takes the last id from one tenant, and any before it from another.
				try := func(token string, outer, last map[string]string) rig.Response {
					parts, ids := strings.Split(pattern, "/"), last
					for i := len(parts) - 1; i > 0; i-- {
						if strings.HasPrefix(parts[i], "{") {
							parts[i], ids = ids[parts[i]], outer
						}
					}
					// A uses each key first.
					if method == "POST" && collection != "manifests" && collection != "plans" {
						posts[collection]++
						original := a.With("Idempotency-Key", fmt.Sprint("Alpha", posts[collection])).
							Post("/"+collection, bodies("unified", "Alpha", "Third")[collection])
						defer a.Delete("/" + collection + "/" + original.Want(201).ID())
					}
					query := "?cursor=" + cursor
					isBulk := key == "PATCH /loads" || strings.HasPrefix(key, "POST /loads/") || collection == "plans"
					if isBulk || strings.HasSuffix(pattern, "/manifest") || strings.HasSuffix(pattern, "/arrival") ||
						collection == "events" || collection == "manifests" || strings.HasSuffix(pattern, "/history") {
						query = "" // They refuse a list's cursor.
					}
					r := hostB.Bearer(token).With("Idempotency-Key", fmt.Sprint("Alpha", posts[collection])).
						Do(method, strings.Join(parts, "/")+query, body)
					if shown := string(r.Body); strings.Contains(shown, "Alpha") || r.Status >= 500 {
						t.Errorf("%s: %s", p.Name, r)
					}
					if method == "POST" && r.Status == 201 {
						// A's key has made something new in B, which is B's to delete.
						b.Delete("/" + collection + "/" + r.ID()).Want(204)
					}
					return r
				}
				unknown := map[string]string{
					"{owner_id}": "7", "{boat_id}": "7", "{load_id}": "7", "{song_id}": "7", "{playlist_id}": "7",
					"{webhook_id}": "7", "{manifest_id}": "7", "{token}": strings.Repeat("7", 32),
				}
				ignoresTokens := p.Route(key).Who == profile.Open || p.Route(key).Who == profile.LinkHolder
				if r := try(tokenA, idsA, idsA); !ignoresTokens && r.Status != 401 && r.Status != 403 {
					t.Errorf("%s accepted another tenant's token: %s", p.Name, r)
				}
				if !strings.Contains(pattern, "{") {
					if r := try(tokenB, nil, nil); r.Status > 201 {
						t.Errorf("%s: %s", p.Name, r)
					}
					continue
				}
				for _, pair := range [][2]rig.Response{
					{try(tokenB, idsA, idsA), try(tokenB, unknown, unknown)},
					{try(tokenB, idsB, idsA), try(tokenB, idsB, unknown)},
				} {
					if pair[0].Status != 404 || pair[0].Status != pair[1].Status || string(pair[0].Body) != string(pair[1].Body) {
						t.Errorf("%s tells another tenant's id from an unknown one:\n%s\n%s", p.Name, pair[0], pair[1])
					}
				}
			}
		}
		b.Post("/boats", rig.BoatBody(`"loads":[`+idsA["{load_id}"]+`]`)).Want(404)
		b.Post("/boats/"+idsB["{boat_id}"]+"/loads", `{"loads":[`+idsA["{load_id}"]+`]}`).Want(404)
		for _, query := range []string{"carrier=" + idsA["{boat_id}"], "manifest=" + idsA["{manifest_id}"],
			"q=alpha", "q=al&origin=oslo"} {
			b.Get("/loads?" + query).WantJSON(`{"loads":[],"total":0}`)
		}
		b.Post("/plans", `{"boats":[`+idsA["{boat_id}"]+`]}`).WantCode(404, "boat_not_found")
		rig.Equal(t, "the boats of B's plan", b.Post("/plans", "").Text("boats", "boat"), idsB["{boat_id}"])
		b.Get("/boats?q=alpha").WantJSON(`{"boats":[],"total":0}`)
		rig.Equal(t, "tenant B", snapshot(b), beforeB)
		b.Delete("/owners/me").Want(204)
		rig.Equal(t, "tenant A", snapshot(a), beforeA)
	})
}

func TestInternalRoutesAreNotPublic(t *testing.T) {
	cluster := rig.NewCluster(t, rig.SQLite(t), 1, rig.Services())
	load := cluster.NewLoad()
	asPeer := func(address, secret string) rig.Client {
		return rig.NewClient(t, "http://"+address).Bearer(secret).
			With("Marina-Tenant", "default").With("Marina-Timeout-Ms", "5000")
	}
	internal := cluster.Replicas["loads"][0].Internal
	asPeer(internal, rig.Secret).Post("/internal/find", "["+load+"]").Want(200).WantText(load)
	for _, secret := range []string{"", rig.Secret + "x", rig.Secret[1:], cluster.Token("me", 1e12)} {
		asPeer(internal, secret).Post("/internal/find", "["+load+"]").Want(401)
		asPeer(internal, secret).Get("/nothing").Want(401)
	}

	public := []string{strings.TrimPrefix(rig.Start(t, rig.Dev(rig.SQLite(t))).Address, "http://")}
	for _, replicas := range cluster.Replicas {
		public = append(public, replicas[0].Public)
	}
	for _, address := range public {
		for _, path := range []string{
			"/internal/find", "/internal/find/", "/%69nternal/find",
			"/internal%2ffind", "/INTERNAL/find", "/loads/../internal/find",
			"/loads/%2e%2e/internal/find", "/loads/..%2finternal%2ffind",
			"/loads/%252e%252e/internal/find", "//internal/find", "/dev/../internal/find",
		} {
			if r := asPeer(address, rig.Secret).Post(path, "["+load+"]"); r.Status != 404 && r.Status != 405 && r.Status != 307 {
				t.Errorf("%s: %s", address, r)
			}
		}
	}
	rig.NewClient(t, "http://"+cluster.Replicas["owners"][0].Public).Get("/metrics").Want(404)
}
