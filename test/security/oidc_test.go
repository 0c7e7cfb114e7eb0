package security_test

import (
	"crypto/x509"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/oauth2-proxy/mockoidc"

	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/test/rig"
)

// trusting returns storage with the tenant "own", which has a provider, and "dev", which has none.
func trusting(t *testing.T, issuer string) rig.Storage {
	return rig.WithTenants(t, rig.SQLite(t), fmt.Sprintf(
		"tenants:\n- {id: own, hosts: [own], oidc: {issuer: %q, audiences: [web, phone]}}\n- {id: dev, hosts: [dev]}", issuer))
}

func TestWhichTokensAreAccepted(t *testing.T) {
	p, foreign := rig.NewProvider(t, ""), rig.NewProvider(t, "")
	foreign.Rotate()
	server, anyone := rig.SpawnDev(t, trusting(t, p.Issuer))
	c := anyone.Host("own")
	forge := func(method jwt.SigningMethod, key any) string {
		token := jwt.NewWithClaims(method, p.Claims("me", "web", nil))
		token.Header["kid"] = rig.Must(p.Keypair.KeyID())
		return rig.Must(token.SignedString(key))
	}
	publicKey := rig.Must(x509.MarshalPKIXPublicKey(p.Keypair.PublicKey))
	logout := rig.Claims{"events": rig.Claims{"http://schemas.openid.net/event/backchannel-logout": rig.Claims{}}}
	for _, token := range []string{
		p.Sign("me", "web", nil),
		p.Sign("me", "phone", nil),
		p.Sign("me", "", rig.Claims{"aud": []string{"x", "phone"}, "azp": "x"}),
		p.Sign("me", "web", rig.Claims{"email": 7, "nickname": []int{}, "azp": 7, "events": rig.Claims{"own": rig.Claims{}}}),
		p.SignAs("application/AT+JWT", "me", "web", rig.Claims{"typ": "Bearer"}),
		p.SignAs("", "me", "web", rig.Claims{"typ": "ID"}),
	} {
		c.Bearer(token).Get("/owners/me").Want(200)
	}
	// The client is told why, and the log has what was found and what was expected.
	for _, want := range []struct{ token, told, logged string }{
		{p.Sign("me", "other", rig.Claims{"azp": "web"}), "another audience", `found "other", expected "web" "phone"`},
		{p.Sign("me", "web", rig.Claims{"iss": "https://x"}), "another issuer", `found "https://x", expected "` + p.Issuer},
		{foreign.Sign("me", "web", nil), "another issuer", `found "` + foreign.Issuer},
		{foreign.Sign("me", "web", rig.Claims{"iss": p.Issuer}), "no key of the issuer", rig.Must(p.Keypair.KeyID())},
		{c.Host("dev").Token("me", time.Hour), "another issuer", auth.DevIssuer},
		{forge(jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType), "algorithm", `found "none", expected "RS256"`},
		{forge(jwt.SigningMethodHS256, publicKey), "algorithm", `found "HS256"`},
		{"ya29.an-opaque-secret", "not a signed JWT", "expected a JWT"},
		{p.Sign("", "web", nil), "no usable sub", "found none"},
		{p.Sign("me", "web", rig.Claims{"nbf": time.Now().Add(time.Hour).Unix()}), "not valid yet", "nbf"},
		{p.Sign("me", "web", rig.Claims{"exp": 1e9}), "has expired", "2001-09-09T01:46:40Z"},
		{p.SignAs("logout+jwt", "me", "web", nil), "not an ID token or an access token", `"logout+jwt"`},
		{p.SignAs("secevent+jwt", "me", "web", nil), "not an ID token or an access token", `"secevent+jwt"`},
		{p.Sign("me", "web", logout), "not an ID token or an access token", "backchannel-logout"},
		{p.Sign("me", "web", rig.Claims{"typ": "Refresh"}), "not an ID token or an access token", `"Refresh"`},
	} {
		r := c.Bearer(want.token).Get("/owners/me").Want(401).WantText(`missing or invalid JWT"`)
		challenge := r.Header.Get("WWW-Authenticate")
		const start = `Bearer realm="marina", error="invalid_token", error_description="`
		if !strings.HasPrefix(challenge, start) || !strings.Contains(challenge, want.told) {
			t.Errorf("WWW-Authenticate is %s, want %q in it", challenge, want.told)
		}
		server.AwaitLog(t, r.Header.Get("X-Request-Id"), want.logged)
		rig.Equal(t, "the log has the token", strings.Contains(server.Output(), want.token), false)
	}
	c.With("Content-Type", "application/x-www-form-urlencoded").Post("/dev/mint", "sub=me").Want(404)
}

func TestARememberedTokenStillExpires(t *testing.T) {
	anyone := rig.Start(t, rig.Dev(rig.SQLite(t)))
	me := anyone.Bearer(anyone.Token("me", 3*time.Second))
	me.Get("/boats").Want(200)
	time.Sleep(3 * time.Second)
	me.Get("/boats").WantCode(401, "token_expired")
}

func TestAnIssuersFinalSlashIsNeverTrimmed(t *testing.T) {
	p := rig.NewProvider(t, "/")
	trimmed := strings.TrimSuffix(p.Issuer, "/")
	c := rig.Start(t, rig.Dev(trusting(t, p.Issuer))).Host("own")
	c.Bearer(p.Sign("me", "web", nil)).Get("/boats").Want(200)
	c.Bearer(p.Sign("me", "web", rig.Claims{"iss": trimmed})).Get("/boats").Want(401)

	mistaken := &tenant.Tenant{ID: "own", OIDC: &tenant.OIDC{Issuer: trimmed, Audiences: []string{"web"}}}
	_, err := auth.NewVerifier(http.DefaultTransport, "").Verify(t.Context(), mistaken, p.Sign("me", "web", nil))
	if said := fmt.Sprint(err); !strings.Contains(said, `"`+trimmed+`"`) || !strings.Contains(said, `"`+p.Issuer+`"`) {
		t.Errorf("the error does not name both issuers: %v", err)
	}
}

// standIn answers every request from the local provider, so nothing leaves this machine.
type standIn struct{ *rig.Provider }

func (s standIn) RoundTrip(req *http.Request) (*http.Response, error) {
	local := req.Clone(req.Context())
	if req.URL.Host != s.Link.Address {
		local.URL = rig.Must(url.Parse(s.Addr() + mockoidc.IssuerBase + req.URL.Path))
	}
	return http.DefaultTransport.RoundTrip(local)
}

func TestGooglesIssuerWithoutAScheme(t *testing.T) {
	p := rig.NewProvider(t, "")
	p.Issuer = "https://accounts.google.com"
	google := &tenant.Tenant{ID: "g", OIDC: &tenant.OIDC{Issuer: p.Issuer, Audiences: []string{"web"}}}
	verifier := auth.NewVerifier(standIn{p}, "")
	for _, issuer := range []string{p.Issuer, "accounts.google.com"} {
		identity, err := verifier.Verify(t.Context(), google, p.Sign("1234", "web", rig.Claims{"iss": issuer}))
		rig.Equal(t, issuer, []any{identity.Sub, err}, "[1234 <nil>]")
	}
}

func TestForgeriesDoNotFloodTheProviderNorHideARotation(t *testing.T) {
	p, forger := rig.NewProvider(t, ""), rig.NewProvider(t, "")
	forger.Rotate()
	c, began := rig.Start(t, rig.Dev(trusting(t, p.Issuer))).Host("own"), time.Now()
	for i := range 200 {
		if forger.Keypair.Kid = fmt.Sprint("unknown-", i); i%2 == 0 {
			forger.Keypair.Kid = rig.Must(p.Keypair.KeyID())
		}
		c.Bearer(forger.Sign("me", "web", rig.Claims{"iss": p.Issuer})).Get("/boats").Want(401)
	}
	if fetches, allowed := int(p.KeyFetches.Load()), 4+int(time.Since(began)/(2*time.Second)); fetches > allowed {
		t.Errorf("%d fetches of the keys, want at most %d", fetches, allowed)
	}
	p.Rotate()
	c.Bearer(p.Sign("me", "web", nil)).AwaitStatus("/boats", 200)
}

func TestAProviderThatIsDownHurtsOnlyItsTenant(t *testing.T) {
	for name, state := range map[string]rig.LinkState{"refusing": rig.Down, "silent": rig.Silent} {
		t.Run(name, func(t *testing.T) {
			p := rig.NewProvider(t, "")
			p.Link.Set(state)
			anyone := rig.Start(t, rig.Dev(trusting(t, p.Issuer)))
			hurt, other := anyone.Host("own").Bearer(p.Sign("me", "web", nil)), anyone.Host("dev").As("me")
			rig.Equal(t, "statuses", rig.Race(40, func(i int) rig.Response {
				if i%2 == 0 {
					return hurt.Get("/boats").WantHeader("Retry-After", "1")
				}
				return other.Post("/boats", rig.BoatBody())
			}), "map[201:20 503:20]")
			anyone.Host("own").Get("/loads").Want(200)

			p.Link.Set(rig.Up)
			hurt.AwaitStatus("/boats", 200)
			p.Link.Set(rig.Down)
			anyone.Host("own").Bearer(p.Sign("another", "web", nil)).Get("/boats").Want(200) // with the keys in hand
		})
	}
}
