package security_test

import (
	"fmt"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

// The tokens here are shaped as each provider's documentation has them. None is from the provider itself.

// startWithIssuer starts a tenant with an issuer, which a mock answers for, and further keys of its oidc.
func startWithIssuer(t *testing.T, issuer, oidc string) (*rig.Provider, rig.Client) {
	p := rig.NewProvider(t, "")
	address := p.Issuer
	p.Issuer = issuer
	file := fmt.Sprintf("tenants: [{id: a, hosts: ['*'], oidc: {issuer: %q, discovery_url: %q, client_id: web%s}}]",
		issuer, address, oidc)
	return p, rig.Start(t, rig.Dev(rig.WithTenants(t, rig.SQLite(t), file)))
}

func TestEachProvidersClaimNamesTheClient(t *testing.T) {
	p, anyone := startWithIssuer(t, "https://sts.windows.net/1/", ", audiences: ['api://boats'], clients: [robot]")
	for _, claim := range []string{"appid", "azp", "cid", "client_id"} {
		for _, audience := range []string{"web", "api://boats"} {
			for client, want := range map[string]int{"robot": 200, "web": 200, "stranger": 401} {
				got := anyone.Bearer(p.Sign("me", audience, rig.Claims{claim: client})).Get("/boats").Status
				rig.Equal(t, fmt.Sprintf("%s in %s, for %s", client, claim, audience), got, want)
			}
		}
	}
}

func TestOnlyCognitosAccessTokensMayLackAnAudience(t *testing.T) {
	const pool = "https://cognito-idp.eu-north-1.amazonaws.com/eu-north-1_a1B2"
	for _, c := range []struct {
		issuer, oidc, use, client string
		want                      int
	}{
		{pool, "", "access", "web", 200},
		{pool, ", clients: [robot]", "access", "robot", 200},
		{pool, ", audiences: [phone]", "access", "phone", 200},
		{pool, "", "access", "stranger", 401},
		{pool, "", "access", "", 401},
		{pool, "", "id", "web", 401},
		{"https://login.example.com/", "", "access", "web", 401},
		{"https://cognito-idp.eu-north-1.amazonaws.com.example.com/a", "", "access", "web", 401},
		{"https://cognito-idp.s3.amazonaws.com/a", "", "access", "web", 401},
	} {
		p, anyone := startWithIssuer(t, c.issuer, c.oidc)
		claims := p.Claims("me", "", rig.Claims{"token_use": c.use, "client_id": c.client})
		delete(claims, "aud")
		rig.Equal(t, fmt.Sprint(c), anyone.Bearer(rig.Must(p.Keypair.SignJWT(claims))).Get("/boats").Status, c.want)
		claims["aud"] = "another-api"
		anyone.Bearer(p.Sign("me", "", claims)).Get("/boats").Want(401)
	}
}

func TestATenantNamesTheClaimThatIdentifiesAPerson(t *testing.T) {
	for _, c := range []struct {
		setting string
		claims  rig.Claims
		want    string
	}{
		{"", rig.Claims{"uid": "00u1"}, "200 login"},
		{", subject_claim: [uid, sub]", rig.Claims{"uid": "00u1"}, "200 00u1"},
		{", subject_claim: [uid, sub]", nil, "200 login"},
		{", subject_claim: [uid, sub]", rig.Claims{"uid": []string{"00u1"}}, "401 "},
		{", subject_claim: [uid, sub]", rig.Claims{"uid": ""}, "401 "},
		{", subject_claim: oid", nil, "401 "},
		{", subject_claim: user.id", rig.Claims{"user": rig.Claims{"id": 42}}, "200 42"},
		{", subject_claim: email", rig.Claims{"email": "a@example.com", "email_verified": true}, "200 a@example.com"},
		{", subject_claim: email", rig.Claims{"email": "a@example.com", "email_verified": false}, "401 "},
	} {
		p, anyone := startWithIssuer(t, "https://login.example.com/", c.setting)
		me := anyone.Bearer(p.Sign("login", "web", c.claims)).Get("/owners/me")
		rig.Equal(t, fmt.Sprint(c.setting, c.claims), fmt.Sprint(me.Status, " ", me.Text("sub")), c.want)
	}
}
