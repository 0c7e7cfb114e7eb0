package tenant

import (
	"fmt"
	"log/slog"
	"os"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

// OIDC describes a tenant's identity provider.
type OIDC struct {
	Issuer string
	// DiscoveryURL, unless empty, is the issuer's address from where Marina runs.
	DiscoveryURL string
	// Audiences includes the ClientID.
	Audiences []string
	ClientID  string
	// Clients, unless nil, lists the only clients besides the ClientID whose tokens are accepted.
	Clients []string
	// RequiredClaims must each have one of their values in every token.
	RequiredClaims []RequiredClaim
	// SubjectClaims are tried in their order for the one that identifies a person. With none, that is sub.
	SubjectClaims []string
	// Scopes are asked for at sign-in.
	Scopes []string

	secret, secretEnv, secretFile string
	// tenantByClient has the ClientID of every tenant that has this issuer.
	tenantByClient map[string]string
}

// RequiredClaim is a claim's name or dotted path, and the values that it may have.
type RequiredClaim struct {
	Name   string
	Values []string
}

// TenantOfClient returns the tenant of this issuer that signs in with a client, or "".
func (o *OIDC) TenantOfClient(client string) string { return o.tenantByClient[client] }

// ClientSecret reads the sign-in client's secret. A public client has none.
func (o *OIDC) ClientSecret() (string, error) {
	switch {
	case o.secret != "":
		return o.secret, nil
	case o.secretFile != "":
		secret, err := os.ReadFile(o.secretFile)
		return strings.TrimSpace(string(secret)), err
	case o.secretEnv != "" && os.Getenv(o.secretEnv) == "":
		return "", fmt.Errorf("the variable %s is not set", o.secretEnv)
	}
	return os.Getenv(o.secretEnv), nil
}

// readProvider returns nil for the development provider.
func readProvider(n node, rules Rules) *OIDC {
	if n.given() {
		return readOIDC(n)
	}
	if rules.NeedOIDC != "" {
		n.failf("is required, because %s", rules.NeedOIDC)
	}
	return nil
}

func readOIDC(n node) *OIDC {
	known := []string{
		"issuer", "discovery_url", "audiences", "client_id", "client_secret_env", "client_secret_file",
		"clients", "required_claims", "scopes", "subject_claim",
	}
	if n.takesSecret {
		known = append(known, secretKey)
	}
	key := n.mapping(known...)
	o := &OIDC{
		Issuer:       readIssuer(key("issuer")),
		DiscoveryURL: readDiscoveryURL(key("discovery_url")),
		Audiences:    key("audiences").texts(),
		ClientID:     key("client_id").text(),
		Clients:      key("clients").texts(),
		Scopes:       readScopes(key("scopes")),
		secret:       key(secretKey).text(),
		secretEnv:    key("client_secret_env").text(),
		secretFile:   key("client_secret_file").text(),
	}
	for name, values := range key("required_claims").pairs() {
		o.RequiredClaims = append(o.RequiredClaims, RequiredClaim{name, values.oneOrMoreTexts()})
	}
	if key("subject_claim").given() {
		o.SubjectClaims = key("subject_claim").oneOrMoreTexts()
	}
	if o.ClientID != "" {
		o.Audiences = append(o.Audiences, o.ClientID)
	}
	switch {
	case len(o.Audiences) == 0:
		key("audiences").failf("is required unless there is a client_id")
	case o.secretEnv != "" && o.secretFile != "":
		key("client_secret_file").failf("cannot be used with client_secret_env")
	case o.ClientID == "" && o.secret+o.secretEnv+o.secretFile != "":
		key("client_id").failf("is required with a client secret")
	case o.ClientID == "" && o.Clients != nil && len(o.Clients) == 0:
		key("clients").failf("would allow no client at all, since there is no client_id")
	}
	return o
}

// readDiscoveryURL also takes the address of the discovery document itself.
func readDiscoveryURL(n node) string {
	address := n.text()
	if address != "" && webURL(address) == nil {
		n.failf("must be a URL, such as http://keycloak.auth:8080/realms/marina")
	}
	return strings.TrimSuffix(strings.TrimRight(address, "/"), "/.well-known/openid-configuration")
}

func readScopes(n node) []string {
	return lists.Distinct(strings.Fields("openid profile email " + strings.Join(n.texts(), " ")))
}

// noteClients tells each tenant which clients of its issuer are those of tenants.
func noteClients(tenants []*Tenant) {
	byIssuer := map[string]map[string]string{}
	for _, t := range tenants {
		if t.OIDC == nil {
			continue
		}
		if byIssuer[t.OIDC.Issuer] == nil {
			byIssuer[t.OIDC.Issuer] = map[string]string{}
		}
		t.OIDC.tenantByClient = byIssuer[t.OIDC.Issuer]
		if t.OIDC.ClientID != "" {
			t.OIDC.tenantByClient[t.OIDC.ClientID] = t.ID
		}
	}
}

func warnOfSharedAudiences(tenants []*Tenant) {
	type recipient struct{ issuer, audience string }
	sharing := map[recipient][]string{}
	for _, t := range tenants {
		if t.OIDC == nil {
			continue
		}
		for _, audience := range lists.Distinct(t.OIDC.Audiences) {
			r := recipient{t.OIDC.Issuer, audience}
			sharing[r] = append(sharing[r], t.ID)
		}
	}
	for r, ids := range sharing {
		if len(ids) > 1 {
			slog.Warn("tenants share an issuer and an audience, so a token for one can be good for the others, "+
				"unless their clients, required_claims or roles keep them apart",
				"tenants", ids[:min(len(ids), 10)], "issuer", r.issuer, "audience", r.audience)
		}
	}
}
