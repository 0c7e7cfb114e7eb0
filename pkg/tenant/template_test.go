package tenant

import (
	"fmt"
	"strings"
	"testing"

	"github.com/marina-freight/marina/pkg/fault"
)

const withOperator = `
operator:
  host: Admin.Example.com
  oidc: {issuer: "https://login.example.com/", client_id: ops}
  roles: {claim: roles, admin: [platform]}
tenant_template:
  hosts: ["{id}.example.com"]
  public_url: "https://{host}"
  quotas: {boats: 5, loads: 50}
  oidc:
    issuer: https://login.example.com/
    discovery_url: http://inside/
    client_id: docks
    client_secret_env: DOCKS_SECRET
    required_claims: {organization: "{id}"}
  roles: {claim: groups, admin: ["/{id}/admins"]}
`

func operatorOf(t *testing.T, file string) *Operator {
	t.Helper()
	tenants, err := parse([]byte(file), rules)
	if err != nil {
		t.Fatal(err)
	}
	return tenants.operator
}

func TestSettingsAreLaidOverTheTemplate(t *testing.T) {
	operator := operatorOf(t, withOperator)
	for own, want := range map[string]string{
		`{}`: "[north.example.com] https://north.example.com true {5 50} [{organization [north]}] [docks]",

		`{"hosts":["A.test","a.test.","{id}.test"],"access":"members","quotas":{"boats":null,"loads":7}}`: "" +
			"[a.test north.test] https://a.test false {0 7} [{organization [north]}] [docks]",

		`{"oidc":{"required_claims":null,"clients":["robot"]},"public_url":null}`: "[north.example.com]  true {5 50} [] [robot]",
	} {
		north, err := operator.FromTemplate("north", own)
		if err != nil {
			t.Fatalf("%s: %v", own, err)
		}
		got := fmt.Sprintln(north.Hosts, north.PublicURL, north.StaffOnly, north.Quotas,
			north.OIDC.RequiredClaims, north.OIDC.Clients)
		if strings.TrimSpace(got) != want {
			t.Errorf("%s:\n got %swant %s", own, got, want)
		}
	}
}

func TestTheTemplatesSecretGoesOnlyToItsOwnProvider(t *testing.T) {
	operator := operatorOf(t, withOperator)
	for own, want := range map[string]string{
		`{}`: "DOCKS_SECRET http://inside",
		`{"oidc":{"issuer":"https://login.example.com/"}}`: "DOCKS_SECRET http://inside",
		`{"oidc":{"issuer":"https://other.example.com/"}}`: " ",
		`{"oidc":{"discovery_url":"http://mine/"}}`:        " http://mine",
		`{"oidc":{"client_id":"mine"}}`:                    " http://inside",
	} {
		north, err := operator.FromTemplate("north", own)
		if got := north.OIDC.secretEnv + " " + north.OIDC.DiscoveryURL; got != want || err != nil {
			t.Errorf("%s: got %q and %v, want %q", own, got, err, want)
		}
		if strings.Contains(north.Settings(), "secret") {
			t.Errorf("%s shows %s", own, north.Settings())
		}
	}
}

func TestABadBodyNamesItsKey(t *testing.T) {
	operator := operatorOf(t, withOperator)
	for own, key := range map[string]string{
		`{"hosts":["https://a.test"]}`:                     "hosts[0]",
		`{"hosts":["a.test","*"]}`:                         "hosts[1]",
		`{"hosts":["` + strings.Repeat("a.", 127) + `a"]}`: "hosts[0]",
		`{"hosts":[]}`:                                     "hosts",
		`{"hosts":null}`:                                   "hosts",
		`{"profile":"operator"}`:                           "profile",
		`{"quotas":{"boats":-1}}`:                          "quotas.boats",
		`{"quotas":{"ships":1}}`:                           "quotas.ships",
		`{"time_zone":"Mars/Olympus"}`:                     "time_zone",
		`{"oidc":{"client_secret_env":"HOME"}}`:            "oidc.client_secret_env",
		`{"oidc":{"client_secret_file":"/etc/passwd"}}`:    "oidc.client_secret_file",
		`{"oidc":{"client_id":"ops"}}`:                     "oidc",
		`{"oidc":{"audiences":["ops"]}}`:                   "oidc",
		`{"roles":null}`:                                   "roles",
	} {
		_, err := operator.FromTemplate("north", own)
		if err == nil || fault.From(err).Fields[key] == "" {
			t.Errorf("%s: got %#v, want a problem with %s", own, err, key)
		}
	}
	for _, id := range []string{"", "North", OperatorID, "a.b", "{id}", strings.Repeat("a", 64)} {
		if _, err := operator.FromTemplate(id, `{"hosts":["a.test"]}`); err == nil || fault.From(err).Fields["id"] == "" {
			t.Errorf("the id %q: got %#v", id, err)
		}
	}
}

func TestMistakesOfTheOperatorsKeys(t *testing.T) {
	for file, want := range map[string]string{
		"operator: {}":                       "operator.host: is required",
		"operator: {host: '*'}":              "operator.host: must be one host",
		"tenant_template: {access: members}": "tenant_template",

		"operator: {host: a, oidc: {issuer: 'https://a', client_id: a}}": "operator.roles: is required",
		"operator: {host: a}\ntenants: [{id: a, hosts: [a]}]":            "tenants[0].hosts",
		"operator: {host: a}\ntenant_template: {hosts: [b]}":             "tenant_template.hosts[0]: must have {id}",
		"operator: {host: a}\ntenant_template: {profil: music}":          "tenant_template.profil: is not a known key",
		"operator: {host: a}\ntenant_template: &t {roles: *t}":           "tenant_template.roles",

		strings.Replace(withOperator, "http://inside/", `"http://{host}/"`, 1): "cannot have {host} in its discovery_url",
		strings.Replace(withOperator, "client_id: docks", "client_id: ops", 1): "ops is a client or an audience of the operator",
	} {
		if _, err := parse([]byte(file), rules); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s:\n got %v\nwant %s", file, err, want)
		}
	}
}

func TestWhatIsShownCanBeSentBack(t *testing.T) {
	operator := operatorOf(t, strings.Replace(withOperator, "client_id: docks", `client_id: "docks-{id}"`, 1))
	north, _ := operator.FromTemplate("north", "{}")
	again, err := operator.FromTemplate("north", north.Settings())
	if err != nil || again.Settings() != north.Settings() || again.OIDC.secretEnv != "DOCKS_SECRET" {
		t.Errorf("got %s with the secret %q, and %v", again.Settings(), again.OIDC.secretEnv, err)
	}
}

func TestATemplateThatSharesPeopleIsWarnedOf(t *testing.T) {
	const provider, ownRoles = `issuer: "https://a", client_id: a`, `, roles: {claim: c, admin: ["{id}"]}`
	for template, want := range map[string]string{
		`oidc: {` + provider + `}` + ownRoles:                                           "",
		`oidc: {` + provider + `, required_claims: {org: "{id}"}}, access: members`:     "",
		`oidc: {issuer: "https://a/{id}", client_id: a}, roles: {claim: c, admin: [a]}`: "",

		`oidc: {` + provider + `, required_claims: {org: "{id}"}}, roles: {claim: c, admin: [a]}`: "a role in one tenant",
		`oidc: {` + provider + `, scopes: ["org:{id}"]}, access: members` + ownRoles:              "a member of one tenant",
	} {
		got := operatorOf(t, "operator: {host: a}\ntenant_template: {"+template+"}").sharing()
		if !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: got %q, want %q", template, got, want)
		}
	}
}
