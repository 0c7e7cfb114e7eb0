package browser_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// The mock answers here as each provider's documentation says that it would.

func TestARefusalToRenewEndsTheSessionAndAnOutageDoesNot(t *testing.T) {
	cases := []struct {
		status int
		code   string
		want   int
	}{
		{403, "mfa_required", 401}, {403, "access_denied", 401}, {400, "interaction_required", 401}, {401, "invalid_client", 401},
		{429, "too_many_requests", 503}, {400, "temporarily_unavailable", 503}, {500, "internal", 503}, {403, "", 503},
	}
	r := newRealm(t, 3*time.Second)
	anyone := rig.Start(t, rig.Dev(withProvider(t, r.Provider)))
	var browsers []rig.Client
	for range cases {
		browsers = append(browsers, signedIn(t, anyone))
	}
	time.Sleep(3 * time.Second)
	for i, c := range cases {
		r.change(func() { r.failWith, r.failCode = c.status, c.code })
		rig.Equal(t, fmt.Sprint(c.status, " ", c.code), browsers[i].Post("/session", "").Status, c.want)
	}
	r.change(func() { r.failWith, r.failCode = 429, "too_many_requests" })
	cookie, callback := begin(t, anyone)
	anyone.With("Cookie", cookie).Get(callback).Want(503)
}

func TestOktasTwoTokensAreOnePerson(t *testing.T) {
	r := newRealm(t, time.Hour)
	r.inAccess = rig.Claims{"sub": "skipper@example.com", "uid": "7"}
	logs, anyone := rig.SpawnDev(t, withSettings(t, r.Provider, ", roles: {claim: roles, dispatcher: [dispatch]}", ""))
	signedIn(t, anyone)
	logs.AwaitLog(t, "name different people", "oidc.subject_claim", "skipper@example.com")

	anyone = rig.Start(t, rig.Dev(withSettings(t, r.Provider, withRoles, ", subject_claim: [uid, sub]")))
	session := signedIn(t, anyone).Post("/session", "").WantText(`"sub":"7","role":"dispatcher"`)
	me := anyone.Bearer(session.Text("token"))
	me.Get("/owners/me").Want(200)
	rig.Equal(t, "the owners", me.Get("/owners").Texts("owners", "sub"), "[7]")
}

func TestSigningOutOfCognito(t *testing.T) {
	const domain = "https://dock.auth.eu-north-1.amazoncognito.com"
	r := newRealm(t, time.Hour)
	inside := r.Issuer
	r.Issuer = "https://cognito-idp.eu-north-1.amazonaws.com/eu-north-1_a1B2"
	r.Discovered = rig.Claims{"authorization_endpoint": domain + "/oauth2/authorize"}
	anyone := rig.Start(t, rig.Dev(withSettings(t, r.Provider, "", fmt.Sprintf(", discovery_url: %q", inside))))
	login := anyone.Get("/login").Want(303)
	request := strings.TrimPrefix(login.Header.Get("Location"), domain+"/oauth2")
	back := rig.NewClient(t, inside).Get(request).Want(302).Header.Get("Location")
	browser := anyone.With("Cookie", cookies(anyone.With("Cookie", cookies(login)).Get(back).Want(303)))
	browser.Post("/logout", "").Want(303).WantHeader("Location",
		domain+"/logout?client_id="+url.QueryEscape(r.ClientID)+"&logout_uri="+url.QueryEscape(anyone.Address+"/callback"))
}
