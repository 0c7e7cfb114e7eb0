package browser_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/marina-freight/marina/test/rig"
)

// documentedTenant is the tenant of the manual's section on Keycloak, with the addresses of this one.
func documentedTenant(k *rig.Keycloak) string {
	example := regexp.MustCompile("(?s)## Keycloak\n.*?```yaml\n(.*?)```").FindStringSubmatch(rig.ReadFile("docs/providers.md"))
	return strings.NewReplacer(
		"https://keycloak.example.com/realms/marina", k.Issuer, "http://keycloak.auth:8080/realms/marina", k.Inside,
		"[localhost]", "['*']").Replace(example[1])
}

// inTurn sends each request to the next of some replicas.
func inTurn(t *testing.T, replicas ...rig.Client) rig.Client {
	var turn atomic.Int32
	balancer := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		next := replicas[int(turn.Add(1))%len(replicas)]
		httputil.NewSingleHostReverseProxy(rig.Must(url.Parse(next.Address))).ServeHTTP(w, req)
	}))
	t.Cleanup(balancer.Close)
	return rig.NewClient(t, balancer.URL)
}

func (b *browser) signInAtKeycloak(name string) {
	b.click("#sign-in")
	b.keys("#username", name)
	b.keys("#password", rig.Password+kb.Enter)
}

func TestKeycloak(t *testing.T) {
	k := rig.StartKeycloak(t)
	k.Admin("PUT", "", `{"accessTokenLifespan":30}`)
	t.Setenv("KEYCLOAK_SECRET", k.Secret("marina"))
	storage := rig.WithTenants(t, rig.SQLite(t), documentedTenant(k))
	logs, first := rig.SpawnDev(t, storage)
	anyone := inTurn(t, first, rig.Start(t, rig.Dev(storage)))
	k.Admin("PUT", k.Client("marina"), `{"rootUrl":%q,"directAccessGrantsEnabled":true}`, anyone.Address)
	as := func(t *testing.T, client, user string) rig.Client { return anyone.In(t).Bearer(k.Token(client, user)) }

	k.AddUser("colleague", "marina", []string{"dispatcher"})
	dispatcher := k.AddUser("dispatcher", "marina", []string{"dispatcher"})
	k.AddUser("viewer", "marina", []string{"viewer"})
	k.AddUser("stranger", "marina", nil)
	boat := as(t, "marina", "colleague").NewBoat()
	sessionsOf := func(user string) int { return len(k.Admin("GET", user+"/sessions", "").Texts("id")) }

	t.Run("a dispatcher changes a colleague's boat two minutes later, and signs out", func(t *testing.T) {
		load := as(t, "marina", "colleague").NewLoad()
		b := open(t, anyone.Address)
		b.signInAtKeycloak("dispatcher")
		b.see("#role", "dispatcher")
		b.see("#loads tbody", "Rope")
		b.eval("window.sameDocument = 'yes'")
		time.Sleep(2 * time.Minute)
		b.click("tbody input")
		b.click("#boats .name")
		b.click("#put-aboard")
		b.see("#loads tbody", "Aboard")
		rig.Equal(t, "the page stayed", b.eval("window.sameDocument"), "yes")
		rig.Equal(t, "the carrier", as(t, "marina", "viewer").Get("/loads/"+load).Text("carrier", "id"), boat)

		rig.Equal(t, "sessions at Keycloak", sessionsOf(dispatcher), 1)
		b.click("#sign-out")
		b.see("h1", "Welcome aboard")
		rig.Equal(t, "sessions after signing out", sessionsOf(dispatcher), 0)
		b.signInAtKeycloak("viewer")
		b.see("#role", "viewer")
	})

	t.Run("a service account makes the same change", func(t *testing.T) {
		robot := as(t, "marina-integration", "")
		robot.Put(rig.Aboard(boat, robot.NewLoad()), "").Want(204)
		robot.Patch("/boats/"+boat, `{"length":30}`).Want(200)
		as(t, "marina", "viewer").Patch("/boats/"+boat, `{"length":31}`).WantCode(403, "role_missing")
		as(t, "marina", "stranger").Get("/boats").WantCode(403, "role_missing")
	})

	t.Run("someone with no role is told so, and someone else can sign in", func(t *testing.T) {
		b := open(t, anyone.Address)
		b.signInAtKeycloak("stranger")
		b.see(".notice", "needs the role viewer")
		b.click("#sign-in")
		b.click("#reset-login")
		b.keys("#username", "viewer")
		b.keys("#password", rig.Password+kb.Enter)
		b.see("#role", "viewer")
	})

	t.Run("a session that Keycloak ends says so", func(t *testing.T) {
		b := open(t, anyone.Address)
		b.signInAtKeycloak("dispatcher")
		b.see("#role", "dispatcher")
		k.Admin("POST", dispatcher+"/logout", "")
		time.Sleep(25 * time.Second)
		b.see(".notice", "Your session has ended")
	})

	t.Run("someone in 200 groups signs in and out", func(t *testing.T) {
		groups := rig.Many(200, func() string { return "Dock Crew " + rig.Name() })
		for _, group := range groups {
			k.Admin("POST", "/groups", `{"name":%q}`, group)
		}
		k.Admin("POST", k.Client("marina")+"/protocol-mappers/models", `{"name":"groups","protocol":"openid-connect",
			"protocolMapper":"oidc-group-membership-mapper",
			"config":{"claim.name":"groups","full.path":"true","id.token.claim":"true","access.token.claim":"true"}}`)
		user := k.AddUser("joiner", "marina", []string{"viewer"}, groups...)
		b := open(t, anyone.Address)
		b.signInAtKeycloak("joiner")
		b.see("#boats ul", "Sloop")
		rig.Equal(t, "the token outgrows a cookie", len(b.eval("document.querySelector('#token').value")) > 4096, true)
		b.chromium().do(chromedp.Reload())
		b.click("#sign-out")
		b.see("h1", "Welcome aboard")
		rig.Equal(t, "sessions after signing out", sessionsOf(user), 0)
	})

	t.Run("a lightweight token is refused, and the log says why", func(t *testing.T) {
		k.Admin("PUT", k.Client("marina-integration"), `{"attributes":{"client.use.lightweight.access.token.enabled":"true"}}`)
		first.In(t).Bearer(k.Token("marina-integration", "")).Get("/boats").Want(401)
		logs.AwaitLog(t, `"refusal":`, "found none")
	})

	t.Run("two tenants of one realm", func(t *testing.T) { testTwoTenantsOfOneRealm(t, k) })
	t.Run("two organizations", func(t *testing.T) { testTwoOrganizations(t, k) })
}

// testTwoTenantsOfOneRealm uses clients with Keycloak's defaults.
func testTwoTenantsOfOneRealm(t *testing.T, k *rig.Keycloak) {
	logoutTokens := make(chan string, 1)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) {
		logoutTokens <- req.PostFormValue("logout_token")
	}))
	t.Cleanup(receiver.Close)
	tenants := "tenants:"
	for _, id := range []string{"north", "south"} {
		k.Admin("POST", "/clients", `{"clientId":%q,"directAccessGrantsEnabled":true,"protocolMappers":[{"name":"own",
			"protocol":"openid-connect","protocolMapper":"oidc-audience-mapper",
			"config":{"included.client.audience":%[1]q,"access.token.claim":"true"}}]}`, id)
		tenants += fmt.Sprintf("\n- {id: %s, hosts: [%[1]s], oidc: {issuer: %q, discovery_url: %q, client_id: %[1]s}}",
			id, k.Issuer, k.Inside)
	}
	k.Admin("PUT", k.Client("north"), `{"attributes":{"backchannel.logout.url":%q}}`, receiver.URL)
	k.Admin("POST", k.Client("south")+"/roles", `{"name":"any"}`)
	user := k.AddUser("traveller", "south", []string{"any"})
	anyone := rig.Start(t, rig.Dev(rig.WithTenants(t, rig.SQLite(t), tenants)))
	refused := func(host, token, reason string) {
		t.Helper()
		challenge := anyone.Host(host).Bearer(token).Get("/boats").Want(401).Header.Get("WWW-Authenticate")
		rig.Equal(t, challenge+" has "+reason, strings.Contains(challenge, reason), true)
	}

	token := k.Token("north", "traveller")
	rig.Equal(t, "south is in its audience", strings.Contains(fmt.Sprint(rig.ClaimsOf(token)["aud"]), "south"), true)
	anyone.Host("north").Bearer(token).Get("/boats").Want(200)
	refused("south", token, "a client that this tenant does not accept")

	k.Admin("POST", user+"/logout", "")
	refused("north", <-logoutTokens, "not an ID token or an access token")
}
