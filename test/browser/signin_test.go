package browser_test

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/oauth2-proxy/mockoidc"

	"github.com/marina-freight/marina/test/rig"
)

func withProvider(t *testing.T, p *rig.Provider) rig.Storage { return withSettings(t, p, "", "") }

// withSettings adds keys to the tenant and to its oidc, each after a comma.
func withSettings(t *testing.T, p *rig.Provider, tenant, oidc string) rig.Storage {
	t.Setenv("TEST_CLIENT_SECRET", p.ClientSecret)
	return rig.WithTenants(t, rig.SQLite(t), fmt.Sprintf(
		"tenants: [{id: a, hosts: ['*'], oidc: {issuer: %q, client_id: %q, client_secret_env: TEST_CLIENT_SECRET%s}%s}]",
		p.Issuer, p.ClientID, oidc, tenant))
}

func cookies(r rig.Response) string {
	var pairs []string
	for _, cookie := range (&http.Response{Header: r.Header}).Cookies() {
		if !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode {
			panic("an unguarded cookie: " + cookie.String())
		}
		pairs = append(pairs, cookie.Name+"="+cookie.Value)
	}
	return strings.Join(pairs, "; ")
}

// begin goes to the provider, with parameters changed on the way, and returns
// the browser's cookies and the path that it is sent back to.
func begin(t *testing.T, c rig.Client, changes ...string) (cookie, callback string) {
	login := c.Get("/login").Want(303)
	target := rig.Must(url.Parse(login.Header.Get("Location")))
	asked := target.Query()
	rig.Equal(t, "PKCE, state and nonce",
		[]any{asked.Get("code_challenge_method"), asked.Has("state"), asked.Has("nonce")}, "[S256 true true]")
	for i := 0; i < len(changes); i += 2 {
		asked.Set(changes[i], changes[i+1])
	}
	target.RawQuery = asked.Encode()
	back := rig.NewClient(t, "http://"+target.Host).Get(target.RequestURI()).Want(302).Header.Get("Location")
	return cookies(login), rig.Must(url.Parse(back)).RequestURI()
}

func TestSignInBeginsOnOneReplicaAndEndsOnAnother(t *testing.T) {
	p := rig.NewProvider(t, "")
	dev := rig.Dev(withProvider(t, p))
	first, second := rig.Start(t, dev).Host("marina.test"), rig.Start(t, dev).Host("marina.test")
	p.QueueUser(&mockoidc.MockUser{Subject: "auth0|<1>", Email: "skipper@example.com", PreferredUsername: "skipper"})
	cookie, callback := begin(t, first)
	session := cookies(second.With("Cookie", cookie).Get(callback).Want(303).WantHeader("Location", "/"))
	rig.Equal(t, "owners", first.Get("/owners").Texts("owners", "sub"), "[auth0|<1>]")

	home := first.With("Cookie", session).Get("/").
		WantText("Signed in as skipper", "auth0|&lt;1&gt;").WantHeader("Cache-Control", "no-store")
	token := html.UnescapeString(string(regexp.MustCompile(`id="token" readonly value="(.*?)"`).FindSubmatch(home.Body)[1]))
	second.Bearer(token).Get("/owners/me").WantText("skipper@example.com")
	second.With("Cookie", session).Get("/owners/me").Want(401)
}

func TestAFailedSignInSaysWhy(t *testing.T) {
	p := rig.NewProvider(t, "")
	c := rig.Start(t, rig.Dev(withProvider(t, p)))
	fails := func(cookie, callback string, status int, why string) {
		t.Helper()
		r := c.With("Cookie", cookie).Get(callback).Want(status).WantText("You were not signed in.", why)
		if strings.Contains(cookies(r), "marina_session") || strings.Contains(string(r.Body), "wrong-secret") {
			t.Error(r)
		}
	}
	cookie, callback := begin(t, c)
	another, _ := begin(t, c)
	fails("", callback, 400, "not begun in this browser")
	fails(another, callback, 400, "not begun in this browser")
	fails(cookie, callback+"&error=access_denied&error_description=<b>No", 400, "The identity provider said: &lt;b&gt;No")

	cookie, callback = begin(t, c, "nonce", "another")
	fails(cookie, callback, 400, "belongs to another sign-in")
	cookie, callback = begin(t, c, "code_challenge", strings.Repeat("A", 43))
	fails(cookie, callback, 400, "would not give a token: invalid_grant")

	cookie, callback = begin(t, c)
	t.Setenv("TEST_CLIENT_SECRET", "wrong-secret")
	fails(cookie, callback, 400, "would not give a token: invalid_client")
	p.Link.Set(rig.Down)
	fails(cookie, callback, 503, "cannot be reached")
	rig.Equal(t, "owners", c.Get("/owners").Text("total"), 0)
}
