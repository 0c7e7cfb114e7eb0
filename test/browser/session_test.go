package browser_test

import (
	"cmp"
	"fmt"
	"html"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/oauth2-proxy/mockoidc"

	"github.com/marina-freight/marina/test/rig"
)

// realm makes the mock grant as Keycloak does: with roles only in the access
// token, and a refresh token whose second use ends the session.
type realm struct {
	*rig.Provider

	mu      sync.Mutex
	life    time.Duration
	both    rig.Claims
	role    string
	grants  int
	refresh string
	// failWith, unless zero, is the status of every answer.
	failWith int
	// failCode, unless empty, is the error of those answers.
	failCode string
	// inAccess has claims of the access token alone.
	inAccess rig.Claims
	// asked counts the refresh tokens that it was sent.
	asked int
	// opaque leaves the ID token out of a renewal, and makes its access token no JWT.
	opaque bool
}

const withRoles = ", access: staff, roles: {claim: roles, dispatcher: [dispatch]}"

func newRealm(t *testing.T, life time.Duration) *realm {
	r := &realm{Provider: rig.NewProvider(t, ""), life: life, role: "dispatch", both: rig.Claims{}}
	r.Grant = r.grant
	return r
}

func (r *realm) change(change func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change()
}

func (r *realm) grant(form url.Values, answer rig.Claims) int {
	r.mu.Lock()
	defer r.mu.Unlock()
	claims := rig.Claims{"exp": time.Now().Add(r.life).Unix(), "preferred_username": "skipper", "jti": rig.Name()}
	maps.Copy(claims, r.both)
	signedIn, _ := answer["id_token"].(string)
	clear(answer)
	sent := form.Get("refresh_token")
	if sent != "" {
		r.asked++
	}
	switch {
	case form.Get("client_secret") == "":
		return http.StatusUnauthorized // The client goes on to try this way.
	case r.failWith != 0:
		answer["error"] = cmp.Or(r.failCode, "cannot use "+sent)
		return r.failWith
	case sent == "":
		claims["nonce"] = rig.ClaimsOf(signedIn)["nonce"]
	case sent != r.refresh:
		r.refresh = ""
		answer["error"], answer["error_description"] = "invalid_grant", "not "+sent
		return http.StatusBadRequest
	}
	r.grants++
	r.refresh = "refresh-secret-" + rig.Name()
	answer["id_token"], answer["refresh_token"] = r.Sign("7", r.ClientID, claims), r.refresh
	claims["roles"] = []string{r.role}
	maps.Copy(claims, r.inAccess)
	answer["access_token"] = r.Sign("7", r.ClientID, claims)
	if r.opaque && sent != "" {
		delete(answer, "id_token")
		answer["access_token"] = "opaque"
	}
	return http.StatusOK
}

// signedIn returns a client that has a session's cookie.
func signedIn(t *testing.T, c rig.Client) rig.Client {
	t.Helper()
	cookie, callback := begin(t, c)
	return c.With("Cookie", cookies(c.With("Cookie", cookie).Get(callback).Want(303)))
}

func tokenOn(page rig.Response) string {
	return html.UnescapeString(string(regexp.MustCompile(`id="token" readonly value="(.*?)"`).FindSubmatch(page.Body)[1]))
}

func TestASessionIsRenewedOnceOnAnyReplica(t *testing.T) {
	r := newRealm(t, 4*time.Second)
	storage := withSettings(t, r.Provider, withRoles, "")
	logs, first := rig.SpawnDev(t, storage, "MARINA_LOG_LEVEL=debug")
	browser := signedIn(t, first.Host("marina.test"))
	replicas := []rig.Client{browser, browser}
	replicas[1].Address = rig.Start(t, rig.Dev(storage)).Address
	expired := tokenOn(browser.Get("/").WantText(`title="Role">dispatcher`))
	r.change(func() { r.life = time.Hour })
	time.Sleep(4 * time.Second)
	browser.Bearer(expired).Get("/boats").WantCode(401, "token_expired")

	for _, status := range []int{503, 404} {
		r.change(func() { r.failWith = status })
		browser.Post("/session", "").Want(503)
		browser.Get("/").WantText("cannot be checked just now").WantHeader("Set-Cookie", "")
	}
	r.change(func() { r.failWith = 0 })

	rig.Equal(t, "tabs that ask together", rig.Race(8, func(i int) rig.Response {
		answer := replicas[i%2].Post("/session", "").WantHeader("Cache-Control", "no-store").
			WantJSON(`{"sub":"7","role":"dispatcher","token":"<string>","expiry":"<string>","renew_in":"<number>"}`)
		return replicas[i%2].Bearer(answer.Text("token")).Post("/loads", rig.LoadBody)
	}), "map[201:8]")
	r.change(func() { rig.Equal(t, "grants, and uses of a refresh token", []int{r.grants, r.asked}, "[2 5]") })

	logs.AwaitLog(t, "answered 503 when asked for a token")
	stored := rig.Must(rig.Output(storage.Data, rig.Need(t, "cat"), "owners.db", "owners.db-wal"))
	page := string(browser.Get("/").Body)
	for place, text := range map[string]string{"the log": logs.Output(), "the page": page, "the store": stored} {
		rig.Equal(t, place+" has a refresh token", strings.Contains(text, "refresh-secret"), false)
	}
	rig.Equal(t, "the store has a token", strings.Contains(stored, expired[len(expired)-40:]), false)
}

func TestASessionThatCannotBeRenewedLastsAsLongAsItsToken(t *testing.T) {
	r := newRealm(t, 15*time.Second)
	r.opaque = true
	browser := signedIn(t, rig.Start(t, rig.Dev(withProvider(t, r.Provider))))
	first := browser.Post("/session", "").Text("token")
	time.Sleep(10 * time.Second)
	for range 2 {
		rig.Equal(t, "the token", browser.Post("/session", "").Want(200).Text("token"), first)
	}
	r.change(func() { rig.Equal(t, "uses of a refresh token", r.asked, 1) })
}

func TestAnEndedSessionSaysSo(t *testing.T) {
	for name, end := range map[string]func(*realm){
		"the provider ends it": func(r *realm) { r.refresh = "" },
		"the role is gone":     func(r *realm) { r.role = "other" },
	} {
		t.Run(name, func(t *testing.T) {
			r := newRealm(t, 3*time.Second)
			logs, anyone := rig.SpawnDev(t, withSettings(t, r.Provider, withRoles, ""))
			browser := signedIn(t, anyone)
			r.change(func() { end(r) })
			time.Sleep(3 * time.Second)
			browser.Post("/session", "").Want(401)
			rig.Equal(t, "cookies", cookies(browser.Get("/").WantText("Your session has ended.", "Sign in")), "marina_session=")
			logs.AwaitLog(t, "a session has ended")
			rig.Equal(t, "the log has a refresh token", strings.Contains(logs.Output(), "refresh-secret"), false)
		})
	}
}

func TestThePageRenewsItsTokenUnseen(t *testing.T) {
	r := newRealm(t, 5*time.Second)
	anyone := rig.Start(t, rig.Dev(withSettings(t, r.Provider, withRoles, "")))
	anyone.Bearer(r.Sign("colleague", r.ClientID, rig.Claims{"roles": "dispatch"})).NewBoat()
	b := open(t, anyone.Address)
	b.click("#sign-in")
	b.see("#boats", "All boats")
	first := b.eval("window.sameDocument = document.querySelector('#token').value")
	time.Sleep(6 * time.Second)
	anyone.Bearer(first).Get("/boats").Want(401)
	b.click("#new-load")
	b.press("Rope\t\t3\t\tOslo\r")
	b.see("#notice", "Added: Rope")
	rig.Equal(t, "the page was not loaded again", b.eval("window.sameDocument"), first)
	curl := b.eval("document.querySelector('#curl').value")
	rig.Equal(t, "the curl line has the first token", strings.Contains(curl, first), false)

	b.fill("[name=q]", "rope")
	b.until("location.search", "?q=rope")
	b.click("tbody input")
	b.see("#selected", "1 selected")
	place := b.eval("location")
	r.change(func() { r.refresh = "" })
	b.see(".notice", "Your session has ended")
	b.look("session-ended")
	b.click("#sign-in")
	b.see("#selected", "1 selected")
	rig.Equal(t, "the place after signing in again", b.eval("location"), place)
	b.until(element("[name=q]")+".value", "rope")
}

func TestSigningOutEndsBothSessions(t *testing.T) {
	for name, groups := range map[string]int{"a small token": 0, "a token that outgrows a cookie and a URL": 300} {
		t.Run(name, func(t *testing.T) {
			requests := make(chan *http.Request, 1)
			signOut := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
				rig.Check(req.ParseForm())
				requests <- req
				http.Redirect(w, req, req.Form.Get("post_logout_redirect_uri"), http.StatusSeeOther)
			}))
			t.Cleanup(signOut.Close)
			r := newRealm(t, time.Hour)
			r.Discovered = rig.Claims{"end_session_endpoint": signOut.URL + "/logout?realm=a"}
			r.both["groups"] = rig.Many(groups, func() string { return "/north/" + rig.Name() })
			b := open(t, rig.Start(t, rig.Dev(withSettings(t, r.Provider, withRoles, ""))).Address)
			b.click("#sign-in")
			b.see("#boats", "No boats yet")
			b.click("#sign-out")
			b.see("h1", "Welcome aboard")
			req := <-requests
			rig.Equal(t, "the request", []any{
				req.Method == "POST", req.Form.Get("realm"), req.Form.Get("client_id"),
				rig.ClaimsOf(req.Form.Get("id_token_hint"))["sub"],
			}, []any{groups > 0, "a", r.ClientID, 7})
		})
	}
}

func TestAfterASignOutTheCookieIsDeadAndTheProviderMustAsk(t *testing.T) {
	r := newRealm(t, time.Hour)
	anyone := rig.Start(t, rig.Dev(withSettings(t, r.Provider, "", ", scopes: [groups, email]")))
	asked := func(c rig.Client) url.Values {
		return rig.Must(url.Parse(c.Get("/login").Header.Get("Location"))).Query()
	}
	rig.Equal(t, "at first", []string{asked(anyone).Get("prompt"), asked(anyone).Get("scope")}, "[ openid profile email groups]")
	browser := signedIn(t, anyone)
	signedOut := browser.Post("/logout", "").Want(303).WantHeader("Location", "/")
	after := cookies(signedOut)
	rig.Equal(t, "it outlasts the browser", strings.Contains(fmt.Sprint(signedOut.Header), "ask=1; Path=/; Max-Age="), true)
	browser.Post("/session", "").Want(401)
	rig.Equal(t, "the prompt", asked(anyone.With("Cookie", after)).Get("prompt"), "login")
}

func TestARefusedSignInIsLogged(t *testing.T) {
	r := newRealm(t, time.Hour)
	r.role = "other"
	for _, c := range []struct{ tenant, oidc, shown, logged string }{
		{withRoles, "", "needs the role viewer", `in roles, expected "dispatch"`},
		{"", ", required_claims: {hd: example.com}", "lacks a claim", `found none in hd, expected "example.com"`},
	} {
		logs, anyone := rig.SpawnDev(t, withSettings(t, r.Provider, c.tenant, c.oidc))
		cookie, callback := begin(t, anyone)
		refused := anyone.With("Cookie", cookie).Get(callback).Want(400).WantText("You were not signed in.", c.shown)
		logs.AwaitLog(t, "a sign-in was refused", c.logged)
		rig.Equal(t, "the next sign-in asks who it is", strings.Contains(cookies(refused), "marina_ask=1"), true)
	}
	// A claim that only the access token has is enough, as it is for the API.
	anyone := rig.Start(t, rig.Dev(withSettings(t, r.Provider, "", ", required_claims: {roles: other}")))
	signedIn(t, anyone).Post("/session", "").Want(200)
}

func TestAProviderThatIsReachedFromInside(t *testing.T) {
	// Nothing listens at the public address.
	public := "http://" + rig.FreeAddress() + mockoidc.IssuerBase
	for name, gives := range map[string][]string{
		"its public addresses": {"issuer", "authorization_endpoint", "token_endpoint", "jwks_uri"},
		"some of each":         {"issuer", "authorization_endpoint"},
		"its inner addresses":  {},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRealm(t, time.Hour)
			inside := r.Issuer
			r.Issuer, r.Discovered = public, rig.Claims{}
			for key, path := range map[string]string{
				"issuer": "", "authorization_endpoint": "/authorize",
				"token_endpoint": "/token", "jwks_uri": "/.well-known/jwks.json",
			} {
				r.Discovered[key] = inside + path
				if slices.Contains(gives, key) {
					r.Discovered[key] = public + path
				}
			}
			address := fmt.Sprintf(", discovery_url: %q", inside+"/.well-known/openid-configuration")
			anyone := rig.Start(t, rig.Dev(withSettings(t, r.Provider, "", address)))
			anyone.Bearer(r.Sign("7", r.ClientID, nil)).Get("/boats").Want(200)
			anyone.Bearer(r.Sign("7", r.ClientID, rig.Claims{"iss": inside})).Get("/boats").Want(401)

			login := anyone.Get("/login").Want(303)
			request, isPublic := strings.CutPrefix(login.Header.Get("Location"), public)
			rig.Equal(t, "the browser goes to the public address", isPublic, true)
			back := rig.NewClient(t, inside).Get(request).Want(302).Header.Get("Location")
			anyone.With("Cookie", cookies(login)).Get(back).Want(303)
		})
	}
	p := rig.NewProvider(t, "")
	inside := p.Issuer
	p.Issuer, p.Discovered = public, rig.Claims{"issuer": "https://another.example"}
	logs, anyone := rig.SpawnDev(t, withSettings(t, p, "", fmt.Sprintf(", discovery_url: %q", inside)))
	anyone.Bearer(p.Sign("7", p.ClientID, nil)).Get("/boats").Want(503)
	logs.AwaitLog(t, `it calls itself "https://another.example"`, public)
}
