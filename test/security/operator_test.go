package security_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// oneIssuerForAll is the manual's example, with the operator at the tenants' own issuer.
func oneIssuerForAll(p *rig.Provider) string {
	return fmt.Sprintf(`
operator:
  host: admin.test
  oidc: {issuer: %q, client_id: ops, clients: [ops-script]}
  roles: {claim: groups, admin: [platform], viewer: [support]}
tenant_template:
  hosts: ["{id}.docks.test"]
  oidc: {issuer: %[1]q, client_id: marina, required_claims: {organization: "{id}"}}
  roles: {claim: groups, admin: ["/{id}/admins"], dispatcher: ["/{id}/dispatch"]}
tenants:
  - {id: listed, hosts: [listed.test], access: members, oidc: {issuer: %[1]q, client_id: listed}}
`, p.Issuer)
}

func TestOperatorsAndTenantsAreNothingToEachOther(t *testing.T) {
	p := rig.NewProvider(t, "")
	anyone := start(t, oneIssuerForAll(p))
	desk := anyone.Host("admin.test")
	// Each token has every claim that the other side asks for, and differs only in its client.
	everything := func(client string) rig.Claims {
		return rig.Claims{"azp": client, "groups": []string{"platform", "/north/admins"}, "organization": "north"}
	}
	operators, tenants := p.Sign("one", "ops", everything("ops")), p.Sign("one", "marina", everything("marina"))
	desk.Bearer(operators).Put("/tenants/north", "{}").Want(201)
	north := anyone.Dock("north")
	north.Bearer(tenants).Get("/webhooks").Want(200)

	north.Bearer(operators).Get("/loads").Want(401)
	desk.Bearer(tenants).Get("/tenants").Want(401)
	desk.Get("/tenants").Want(401)
	// A provider may add other audiences to a token.
	for client, want := range map[string]string{
		"ops": "[200 401 401]", "ops-script": "[200 401 401]", "marina": "[401 200 401]", "listed": "[401 401 200]",
		"another": "[401 401 401]",
	} {
		claims := everything(client)
		claims["aud"] = []string{"ops", "marina", "listed"}
		me := anyone.Bearer(p.Sign("one", "", claims))
		rig.Equal(t, "what "+client+" gets from the operator, north and listed", []int{
			me.Host("admin.test").Get("/tenants").Status, me.Host("north.docks.test").Get("/loads").Status,
			me.Host("listed.test").Get("/loads").Status,
		}, want)
	}

	for _, token := range []string{operators, tenants} {
		north.Bearer(token).Get("/tenants").WantCode(404, "route_not_found")
		north.Bearer(token).Put("/tenants/south", "{}").WantCode(404, "route_not_found")
		for _, path := range []string{"/boats", "/loads", "/owners", "/users", "/songs", "/events", "/webhooks", "/track/x"} {
			desk.Bearer(token).With("Marina-Tenant", "north").Get(path).WantCode(404, "route_not_found")
		}
	}

	viewer := desk.Bearer(p.Sign("two", "ops", rig.Claims{"groups": "support"}))
	viewer.Get("/tenants/north").Want(200)
	for _, method := range []string{"PUT", "PATCH", "DELETE"} {
		viewer.Do(method, "/tenants/north", `{"suspended":true}`).WantCode(403, "role_missing")
	}
	desk.Bearer(p.Sign("three", "ops", nil)).Get("/tenants").WantCode(403, "role_missing")
}

func TestAnAdminOfOneTenantIsNothingInAnother(t *testing.T) {
	p := rig.NewProvider(t, "")
	anyone := start(t, oneIssuerForAll(p))
	operator := anyone.Host("admin.test").Bearer(p.Sign("one", "ops", rig.Claims{"groups": "platform"}))
	for _, id := range []string{"north", "south", "east"} {
		operator.Put("/tenants/"+id, "{}").Want(201)
	}
	for _, organizations := range []any{
		[]string{"north", "south"},
		map[string]any{"north": map[string]any{"id": "east"}, "south": map[string]any{}},
	} {
		groups := []string{"/north/admins", "/east/admins"}
		token := p.Sign("me", "marina", rig.Claims{"organization": organizations, "groups": groups})
		anyone.Dock("north").Bearer(token).Get("/webhooks").Want(200)
		anyone.Dock("south").Bearer(token).Get("/loads").WantCode(403, "role_missing")
		anyone.Dock("east").Bearer(token).Get("/loads").Want(401)
	}
}

func TestAClientsSecretIsWrittenAndNeverRead(t *testing.T) {
	const secret = "only-the-provider-sees-this"
	storage := rig.WithOperator(t, rig.SQLite(t))
	logs, anyone := rig.SpawnDev(t, storage, "MARINA_LOG_LEVEL=debug")
	operator, p := anyone.Operator(), rig.NewProvider(t, "")
	settings := func(issuer, more string) string {
		return fmt.Sprintf(`{"access":"members","oidc":{"issuer":%q,"client_id":"marina"%s}}`, issuer, more)
	}
	elsewhere := settings(p.Issuer+"/other", "")
	answers := []rig.Response{
		operator.Put("/tenants/north", settings(p.Issuer, `,"client_secret":"`+secret+`"`)).Want(201),
		operator.Get("/tenants/north").Want(200),
		operator.Get("/tenants").Want(200),
		operator.Put("/tenants/north", settings(p.Issuer, "")).Want(200),
		// Or an admin could have it sent to a server of their own.
		operator.Put("/tenants/north", elsewhere).Want(400).WantText("must be given again"),
		operator.Patch("/tenants/north", `{"oidc":{"discovery_url":"`+p.Issuer+`/other"}}`).Want(400).WantText("given again"),
		operator.Patch("/tenants/north", `{"oidc":{"client_secret":["`+secret+`"]}}`).Want(400),
	}
	for _, r := range answers {
		rig.Equal(t, r.String()+" has it", strings.Contains(string(r.Body), secret), false)
	}
	rig.Equal(t, "the log has it", strings.Contains(logs.Output(), secret), false)
	logs.AwaitLog(t, "a tenant has been changed", `"id":"north"`, `"action":"added"`, `"author":"operator"`)
	rig.Equal(t, "a search finds it", operator.Get("/tenants?q=provider").Text("total"), 0)

	operator.Patch("/tenants/north", `{"oidc":{"client_secret":null}}`).Want(200)
	operator.Put("/tenants/north", elsewhere).Want(200)
}

func TestTheFileComesBeforeTheAPI(t *testing.T) {
	t.Parallel()
	storage := rig.WithTenants(t, rig.SQLite(t), rig.OperatorFile+"tenants: [{id: rest, hosts: ['*'], profile: fleet}]")
	anyone := rig.Start(t, rig.Dev(storage))
	operator, north := anyone.Operator(), anyone.Dock("north")
	north.AwaitText("/openapi.json", "fleet")
	operator.Put("/tenants/north", rig.Open).Want(201)
	load := north.NewLoad()
	operator.Put("/tenants/south", `{"access":"members"}`).Want(201)
	publish := func(file string) { rig.Check(os.Rename(rig.File(t, file), storage.Config)) }

	publish(rig.OperatorFile + "tenants: [{id: north, hosts: [moved.test]}, {id: new, hosts: [south.docks.test]}]")
	anyone.Host("moved.test").AwaitText("/loads", load)
	north.Get("/loads").WantCode(404, "unknown_host")
	operator.Get("/tenants/south").WantText("the tenants file gives its host south.docks.test to new")
	rig.WantRun(t, storage, "check --tenant _operator", 1, "tenant south: the tenants file gives its host")

	// A template that a tenant no longer fits must not leave it open.
	publish("operator: {host: admin.test}\ntenant_template: {oidc: {client_id: marina}}")
	north.AwaitStatus("/loads", 503)
	operator.Get("/tenants/north").WantText("it is not served, since oidc.issuer")
	operator.Suspend("north")
}

func TestASecretDoesNotFollowTheTemplateToAnotherProvider(t *testing.T) {
	t.Parallel()
	p := rig.NewProvider(t, "")
	fileWith := func(issuer string) string {
		return "operator: {host: admin.test}\ntenant_template: {access: members, oidc: {client_id: a, issuer: '" + issuer + "'}}"
	}
	storage := rig.WithTenants(t, rig.SQLite(t), fileWith(p.Issuer))
	operator := rig.Start(t, rig.Dev(storage)).Operator()
	operator.Put("/tenants/plain", `{"hosts":["plain.test"]}`).Want(201)
	operator.Put("/tenants/own", `{"hosts":["own.test"],"oidc":{"client_id":"b","client_secret":"c"}}`).Want(201)
	rig.Check(os.Rename(rig.File(t, fileWith(p.Issuer+"/moved")), storage.Config))
	operator.AwaitText("/tenants/plain", "/moved")
	rig.Equal(t, "the issuer of the one with a secret", operator.Get("/tenants/own").Text("oidc", "issuer"), p.Issuer)
}

func TestAnErasureLeavesWhatTheFileHasTakenOver(t *testing.T) {
	t.Parallel()
	storage := rig.WithOperator(t, rig.SQLite(t))
	storage.Timeout = 5 * time.Second
	logs, anyone := rig.SpawnDev(t, storage)
	operator := anyone.Operator()
	operator.Put("/tenants/north", rig.Open).Want(201)
	load := anyone.Dock("north").NewLoad()
	operator.Suspend("north")
	operator.Delete("/tenants/north").Want(202)
	rig.Check(os.Rename(rig.File(t, rig.OperatorFile+"tenants: [{id: north, hosts: [north.test]}]"), storage.Config))
	logs.AwaitOutput(t, "so its data stays until that entry is removed")
	time.Sleep(storage.Timeout + 3*time.Second)
	anyone.Host("north.test").Get("/loads/" + load).Want(200)
}
