package security_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/test/rig"
)

func TestATokenOfAnotherTenantsClientIsRefused(t *testing.T) {
	p, elsewhere := rig.NewProvider(t, ""), rig.NewProvider(t, "")
	server, anyone := rig.SpawnDev(t, rig.WithTenants(t, rig.SQLite(t), fmt.Sprintf(`tenants:
- {id: north, hosts: [north], oidc: {issuer: %[1]q, client_id: A}}
- {id: south, hosts: [south], oidc: {issuer: %[1]q, client_id: B, audiences: [api]}}
- {id: strict, hosts: [strict], oidc: {issuer: %[1]q, client_id: C, audiences: [api], clients: [robot, A]}}
- {id: alone, hosts: [alone], oidc: {issuer: %[1]q, client_id: D, clients: []}}
- {id: far, hosts: [far], oidc: {issuer: %[2]q, client_id: phone}}`, p.Issuer, elsewhere.Issuer)))
	for _, c := range []struct {
		host   string
		claims rig.Claims
		want   int
	}{
		{"north", rig.Claims{"azp": "A"}, 200},
		{"south", rig.Claims{"azp": "A"}, 401},
		{"south", rig.Claims{"client_id": "A"}, 401},
		{"south", rig.Claims{"azp": "B"}, 200},
		{"south", rig.Claims{"azp": "phone"}, 200},
		{"south", rig.Claims{}, 200},
		{"strict", rig.Claims{"azp": "C"}, 200},
		{"strict", rig.Claims{"azp": "robot"}, 200},
		{"strict", rig.Claims{"azp": "A"}, 200},
		{"strict", rig.Claims{"azp": "phone"}, 401},
		{"strict", rig.Claims{}, 401},
		{"strict", rig.Claims{"aud": "C"}, 200},
		{"alone", rig.Claims{"azp": "D"}, 200},
		{"alone", rig.Claims{"azp": "robot"}, 401},
	} {
		if c.claims["aud"] == nil {
			c.claims["aud"] = []string{"A", "B", "C", "D"}
		}
		got := anyone.Host(c.host).Bearer(p.Sign("me", "", c.claims)).Get("/boats").Status
		rig.Equal(t, fmt.Sprint(c.host, " with ", c.claims), got, c.want)
	}
	server.AwaitLog(t, `"tenant":"south"`, `the client "A" of the tenant north`)
	server.AwaitLog(t, "share an issuer and an audience", `["south","strict"]`, `"audience":"api"`)
	rig.Equal(t, "warnings", strings.Count(server.Output(), "share an issuer"), 1)
}

func tenantFrom(t *testing.T, yaml string) *tenant.Tenant {
	return rig.Must(tenant.Open(rig.WithTenants(t, rig.Storage{}, "tenants: ["+yaml+"]").Config, tenant.Rules{})).All()[0]
}

func TestGooglesServiceAccountsAreRefusedUnlessListed(t *testing.T) {
	p := rig.NewProvider(t, "")
	p.Issuer = auth.GoogleIssuer
	verifier := auth.NewVerifier(standIn{p}, "")
	const web, account = "1-web.apps.googleusercontent.com", "104029292853099978293"
	accepts := func(more, sub, client string) bool {
		google := tenantFrom(t, fmt.Sprintf("{id: g, hosts: [g], oidc: {issuer: %q, client_id: %s%s}}", p.Issuer, web, more))
		_, err := verifier.Verify(t.Context(), google, p.Sign(sub, web, rig.Claims{"azp": client}))
		return err == nil
	}
	rig.Equal(t, "a person, on the web and in an app", []bool{
		accepts("", "1", web), accepts("", "1", "1-android.apps.googleusercontent.com"),
	}, "[true true]")
	rig.Equal(t, "an account by number, by address, and listed", []bool{
		accepts("", account, account), accepts("", account, "any@project.iam.gserviceaccount.com"),
		accepts(", clients: ["+account+"]", account, account),
	}, "[false false true]")
}

func TestRequiredClaims(t *testing.T) {
	p := rig.NewProvider(t, "")
	server, anyone := rig.SpawnDev(t, rig.WithTenants(t, rig.SQLite(t), fmt.Sprintf(`tenants:
- id: a
  hosts: ["*"]
  oidc:
    issuer: %q
    audiences: [api]
    required_claims: {hd: example.com, organization: [north, south], flags.verified: true}`, p.Issuer)))
	for _, c := range []struct {
		change rig.Claims
		want   int
	}{
		{nil, 200},
		{rig.Claims{"organization": "south"}, 200},
		{rig.Claims{"organization": rig.Claims{"north": rig.Claims{"id": 1}}}, 200},
		{rig.Claims{"organization": []string{"west"}}, 401},
		{rig.Claims{"organization": "west north"}, 401},
		{rig.Claims{"organization": rig.Claims{"north": false}}, 401},
		{rig.Claims{"hd": nil}, 401},
		{rig.Claims{"hd": "example.com.evil.example"}, 401},
		{rig.Claims{"flags": rig.Claims{"verified": false}}, 401},
	} {
		claims := rig.Claims{
			"hd": "example.com", "organization": []string{"west", "north"}, "flags": rig.Claims{"verified": true},
		}
		maps.Copy(claims, c.change)
		rig.Equal(t, fmt.Sprint(c.change), anyone.Bearer(p.Sign("me", "api", claims)).Get("/boats").Status, c.want)
	}
	server.AwaitLog(t, `found "west" in organization, expected "north" "south"`)
}
