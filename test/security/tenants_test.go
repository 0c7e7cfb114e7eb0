package security_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

func start(t *testing.T, tenants string) rig.Client {
	return rig.Start(t, rig.Dev(rig.WithTenants(t, rig.SQLite(t), tenants)))
}

func TestTheTenantsFileIsReloadedAsAConfigMapChanges(t *testing.T) {
	storage, mount := rig.SQLite(t), t.TempDir()
	// The kubelet writes a new folder, and renames a link to it into place.
	publish := func(tenants string) {
		folder := rig.WithTenants(t, storage, tenants).Config
		rig.Check(os.Symlink(filepath.Dir(folder), mount+"/..data_tmp"))
		rig.Check(os.Rename(mount+"/..data_tmp", mount+"/..data"))
	}
	publish("tenants: [{id: a, hosts: [a.test]}]")
	storage.Config = mount + "/tenants.yaml"
	rig.Check(os.Symlink("..data/tenants.yaml", storage.Config))
	server, anyone := rig.SpawnDev(t, storage)
	a, b := anyone.Host("A.test.:8080"), anyone.Host("b.test")
	load := a.NewLoad()
	b.Get("/loads").WantCode(404, "unknown_host")

	publish("tenants: [{id: a, hosts: [a.test], profile: freight}, {id: b, hosts: [b.test]}]")
	b.AwaitStatus("/loads", 200)
	a.Get("/loads").WantText(load, "total_number_of_loads")

	publish("tenants:\n- {id: a, hosts: [a.test]}\n- {id: c, hosts: [c.test], profil: music}")
	rig.Eventually(t, 10*time.Second, func() error {
		if !strings.Contains(server.Output(), "line 3: tenants[1].profil: is not a known key") {
			return os.ErrNotExist
		}
		return nil
	})
	b.Get("/loads").Want(200)

	publish("tenants: [{id: a, hosts: [a.test]}]")
	b.AwaitStatus("/loads", 404)
}

func TestMembersOnly(t *testing.T) {
	for name, refused := range map[string]int{"unified": 403, "freight": 403, "marina-2020": 401} {
		anyone := start(t, "tenants: [{id: a, hosts: [a], access: members, profile: "+name+"}]").Host("a")
		valid := bodies(name, "Sloop", "First")
		me, other := anyone.As("same"), anyone.As("other")
		for _, path := range []string{"/boats", "/loads", "/users", "/loads/1"} {
			anyone.Get(path).Want(401)
			anyone.Bearer("x").Get(path).Want(401)
		}
		boat := me.Post("/boats", valid["boats"]).Want(201).ID()
		load := other.Post("/loads", valid["loads"]).Want(201).ID()
		other.Put(rig.Aboard(boat, load), "").Want(refused)
		me.Put(rig.Aboard(boat, load), "").Want(204)

		other.Get("/loads/" + load).Want(200)
		other.Patch("/loads/"+load, `{"volume":2,"weight":2}`).Want(refused)
		other.Delete("/loads/" + load).Want(refused)
		other.Delete(rig.Aboard(boat, load)).Want(refused)
		if name == "marina-2020" {
			theirs := other.Post("/boats", rig.BoatBody(`"public":true,"owner":"other"`)).Want(201).ID()
			other.Patch("/loads/"+load, `{"current_boat":"`+theirs+`"}`).Want(refused)
			me.Patch("/loads/"+load, `{"current_boat":"`+theirs+`"}`).Want(refused)
		}
		me.Delete(rig.Aboard(boat, load)).Want(204)
		other.Delete("/loads/" + load).Want(204)
	}
}

func TestQuotas(t *testing.T) {
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		const tenants = "tenants: [{id: a, hosts: [a], quotas: {boats: 3, loads: 1}}, {id: b, hosts: [b]}]"
		server := rig.Start(t, rig.Dev(rig.WithTenants(t, storage, tenants)))
		me := server.Host("a").As("me")
		rig.Equal(t, "statuses",
			rig.Race(10, func(int) rig.Response { return me.Post("/boats", rig.BoatBody()) }), "map[201:3 403:7]")
		me.Post("/boats", rig.BoatBody()).WantCode(403, "quota_exceeded").WantText("the quota of boats is 3")
		load := me.With("Idempotency-Key", "k").NewLoad()
		rig.Equal(t, "a repeat", me.With("Idempotency-Key", "k").NewLoad(), load)
		me.Post("/loads", rig.LoadBody).Want(403).WantText("the quota of loads is 1")
		rig.Many(2, server.Host("b").NewLoad)
		me.Delete("/loads/" + load).Want(204)
		me.NewLoad()
	})
}

func TestATenantOverItsRateHurtsNoOther(t *testing.T) {
	server := start(t, "tenants: [{id: a, hosts: [a], rate: {per_second: 1, burst: 5}}, {id: b, hosts: [b]}]")
	began := time.Now()
	statuses := rig.Race(100, func(i int) rig.Response {
		if i%2 == 0 {
			return server.Host("b").Post("/loads", rig.LoadBody)
		}
		r := server.Host("a").Get("/loads")
		if r.Status == 429 {
			r.WantCode(429, "rate_limited").WantHeader("Retry-After", "1")
		}
		return r
	})
	most := 5 + int(time.Since(began).Seconds())
	if statuses[201] != 50 || statuses[200] < 5 || statuses[200] > most || statuses[200]+statuses[429] != 50 {
		t.Errorf("got the statuses %v", statuses)
	}
	server.Host("a").Post("/boats", "{}").Want(401)
}

func TestForwardedHeadersAreBelievedOnlyFromProxies(t *testing.T) {
	dev := rig.Dev(rig.WithTenants(t, rig.SQLite(t), "tenants:\n- {id: a, hosts: [a]}\n- {id: b, hosts: [b]}\n"+
		"- {id: c, hosts: [c], public_url: 'https://boats.example/'}\n- {id: slow, hosts: [slow], rate: {per_client: 1}}"))
	for proxies, want := range map[string]struct {
		base    string
		limited bool
	}{"10.0.0.0/8": {"http://a/", true}, "127.0.0.1": {"https://b/", false}} {
		dev.TrustedProxies = []string{proxies}
		server := rig.Start(t, dev)
		server.Host("a").With("X-Forwarded-Host", "c, b").
			With("X-Forwarded-Proto", "https").Post("/loads", rig.LoadBody).WantText(want.base)
		server.Host("c").Post("/loads", rig.LoadBody).WantText(`"https://boats.example/loads/`)

		// The client wrote the first address, and the proxy the last.
		from := func(pattern string) map[int]int {
			return rig.Race(9, func(i int) rig.Response {
				return server.Host("slow").
					With("X-Forwarded-For", strings.Replace(pattern, "N", string(rune('1'+i)), 1)).Get("/loads")
			})
		}
		rig.Equal(t, "nine clients are limited as one", from("192.0.2.N")[429] > 0, want.limited)
		for _, hop := range []string{"203.0.113.1", "203.0.113.2:5555", "unknown"} {
			rig.Equal(t, "one client with nine names is limited as "+hop, from("198.51.100.N, " + hop)[429] > 0, true)
		}
	}
}

func TestCORSIsPerTenant(t *testing.T) {
	server := start(t,
		"tenants: [{id: a, hosts: [a], access: members, cors_origins: ['https://app.example']}, {id: b, hosts: [b]}]")
	page := server.With("Origin", "https://app.example")
	preflight := page.With("Access-Control-Request-Method", "PATCH").
		With("Access-Control-Request-Headers", "authorization,if-match")
	preflight.Host("a").Do("OPTIONS", "/boats/1", "").Want(204).
		WantHeader("Access-Control-Allow-Origin", "https://app.example").
		WantHeader("Access-Control-Allow-Headers", "authorization,if-match")
	const added = "baggage,cache-control,sentry-trace,tracestate,x-datadog-trace-id,x-requested-with"
	preflight.Host("a").With("Access-Control-Request-Headers", added).Do("OPTIONS", "/boats/1", "").
		WantHeader("Access-Control-Allow-Headers", added).WantHeader("Access-Control-Allow-Credentials", "")
	page.Host("a").Get("/boats").Want(401).
		WantHeader("Access-Control-Allow-Origin", "https://app.example").WantHeader("Vary", "Origin")
	preflight.Host("b").Do("OPTIONS", "/boats/1", "").WantHeader("Access-Control-Allow-Origin", "")
	page.Host("a").With("Origin", "https://app.example.evil").Get("/boats").WantHeader("Access-Control-Allow-Origin", "")
}

func TestAHostTooLongForDNSIsNobodys(t *testing.T) {
	start(t, "tenants: [{id: a, hosts: ['*']}]").Host(strings.Repeat("a", 300)).Get("/loads").WantCode(404, "unknown_host")
}

func TestATenantBelowAPath(t *testing.T) {
	server := start(t, "tenants: [{id: a, hosts: [a], public_url: 'https://A/Apps/marina/'}, {id: b, hosts: [b]}]")
	server.Unchecked = true
	me := server.Host("a").As("me")
	boat := "/boats/" + me.NewBoat()
	me.NewBoat()
	// One proxy passes the path on, and another takes it off.
	for _, prefix := range []string{"/Apps/marina", ""} {
		me.Get(prefix + boat).WantText(`"self":"https://a/Apps/marina` + boat)
		me.Get(prefix + "/boats/?limit=1").WantText(`"next":"https://a/Apps/marina/boats?cursor=`)
		me.With("Accept", "text/html").Get(prefix + boat).WantText(`href="/Apps/marina/assets/marina.css"`)
		me.Get(prefix + "/openapi.json").WantText(`"url":"https://a/Apps/marina"`)
		me.Do("DELETE", prefix+"/boats", "").Want(405)
		created := me.Post(prefix+"/loads", rig.LoadBody).Want(201)
		created.WantHeader("Location", "https://a/Apps/marina/loads/"+created.ID())
	}
	me.Get("/Apps/marina").Want(200).WantText("Welcome")
	me.Get("/Apps/marinaboats").Want(404)
	server.Host("b").Get("/Apps/marina/loads").Want(404)
}
