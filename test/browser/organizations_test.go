package browser_test

import (
	"fmt"
	"net/url"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/marina-freight/marina/test/rig"
)

// testTwoOrganizations takes the steps and the template of the manual's section on them.
func testTwoOrganizations(t *testing.T, k *rig.Keycloak) {
	k.Admin("PUT", "", `{"organizationsEnabled":true,"accessTokenLifespan":300}`)
	k.Admin("POST", "/clients", `{"clientId":"docks","directAccessGrantsEnabled":true,"protocolMappers":[
		{"name":"audience","protocol":"openid-connect","protocolMapper":"oidc-audience-mapper",
			"config":{"included.client.audience":"docks","access.token.claim":"true"}},
		{"name":"groups","protocol":"openid-connect","protocolMapper":"oidc-group-membership-mapper",
			"config":{"claim.name":"groups","full.path":"true","id.token.claim":"true","access.token.claim":"true"}}]}`)
	t.Setenv("KEYCLOAK_SECRET", k.Secret("docks"))
	manual := rig.ReadFile("docs/providers.md")
	example := regexp.MustCompile("(?s)### Organizations\n.*?```yaml\n(.*?)```").FindStringSubmatch(manual)
	template := strings.NewReplacer(
		"issuer: https://keycloak.example.com/realms/marina", "issuer: "+k.Issuer+"\n    discovery_url: "+k.Inside,
		"{id}.example.com", "{id}.localhost").Replace(example[1])
	anyone := rig.Start(t, rig.Dev(rig.WithTenants(t, rig.SQLite(t), "operator: {host: admin.test}\n"+template)))
	_, port, _ := strings.Cut(strings.TrimPrefix(anyone.Address, "http://"), ":")
	addressOf := func(id string) string { return "http://" + id + ".localhost:" + port }

	organizations := map[string]string{}
	for _, id := range []string{"north", "south", "east"} {
		anyone.Operator().Put("/tenants/"+id, "{}").Want(201)
		created := func(r rig.Response) string { return "/" + path.Base(r.Header.Get("Location")) }
		organizations[id] = "/organizations" + created(k.Admin("POST", "/organizations",
			`{"name":%q,"alias":%[1]q,"domains":[{"name":"%[1]s.example.com"}],"attributes":{"port":["Oslo"]}}`, id))
		k.Admin("POST", "/groups"+created(k.Admin("POST", "/groups", `{"name":%q}`, id))+"/children", `{"name":"admins"}`)
	}
	k.Admin("PUT", k.Client("docks"), `{"redirectUris":["%s/callback","%s/callback"]}`, addressOf("north"), addressOf("south"))
	// A group of east, which they have left, remains.
	user := k.AddUser("harbourmaster", "docks", nil, "/north/admins", "/east/admins")
	for _, id := range []string{"north", "south"} {
		k.Admin("POST", organizations[id]+"/members", "%q", strings.TrimPrefix(user, "/users/"))
	}

	wantApart := func(shape string) {
		token := k.TokenFor("docks", "harbourmaster", url.Values{"scope": {"openid organization:*"}})
		claim := rig.ClaimsOf(token)["organization"]
		t.Logf("the claim is %v", claim)
		rig.Equal(t, "the claim's shape", fmt.Sprintf("%T", claim), shape)
		anyone.Host("north.localhost").Bearer(token).Get("/webhooks").Want(200)
		anyone.Host("south.localhost").Bearer(token).Get("/loads").WantCode(403, "role_missing")
		anyone.Host("east.localhost").Bearer(token).Get("/loads").Want(401)
		anyone.Host("admin.test").Bearer(token).Get("/tenants").Want(401)
	}
	wantApart("[]interface {}")

	signIn := func(id string) *browser {
		b := open(t, addressOf(id))
		b.click("#sign-in")
		b.keys("#username", "harbourmaster"+kb.Enter)
		b.keys("#password", rig.Password+kb.Enter)
		return b
	}
	signIn("north").see("#role", "admin")
	signIn("south").see(".notice", "needs the role viewer")

	scopes := k.Admin("GET", "/client-scopes", "")
	for i, name := range scopes.Texts("name") {
		if name != "organization" {
			continue
		}
		mappers := "/client-scopes/" + scopes.Texts("id")[i] + "/protocol-mappers/models"
		k.Admin("PUT", mappers+"/"+k.Admin("GET", mappers, "").ID(), `{"id":%q,"name":"organization","protocol":"openid-connect",
			"protocolMapper":"oidc-organization-membership-mapper","config":{"claim.name":"organization","multivalued":"true",
			"jsonType.label":"JSON","addOrganizationAttributes":"true","id.token.claim":"true","access.token.claim":"true"}}`,
			k.Admin("GET", mappers, "").ID())
	}
	wantApart("map[string]interface {}")
}
