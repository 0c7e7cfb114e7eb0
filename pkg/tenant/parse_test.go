package tenant

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/marina-freight/marina/pkg/profile"
)

const full = `tenants:
  - &north
    id: north
    hosts: [North.Example.com, "::1"]
    public_url: https://north.example.com/
    profile: fleet
    access: members
    oidc:
      issuer: https://north.example.com/auth/
      audiences: [api]
      client_id: 012345678901234567890
      client_secret_env: NORTH_SECRET
    cors_origins: [https://app.example.com]
    rate: {per_second: 10, per_client: 2}
    quotas: {boats: 5}
  - <<: *north
    id: south
    hosts: ["*"]
`

var rules = func() Rules {
	unified, _ := profile.Named("unified")
	return Rules{Profile: unified}
}()

func TestEverySpellingGivesTheSameTenants(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(full)
	for name, source := range map[string]string{
		"plain": full, "mark and CRLF": "\ufeff" + strings.ReplaceAll(full, "\n", "\r\n"),
		"UTF-16": utf16, "markers": "---\n" + full + "---\n",
	} {
		tenants, err := parse([]byte(source), rules)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		n, s := tenants.list[0], tenants.list[1]
		got := fmt.Sprintln(n.Hosts, n.PublicURL, n.Profile.Name, n.MembersOnly, n.OIDC.Issuer, n.OIDC.Audiences,
			n.OIDC.ClientID, n.OIDC.secretEnv, n.CORSOrigins, n.Rate, n.Quotas, s.ID, s.Hosts, s.Quotas)
		const want = "[north.example.com ::1] https://north.example.com fleet true " +
			"https://north.example.com/auth/ [api 012345678901234567890] " +
			"012345678901234567890 NORTH_SECRET [https://app.example.com] {10 10 2} {5 0} south [*] {5 0}\n"
		if got != want {
			t.Errorf("%s:\n got %swant %s", name, got, want)
		}
	}
}

// mistakenFiles has a text of the full file, what replaces it, and the report.
var mistakenFiles = [][3]string{
	{full, "", "line 1: the file is empty"},
	{full, "tenants: []", "line 1: tenants: is required"},
	{full, "- a", "line 1: must be a mapping"},
	{full, full + "---\ntenants: []", "line 19: a second YAML document"},
	{"tenants:", "tenant:", "line 1: tenant: is not a known key"},
	{"id: north", "id: North Sea", "line 3: tenants[0].id: must be at most 63"},
	{"id: south", "id: north", `line 17: tenants[1].id: another tenant has the id "north"`},
	{"id: south", "id: south\n    id: east", "line 18: tenants[1].id: is repeated"},
	{`["*"]`, "[north.example.com]", "line 18: tenants[1].hosts[0]: north.example.com is already a host of the tenant north"},
	{`["*"]`, "south.example.com", "line 18: tenants[1].hosts: must be a list"},
	{`"*"`, `"south.example.com:8080"`, "line 18: tenants[1].hosts[0]: must be a host name"},
	{"north.example.com/\n", "north.example.com/?a\n", "line 5: tenants[0].public_url: must be a URL with no query"},
	{"north.example.com/\n", "north.example.com/a/../b\n", "line 5: tenants[0].public_url: may have only ASCII letters"},
	{"north.example.com/\n", "north.example.com/a b\n", "line 5: tenants[0].public_url: may have only ASCII letters"},
	{"north.example.com/\n", "north.example.com/boats/v1\n", "public_url: cannot have a path that begins with /boats"},
	{"access: members", "same_subs_as: [true]", "line 7: tenants[0].same_subs_as[0]: must be a URL"},
	{"fleet", "flet", `line 6: tenants[0].profile: there is no profile "flet"`},
	{"access: members", "units: {weight: m3}", "line 7: tenants[0].units.weight: must be one of kg, t, lb"},
	{"access: members", "units: {mass: kg}", "line 7: tenants[0].units.mass: is not a known key"},
	{"access: members", "units: kg", "line 7: tenants[0].units: must be a mapping"},
	{"members", "member", "line 7: tenants[0].access: must be documented, members or staff"},
	{"members", "staff", "tenants[0].roles: is required, because access: staff"},
	{"access: members", "roles: {claim: r}", "line 7: tenants[0].roles: needs the provider's names"},
	{"access: members", "roles: {admin: [a]}", "line 7: tenants[0].roles.claim: is required"},
	{"access: members", "roles: {claim: r, admin: a}", "line 7: tenants[0].roles.admin: must be a list"},
	{"access: members", "roles: {claim: r, owner: [a]}", "line 7: tenants[0].roles.owner: is not a known key"},
	{"audiences: [api]", "required_claims: [hd]", "line 10: tenants[0].oidc.required_claims: must be a mapping"},
	{"audiences: [api]", "required_claims: {hd: }", "line 10: tenants[0].oidc.required_claims.hd: must be a text"},
	{"audiences: [api]", "required_claims: {hd: []}", "line 10: tenants[0].oidc.required_claims.hd: is required"},
	{"audiences: [api]", "required_claims: {hd: a, hd: b}", "line 10: tenants[0].oidc.required_claims.hd: is repeated"},
	{"audiences: [api]", "clients:", "line 10: tenants[0].oidc.clients: must be a list"},
	{"audiences: [api]", "discovery_url: keycloak:8080", "line 10: tenants[0].oidc.discovery_url: must be a URL"},
	{"access: members", "access:", "line 7: tenants[0].access: must be a text"},
	{"issuer: https://", "issuer: ", "line 9: tenants[0].oidc.issuer: must be a URL"},
	{"audiences:", "audience:", "line 10: tenants[0].oidc.audience: is not a known key"},
	{"client_secret_env", "client_secret", "line 12: tenants[0].oidc.client_secret: is not a known key"},
	{full, "tenants:\n- id: a\n  hosts: [a]\n  oidc:\n", "line 4: tenants[0].oidc: must be a mapping"},
	{"per_second: 10", "per_second: 1.5", "line 14: tenants[0].rate.per_second: must be a whole number"},
	{"boats: 5", "boats: 0", "line 15: tenants[0].quotas.boats: must be a whole number above 0"},
	{"fleet", "fleet # caf\xe9", "line 6: these bytes are not UTF-8"},
	{"tenants:", "```yaml\ntenants:", "line 1: found character"},
	{"    profile", "\tprofile", "line 5: found a tab character"},
}

func TestAMistakeNamesItsLineAndKey(t *testing.T) {
	for _, m := range mistakenFiles {
		if _, err := parse([]byte(strings.Replace(full, m[0], m[1], 1)), rules); !strings.Contains(fmt.Sprint(err), m[2]) {
			t.Errorf("with %q:\n got %v\nwant %s", m[1], err, m[2])
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(full)
	f.Add("tenants: &a [{<<: *a}]")
	f.Add("&a {<<: *a}")
	for _, m := range mistakenFiles {
		f.Add(strings.Replace(full, m[0], m[1], 1))
	}
	usable := regexp.MustCompile(`^[a-z0-9][^/]*$`)
	f.Fuzz(func(t *testing.T, source string) {
		tenants, err := parse([]byte(source), rules)
		if err != nil {
			return
		}
		for _, tenant := range tenants.list {
			if !usable.MatchString(tenant.ID) || tenant.Profile == nil || tenants.byHost[tenant.Hosts[0]] != tenant {
				t.Errorf("accepted %+v", tenant)
			}
		}
	})
}
