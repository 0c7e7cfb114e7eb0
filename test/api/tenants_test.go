package api_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/marina-freight/marina/test/rig"
)

const withOneInTheFile = rig.OperatorFile + "tenants: [{id: listed, hosts: [listed.test]}]"

func eachOperator(t *testing.T, test func(t *testing.T, anyone, operator rig.Client)) {
	t.Parallel()
	rig.Stores(t, func(t *testing.T, storage rig.Storage) {
		anyone := rig.Start(t, rig.Dev(rig.WithTenants(t, storage, withOneInTheFile)))
		test(t, anyone, anyone.Operator())
	})
}

func TestATenantIsAddedUsedAndChanged(t *testing.T) {
	eachOperator(t, func(t *testing.T, anyone, operator rig.Client) {
		north := anyone.Dock("north")
		north.Get("/boats").WantCode(404, "unknown_host")
		operator.Put("/tenants/north", "{}").Want(201).WantHeader("Location", "$base/tenants/north").WantJSON(`{
			"id":"north","hosts":["north.docks.test"],"access":"staff","source":"api","suspended":false,"erasing":false,
			"changes":[{"action":"added","author":"operator","timestamp":"<string>","keys":[]}],"self":"$base/tenants/north"}`)
		repeated := operator.Put("/tenants/north", "{}").Want(200)
		rig.Equal(t, "changes after a repeat", repeated.Texts("changes", "action"), "[added]")

		north.Get("/loads").Want(401)
		north.As("stranger").Get("/loads").WantCode(403, "role_missing")
		dispatcher := north.AsRole("me", "dispatcher")
		dispatcher.NewBoat(`"loads":[` + dispatcher.NewLoad() + "," + dispatcher.NewLoad() + `]`)
		dispatcher.AwaitText("/events", "load.boarded")
		shown := operator.Get("/tenants/north").Want(200).WantText(`"usage":{"boats":1,"loads":2,"owners":1,"last_change":"20`)
		operator.Put("/tenants/north", string(shown.Body)).Want(200)

		other := anyone.Host("admin.test").AsRole("colleague", "admin")
		other.Patch("/tenants/north", `{"quotas":{"boats":1},"hosts":["boats.test"]}`).Want(200)
		dispatcher.Get("/boats").WantCode(404, "unknown_host")
		dispatcher.Host("boats.test").Post("/boats", rig.BoatBody()).WantCode(403, "quota_exceeded")
		operator.Put("/tenants/north", "").WantCode(400, "empty_body")
		replaced := operator.Put("/tenants/north", "{}").Want(200)
		dispatcher.NewBoat()
		rig.Equal(t, "authors and keys", [][]string{replaced.Texts("changes", "author"), replaced.Texts("changes", "keys")},
			"[[operator operator colleague operator] [access hosts quotas hosts access quotas]]")
	})
}

func TestASuspendedTenantIsRefusedAndLosesNothing(t *testing.T) {
	eachOperator(t, func(t *testing.T, anyone, operator rig.Client) {
		operator.Put("/tenants/north", rig.Open).Want(201)
		admin := anyone.Dock("north").AsRole("me", "admin")
		load := admin.NewLoad()
		link := admin.Post("/loads/"+load+"/tracking", "").Want(200).Text("url")
		operator.Delete("/tenants/north").WantCode(409, "tenant_not_suspended")

		operator.Suspend("north")
		for _, path := range []string{"/boats", "/loads/" + load, "/owners", "/songs", "/events", link} {
			admin.Get(path).WantCode(403, "tenant_suspended")
		}
		admin.Post("/loads", rig.LoadBody).WantCode(403, "tenant_suspended")
		admin.With("Accept", "text/html").Get("/").Want(403)
		// A body that does not mention it resumes nobody.
		operator.Put("/tenants/north", rig.Open).Want(200).WantText(`"suspended":true`)
		operator.Get("/tenants/north").WantText(`"loads":1`)

		operator.Patch("/tenants/north", `{"suspended":false}`).Want(200)
		rig.Equal(t, "its loads", admin.Get("/loads").Want(200).Texts("loads", "id"), []string{load})
	})
}

func TestABadTenantIsRefusedAndChangesNothing(t *testing.T) {
	eachOperator(t, func(t *testing.T, _, operator rig.Client) {
		operator.Put("/tenants/north", "{}").Want(201)
		before := string(operator.Get("/tenants").Body)
		for _, c := range []struct {
			request   string
			status    int
			code, key string
		}{
			{`PUT /tenants/South {}`, 400, "invalid_attribute", "id"},
			{`PUT /tenants/_operator {"hosts":["a.test"]}`, 400, "invalid_attribute", "id"},
			{`PUT /tenants/south {"hosts":["a.test/b"]}`, 400, "invalid_attribute", "hosts[0]"},
			{`PUT /tenants/south {"hosts":"a.test"}`, 400, "invalid_attribute", "hosts"},
			{`PUT /tenants/south {"profil":"music"}`, 400, "", "profil"},
			{`PUT /tenants/south {"id":"east"}`, 400, "", "id"},
			{`PUT /tenants/south []`, 400, "", ""},
			{`PATCH /tenants/north {"suspended":"yes"}`, 400, "invalid_attribute", "suspended"},
			{`PATCH /tenants/north {"suspended":true,"rate":{"per_second":0}}`, 400, "invalid_attribute", "rate.per_second"},
			{`PUT /tenants/south {"hosts":["NORTH.docks.test."]}`, 409, "host_taken", "hosts"},
			{`PUT /tenants/south {"hosts":["free.test","admin.test"]}`, 409, "host_taken", "hosts"},
			{`PATCH /tenants/north {"hosts":["listed.test"]}`, 409, "host_taken", "hosts"},
			{`PUT /tenants/listed {}`, 409, "tenant_in_file", ""},
			{`PATCH /tenants/listed {"suspended":true}`, 409, "tenant_in_file", ""},
			{`DELETE /tenants/listed`, 409, "tenant_in_file", ""},
			{`PATCH /tenants/south {"suspended":true}`, 404, "tenant_not_found", ""},
			{`DELETE /tenants/south`, 404, "tenant_not_found", ""},
			{`GET /tenants/_operator`, 404, "tenant_not_found", ""},
		} {
			parts := append(strings.SplitN(c.request, " ", 3), "")
			r := operator.Do(parts[0], parts[1], parts[2]).Want(c.status).WantText(c.code)
			rig.Equal(t, r.String()+" names "+c.key, c.key == "" || r.Text("fields", c.key) != "", true)
		}
		operator.With("If-None-Match", "*").Put("/tenants/north", rig.Open).Want(412)
		operator.With("If-Match", `"stale"`).Patch("/tenants/north", rig.Open).Want(412)
		operator.With("If-Match", "*").Put("/tenants/south", "{}").Want(412)
		rig.Equal(t, "the tenants", string(operator.Get("/tenants").Body), before)

		etag := operator.Get("/tenants/north").Header.Get("ETag")
		etag = operator.With("If-Match", etag).Patch("/tenants/north", rig.Open).Want(200).Header.Get("ETag")
		operator.With("If-Match", etag).Patch("/tenants/north", `{"suspended":true}`).Want(200)
	})
}

func TestTenantsAreListedAndSearched(t *testing.T) {
	eachOperator(t, func(t *testing.T, _, operator rig.Client) {
		want := []string{"listed"}
		for i := range 7 {
			want = append(want, fmt.Sprint("quay-", i))
			operator.Put("/tenants/"+want[i+1], fmt.Sprintf(`{"hosts":["port%d.example.org"]}`, i)).Want(201)
		}
		for _, limit := range []string{"1", "3", "8"} {
			var ids []string
			for path := "/tenants?limit=" + limit; path != ""; {
				page := operator.Get(path).Want(200).WantText(`"total":8`)
				ids, path = append(ids, page.Texts("tenants", "id")...), page.Text("next")
			}
			rig.Equal(t, "in pages of "+limit, ids, want)
		}
		for query, want := range map[string][]string{
			"q=quay-3": want[4:5], "q=PORT2": want[3:4], "q=lis": want[:1], "q=example+quay": want[1:], "q=none": nil,
			"offset=6": want[6:],
		} {
			rig.Equal(t, query, operator.Get("/tenants?"+query).Want(200).Texts("tenants", "id"), want)
		}
		operator.Get("/tenants/listed").WantText(`"source":"file"`, `"usage":{"boats":0`)
	})
}

func TestRacersForOneHostHaveOneWinner(t *testing.T) {
	eachOperator(t, func(t *testing.T, _, operator rig.Client) {
		operator.Put("/tenants/t0", "{}").Want(201)
		statuses := rig.Race(8, func(i int) rig.Response {
			return operator.Put(fmt.Sprint("/tenants/t", i), fmt.Sprintf(`{"hosts":["own%d.test","wanted.test"]}`, i))
		})
		rig.Equal(t, "winners and losers", []int{statuses[200] + statuses[201], statuses[409]}, "[1 7]")
		hosts := operator.Get("/tenants").Texts("tenants", "hosts")
		rig.Equal(t, "holders", len(slices.DeleteFunc(hosts, func(host string) bool { return host != "wanted.test" })), 1)

		statuses = rig.Race(8, func(int) rig.Response { return operator.Put("/tenants/one", "{}") })
		rig.Equal(t, "racers for one id", statuses, "map[200:7 201:1]")
	})
}

func TestTheOperatorsDocumentIsValidAndHasOnlyItsRoutes(t *testing.T) {
	anyone := rig.Start(t, rig.Dev(rig.WithTenants(t, rig.SQLite(t), withOneInTheFile)))
	document := rig.Must(openapi3.NewLoader().LoadFromData(anyone.Host("admin.test").Get("/openapi.json").Want(200).Body))
	rig.Equal(t, "its mistakes", document.Validate(t.Context()), nil)
	rig.Equal(t, "its paths", document.Paths.InMatchingOrder(), "[/tenants /tenants/{tenant_id}]")
	tenants := anyone.Host("listed.test").Get("/openapi.json").Want(200)
	rig.Equal(t, "a tenant's mentions them", strings.Contains(string(tenants.Body), "/tenants"), false)
}
