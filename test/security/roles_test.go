package security_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/test/rig"
)

var callers = []string{"owner", "stranger", "viewer", "dispatcher", "admin", "other tenant", "no token"}

// underMembers has each caller's status under access: members. The owner has no
// role. The boat is private, one load is aboard, and the other boat has no owner.
var underMembers = map[string][7]int{
	"POST /boats":                             {201, 201, 201, 201, 201, 401, 401},
	"GET /boats":                              {200, 200, 200, 200, 200, 401, 401},
	"GET /boats/{boat_id}":                    {200, 403, 200, 200, 200, 401, 401},
	"PUT /boats/{boat_id}":                    {200, 403, 403, 200, 200, 401, 401},
	"PATCH /boats/{boat_id}":                  {200, 403, 403, 200, 200, 401, 401},
	"DELETE /boats/{boat_id}":                 {204, 403, 403, 204, 204, 401, 401},
	"GET /boats/{boat_id}/loads":              {200, 403, 200, 200, 200, 401, 401},
	"PUT /boats/{boat_id}/loads/{load_id}":    {204, 403, 403, 204, 204, 401, 401},
	"PATCH /boats/{boat_id}/loads/{load_id}":  {204, 403, 403, 204, 204, 401, 401},
	"DELETE /boats/{boat_id}/loads/{load_id}": {204, 403, 403, 204, 204, 401, 401},
	"POST /boats/{boat_id}/loads":             {204, 403, 403, 204, 204, 401, 401},
	"POST /boats/{boat_id}/unload":            {204, 403, 403, 204, 204, 401, 401},
	"GET /boats/{boat_id}/capacity":           {200, 403, 200, 200, 200, 401, 401},
	"PUT /boats/{boat_id}/capacity":           {200, 403, 403, 200, 200, 401, 401},

	"GET /boats/{boat_id}/voyage":          {200, 403, 200, 200, 200, 401, 401},
	"PUT /boats/{boat_id}/voyage":          {200, 403, 403, 200, 200, 401, 401},
	"DELETE /boats/{boat_id}/voyage":       {204, 403, 403, 204, 204, 401, 401},
	"POST /boats/{boat_id}/voyage/arrival": {200, 403, 403, 200, 200, 401, 401},
	"GET /boats/{boat_id}/manifest":        {200, 403, 200, 200, 200, 401, 401},
	"POST /plans":                          {200, 200, 200, 200, 200, 401, 401},

	"POST /loads/{load_id}/tracking":   {200, 403, 403, 200, 200, 401, 401},
	"DELETE /loads/{load_id}/tracking": {204, 403, 403, 204, 204, 401, 401},
	"GET /track/{token}":               {200, 200, 200, 200, 200, 200, 200},

	"PUT /loads/{load_id}/delivery":    {204, 403, 403, 204, 204, 401, 401},
	"DELETE /loads/{load_id}/delivery": {204, 403, 403, 204, 204, 401, 401},

	"POST /loads":             {201, 201, 201, 201, 201, 401, 401},
	"GET /loads":              {200, 200, 200, 200, 200, 401, 401},
	"GET /loads/{load_id}":    {200, 200, 200, 200, 200, 401, 401},
	"PUT /loads/{load_id}":    {200, 403, 403, 200, 200, 401, 401},
	"PATCH /loads/{load_id}":  {200, 403, 403, 200, 200, 401, 401},
	"DELETE /loads/{load_id}": {204, 403, 403, 204, 204, 401, 401},

	"PATCH /loads":                    {200, 200, 200, 200, 200, 401, 401},
	"POST /loads/get":                 {200, 200, 200, 200, 200, 401, 401},
	"POST /loads/delete":              {200, 200, 200, 200, 200, 401, 401},
	"GET /manifests":                  {200, 200, 200, 200, 200, 401, 401},
	"GET /manifests/{manifest_id}":    {200, 200, 200, 200, 200, 401, 401},
	"DELETE /manifests/{manifest_id}": {200, 200, 200, 200, 200, 401, 401},

	"GET /boats/{boat_id}/history":  {200, 403, 200, 200, 200, 401, 401},
	"GET /loads/{load_id}/history":  {200, 200, 200, 200, 200, 401, 401},
	"POST /manifests":               {200, 200, 200, 200, 200, 401, 401},
	"GET /events":                   {403, 403, 200, 200, 200, 401, 401},
	"POST /webhooks":                {403, 403, 403, 403, 201, 401, 401},
	"GET /webhooks":                 {403, 403, 403, 403, 200, 401, 401},
	"GET /webhooks/{webhook_id}":    {403, 403, 403, 403, 200, 401, 401},
	"PATCH /webhooks/{webhook_id}":  {403, 403, 403, 403, 200, 401, 401},
	"DELETE /webhooks/{webhook_id}": {403, 403, 403, 403, 204, 401, 401},

	"GET /owners":                               {200, 200, 200, 200, 200, 401, 401},
	"GET /users":                                {200, 200, 200, 200, 200, 401, 401},
	"GET /owners/{owner_id}":                    {200, 403, 403, 403, 403, 401, 401},
	"GET /users/{owner_id}":                     {200, 403, 403, 403, 403, 401, 401},
	"DELETE /owners/{owner_id}":                 {204, 403, 403, 403, 403, 401, 401},
	"PUT /owners/{owner_id}/boats/{boat_id}":    {204, 403, 403, 403, 403, 401, 401},
	"PATCH /owners/{owner_id}/boats/{boat_id}":  {204, 403, 403, 403, 403, 401, 401},
	"DELETE /owners/{owner_id}/boats/{boat_id}": {204, 403, 403, 403, 403, 401, 401},

	"POST /songs":             {201, 201, 201, 201, 201, 401, 401},
	"GET /songs":              {200, 200, 200, 200, 200, 401, 401},
	"GET /songs/{song_id}":    {200, 200, 200, 200, 200, 401, 401},
	"PUT /songs/{song_id}":    {200, 200, 200, 200, 200, 401, 401},
	"PATCH /songs/{song_id}":  {200, 200, 200, 200, 200, 401, 401},
	"DELETE /songs/{song_id}": {204, 204, 204, 204, 204, 401, 401},

	"POST /playlists":                                 {201, 201, 201, 201, 201, 401, 401},
	"GET /playlists":                                  {200, 200, 200, 200, 200, 401, 401},
	"GET /playlists/{playlist_id}":                    {200, 403, 403, 403, 403, 401, 401},
	"PUT /playlists/{playlist_id}":                    {200, 403, 403, 403, 403, 401, 401},
	"PATCH /playlists/{playlist_id}":                  {200, 403, 403, 403, 403, 401, 401},
	"DELETE /playlists/{playlist_id}":                 {204, 403, 403, 403, 403, 401, 401},
	"PUT /playlists/{playlist_id}/songs/{song_id}":    {204, 403, 403, 403, 403, 401, 401},
	"DELETE /playlists/{playlist_id}/songs/{song_id}": {204, 403, 403, 403, 403, 401, 401},
}

// underStaff admits only the roles, and lets a viewer only read.
func underStaff(route string, statuses [7]int) [7]int {
	if route == "GET /track/{token}" {
		return statuses
	}
	statuses[0], statuses[1] = 403, 403
	if !strings.HasPrefix(route, "GET ") && route != "POST /loads/get" {
		statuses[2] = 403
	}
	return statuses
}

func TestEveryRouteHasARow(t *testing.T) {
	var routes []string
	for _, name := range profile.Names() {
		routes = append(routes, rig.Must(profile.Named(name)).Routes()...)
	}
	slices.Sort(routes)
	rig.Equal(t, "the rows", slices.Sorted(maps.Keys(underMembers)), slices.Compact(routes))
}

var roleBodies = map[string]func() string{
	"boats": func() string { return rig.BoatBody() }, "loads": func() string { return rig.LoadBody },
	"songs":     func() string { return `{"name":"a","artist":"b","length":1}` },
	"playlists": func() string { return `{"name":"a","description":"b","shuffle":true}` },
	"webhooks":  func() string { return pausedWebhook },
}

// prepare gives the owner what a route acts on, and returns its path.
func prepare(owner rig.Client, route string) string {
	method, path, _ := strings.Cut(route, " ")
	adds := method != "DELETE" && strings.Count(path, "{") == 2
	ids := map[string]string{}
	for _, kind := range []string{"boat", "load", "song", "playlist", "webhook"} {
		if strings.Contains(path, "{"+kind) || (kind == "boat" && strings.Contains(path, "{load")) {
			ids[kind] = owner.Post("/"+kind+"s", roleBodies[kind+"s"]()).Want(201).ID()
			path = strings.Replace(path, "{"+kind+"_id}", ids[kind], 1)
		}
	}
	switch {
	case strings.Contains(path, "/voyage"):
		owner.Put("/boats/"+ids["boat"]+"/voyage", dockBody("PUT /boats/{boat_id}/voyage", "")).Want(200)
	case strings.Contains(path, "{token"):
		path = owner.Post("/loads/"+owner.NewLoad()+"/tracking", "").Want(200).Text("url")
	case strings.Contains(path, "{manifest"):
		path = "/manifests/" + owner.Upload("", rig.Manifest(rig.Name(), 1)).Want(200).ID()
	case ids["load"] != "" && !adds:
		owner.Put(rig.Aboard(ids["boat"], ids["load"]), "").Want(204)
	case ids["song"] != "" && ids["playlist"] != "" && !adds:
		owner.Put(path, "").Want(204)
	case strings.HasPrefix(path, "/owners") && adds:
		owner.Delete("/owners/me/boats/" + ids["boat"]).Want(204)
	}
	return strings.Replace(path, "{owner_id}", owner.Get("/owners/me").ID(), 1)
}

func TestEveryRouteAsEveryCaller(t *testing.T) {
	p := rig.NewProvider(t, "")
	anyone := start(t, fmt.Sprintf(`tenants:
- id: members
  hosts: [members]
  access: members
  oidc: {issuer: %[1]q, audiences: [members]}
  roles: &roles {claim: realm_access.roles, admin: [marina-admin], dispatcher: [dispatch], viewer: [staff]}
- {id: staff, hosts: [staff], access: staff, oidc: {issuer: %[1]q, audiences: [staff]}, roles: *roles}`, p.Issuer))
	for tenant, other := range map[string]string{"members": "staff", "staff": "members"} {
		as := func(sub, audience, role string) rig.Client {
			claims := rig.Claims{"realm_access": rig.Claims{"roles": []string{"offline_access", role}}}
			return anyone.Host(tenant).Bearer(p.Sign(sub, audience, claims))
		}
		// Under staff the owner needs a role to prepare, which the token that is tried no longer has.
		preparing := as("owner", tenant, "marina-admin")
		clients := []rig.Client{
			as("owner", tenant, ""), as("stranger", tenant, "admin"), as("viewer", tenant, "staff"),
			as("dispatcher", tenant, "dispatch"), as("admin", tenant, "marina-admin"),
			as("owner", other, "marina-admin"), anyone.Host(tenant),
		}
		for route, statuses := range underMembers {
			if tenant == "staff" {
				statuses = underStaff(route, statuses)
			}
			method, _, _ := strings.Cut(route, " ")
			path := prepare(preparing, route)
			for i, c := range clients {
				body := dockBody(route, "")
				if rig.Must(profile.Named("unified")).Route(route).TakesBody() {
					body = dockBody(route, preparing.NewLoad())
					if body == "" {
						body = roleBodies[strings.Split(path, "/")[1]]()
					}
				}
				r := c.Do(method, path, body)
				if r.Status != statuses[i] {
					t.Errorf("under %s, as %s: %s\n want %d", tenant, callers[i], r, statuses[i])
				}
				if r.Status == 204 || (r.Status == 200 && method == "DELETE") {
					path = prepare(preparing, route)
				}
			}
		}
	}
}

func TestNoChangeToManyLoadsReachesOneOnSomeoneElsesBoat(t *testing.T) {
	anyone := start(t, `tenants: [{id: default, hosts: ["*"], access: members}]`)
	me, you := anyone.As("me"), anyone.As("you")
	imported := me.Upload("", "Ref,Item,Weight\nA,a,1").ID()
	load := me.Get("/loads").Text("loads", "id")
	me.NewBoat(`"loads":[` + load + `]`)
	you.Patch("/loads", dockBody("PATCH /loads", load)).WantText(`"updated":0`, "not_owner")
	you.Post("/loads/delete", rig.Loads(load)).WantText(`"deleted":0`, "not_owner")
	for _, query := range []string{"update", "replaces=" + imported} {
		you.Upload(query, "Ref,Item,Weight\nA,b,1").Want(422).WantText("which is not yours")
	}
	you.Delete("/manifests/" + imported).WantText(`"removed":0`)
	me.Get("/loads/" + load).WantText(`"item":"a"`)
}

func TestHowAClaimGivesARole(t *testing.T) {
	p := rig.NewProvider(t, "")
	verifier := auth.NewVerifier(http.DefaultTransport, "")
	for _, c := range [][3]string{
		{"roles", `{}`, ""},
		{"roles", `{"roles":null}`, ""},
		{"roles", `{"roles":{"boss":false}}`, ""},
		{"roles", `{"roles":[{"boss":{}},["boss"]]}`, ""},
		{"roles", `{"roles":["x","see","dispatch",7,null]}`, "dispatcher"},
		{"roles", `{"roles":["admin","Dispatch","see dispatch"]}`, ""},
		{"groups", `{"groups":["/north/Dock Crew"]}`, "dispatcher"},
		{"groups", `{"groups":"/north/Dock Crew"}`, "dispatcher"},
		{"scope", `{"scope":"openid see boss"}`, "admin"},
		{"scope", `{"scope":"openid,see"}`, "viewer"},
		{"scope", `{"scope":"bossy"}`, ""},
		{"https://example.com/roles", `{"https://example.com/roles":["see"]}`, "viewer"},
		{"a.roles", `{"a.roles":["see"],"a":{"roles":["boss"]}}`, "viewer"},
		{"access.boats.example.com.roles", `{"access":{"boats":{},"boats.example.com":{"roles":["boss"]}}}`, "admin"},
		{"access.north.roles", `{"access":{"south":{"roles":["boss"]},"north":"boss"}}`, ""},
	} {
		var claims rig.Claims
		rig.Check(json.Unmarshal([]byte(c[1]), &claims))
		own := tenantFrom(t, fmt.Sprintf(`{id: a, hosts: [a], oidc: {issuer: %q, audiences: [api]},
			roles: {claim: %q, admin: [boss], dispatcher: [dispatch, /north/Dock Crew], viewer: [see, boss]}}`, p.Issuer, c[0]))
		rig.Equal(t, c[0]+" in "+c[1], rig.Must(verifier.Verify(t.Context(), own, p.Sign("me", "api", claims))).Role, c[2])
	}
}

func TestWithNoRolesKeyAClaimGivesNothing(t *testing.T) {
	p := rig.NewProvider(t, "")
	anyone := start(t, tenantOf(p, ""))
	boat := anyone.Bearer(p.Sign("owner", "api", nil)).NewBoat()
	other := anyone.Bearer(p.Sign("other", "api", rig.Claims{"roles": []string{"admin"}}))
	other.Get("/boats/" + boat).Want(403)
	other.Get("/events").WantCode(403, "role_missing").WantText("the tenant has no roles")
}

func TestWhatARoleLists(t *testing.T) {
	rig.Each(t, func(t *testing.T, anyone rig.Client) {
		viewer, owner := anyone.AsRole("viewer", "viewer"), anyone.As("owner")
		own, public := viewer.NewBoat(), owner.NewBoat(`"public":true`)
		tugs := rig.Many(23, func() string {
			return owner.Post("/boats", `{"name":"`+rig.Name()+`","type":"Tug","length":9}`).Want(201).ID()
		})
		walk := func(c rig.Client, path string) (ids []string) {
			for total := c.Get(path).Want(200).Text("total"); path != ""; {
				page := c.Get(path).Want(200)
				ids, path = append(ids, page.Texts("boats", "id")...), page.Text("next")
				rig.Equal(t, "the total on each page", page.Text("total"), total)
			}
			return ids
		}
		rig.Equal(t, "all", walk(viewer, "/boats"), append([]string{own, public}, tugs...))
		rig.Equal(t, "their own", walk(viewer, "/boats?owner=me"), []string{own})
		rig.Equal(t, "an owner's", walk(viewer, "/boats?owner=owner&type=sloop"), []string{public})
		for _, query := range []string{"", "&limit=11", "&limit=100"} {
			rig.Equal(t, "a type"+query, walk(viewer, "/boats?type=TUG"+query), tugs)
		}
		skipped := viewer.Get("/boats?type=tug&offset=21")
		rig.Equal(t, "by offset", []any{skipped.Texts("boats", "id"), skipped.Text("total")}, []any{tugs[21:], 23})

		for _, c := range []rig.Client{anyone, anyone.As("stranger")} {
			rig.Equal(t, "an owner's, with no role", walk(c, "/boats?owner=owner"), []string{public})
		}
		anyone.Get("/boats?owner=me").Want(401)
	})
}

func TestADispatcherEditsABoatWithoutTakingIt(t *testing.T) {
	anyone := rig.Start(t, rig.Dev(rig.SQLite(t)))
	owner, dispatcher := anyone.As("owner"), anyone.AsRole("dispatcher", "dispatcher")
	id := owner.NewBoat()
	boat := "/boats/" + id
	dispatcher.Put(boat, string(dispatcher.Get(boat).Body)).Want(200).WantText(`"owner":"owner"`)
	dispatcher.Put(boat, rig.BoatBody()).Want(200).WantText(`"owner":"owner"`)
	dispatcher.Delete("/owners/me/boats/" + id).Want(403)
	dispatcher.Patch(boat, `{"owner":null}`).Want(400)

	owner.Delete("/owners/me/boats/" + id).Want(204)
	dispatcher.Put(boat, string(dispatcher.Get(boat).Body)).Want(200).WantText(`"owner":null`)
	dispatcher.Patch(boat, `{"owner":"dispatcher"}`).Want(200).WantText(`"owner":"dispatcher"`)
	dispatcher.Patch(boat, `{"owner":"owner"}`).Want(200)
	rig.Equal(t, "the owner's boats", owner.Get("/owners/me").Text("boats", "id"), id)
}

func TestAMissingRoleIsExplained(t *testing.T) {
	server, anyone := rig.SpawnDev(t, rig.WithTenants(t, rig.SQLite(t), "tenants: [{id: a, hosts: ['*'], access: staff}]"))
	token, _ := rig.Run(t, "token", "me", "--role", "viewer", "--url", anyone.Address)
	anyone.Bearer(strings.TrimSpace(token)).Post("/loads", rig.LoadBody).WantCode(403, "role_missing").
		WantHeader("WWW-Authenticate", `Bearer realm="marina", error="insufficient_scope", `+
			`error_description="this needs the role dispatcher, or a higher one"`)
	server.AwaitLog(t, `found "viewer" in roles, expected "admin" "dispatcher"`)
	anyone.As("nobody").Get("/loads").WantCode(403, "role_missing")
	rig.Equal(t, "who has been registered", anyone.AsRole("me", "admin").Get("/owners").Texts("owners", "sub"), "[me]")

	said, code := rig.Run(t, "token", "me", "--role", "captain", "--url", anyone.Address)
	rig.Equal(t, "an unknown role", []any{code, strings.Contains(said, "viewer, dispatcher or admin")}, "[1 true]")
}
