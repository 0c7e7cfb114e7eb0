package auth

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/coreos/go-oidc/v3/oidc"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/tenant"
)

// GoogleIssuer is the one provider that needs rules of its own.
const GoogleIssuer = "https://accounts.google.com"

// token is a JWT. Until it has an IDToken it is not verified, and serves only to explain its refusal.
type token struct {
	*oidc.IDToken
	header, claims claims
}

func parse(raw string) token {
	parts := strings.Split(raw, ".")
	if len(parts) != 3 {
		return token{}
	}
	return token{header: decodeClaims(parts[0]), claims: decodeClaims(parts[1])}
}

// explain says why the library refused a token.
func (tk token) explain(err error, issuer string, keys *signatureCheck) *Refusal {
	algorithm, from := tk.header.text("alg"), tk.claims.text("iss")
	fromGoogle := issuer == GoogleIssuer && "https://"+from == issuer
	expired, hasExpired := errors.AsType[*oidc.TokenExpiredError](err)
	switch {
	case tk.header != nil && !slices.Contains(algorithms, algorithm):
		return refuse("malformed", "the token's algorithm is not accepted", quote(algorithm), quote(algorithms...))
	case !keys.asked || tk.claims == nil:
		return refuse("malformed", "the token is not a signed JWT", "something else", "a JWT")
	case from != issuer && !fromGoogle:
		return refuse("issuer", "the token is from another issuer", quote(from), quote(issuer))
	case !keys.passed:
		return refuse("signature", "no key of the issuer verifies the token",
			"the key id "+quote(tk.header.text("kid")), "a signature by "+quote(keys.provider.state.Load().keyIDs()...))
	case hasExpired:
		refusal := refuse("expired", "the token has expired", expired.Expiry.UTC().Format(time.RFC3339), "a time to come")
		refusal.cause = fault.TokenExpired
		return refusal
	}
	return refuse("claims", "the token is not valid yet, or a claim is malformed", quote(err.Error()), "valid claims")
}

// checkKind refuses what a provider signs with the same key, and that is no ID token or access token.
func (tk token) checkKind() error {
	const summary, expected = "the token is not an ID token or an access token", "JWT or at+jwt"
	kind := strings.TrimPrefix(strings.ToLower(tk.header.text("typ")), "application/")
	events := namesIn(tk.claims["events"])
	switch {
	case !slices.Contains([]string{"", "jwt", "jose", "jws", "at+jwt", "id+jwt", "id_token+jwt"}, kind):
		return refuse("type", summary, "the type "+quote(kind), expected)
	case slices.Contains([]string{"logout", "refresh", "offline"}, strings.ToLower(tk.claims.text("typ"))):
		return refuse("type", summary, "the typ claim "+quote(tk.claims.text("typ")), "ID or Bearer")
	case slices.ContainsFunc(events, func(name string) bool { return strings.Contains(name, ":") }):
		// A URI there marks a logout token, or another notice of an event, whose type need not say so.
		return refuse("type", summary, "the events "+quote(events...), "none")
	}
	return nil
}

func (tk token) checkSubject() error {
	if tk.Subject == "" || len(tk.Subject) > 255 || strings.ContainsFunc(tk.Subject, unicode.IsControl) {
		return refuse("claims", "the token has no usable sub", quote(tk.Subject), "1 to 255 bytes of text")
	}
	return nil
}

func (tk token) checkAudience(t *tenant.Tenant) error {
	audiences := []string{DevAudience(t.ID)}
	if t.OIDC != nil {
		audiences = t.OIDC.Audiences
	}
	if !overlap(tk.Audience, audiences) {
		return refuse("audience", "the token is for another audience", quote(tk.Audience...), quote(audiences...))
	}
	return nil
}

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(item string) bool { return slices.Contains(b, item) })
}

// checkClient checks who asked for the token. Its audience does not settle that, as a provider may add others to it.
func (tk token) checkClient(t *tenant.Tenant) error {
	o := t.OIDC
	if o == nil {
		return nil
	}
	// An ID token leaves azp out if that is its one audience, and RFC 9068 and Okta have names of their own.
	client := cmp.Or(tk.claims.text("azp"), tk.claims.text("client_id"), tk.claims.text("cid"))
	if client == "" && len(tk.Audience) == 1 {
		client = tk.Audience[0]
	}
	const summary = "the token was issued to a client that this tenant does not accept"
	switch other := o.TenantOfClient(client); {
	case client != "" && (client == o.ClientID || slices.Contains(o.Clients, client)):
		return nil
	case o.Clients != nil:
		return refuse("client", summary, "the client "+quote(client), quote(append([]string{o.ClientID}, o.Clients...)...))
	case slices.Contains(o.Audiences, client):
		return nil
	case other != "":
		return refuse("client", summary, fmt.Sprintf("the client %q of the tenant %s", client, other), "no other tenant's")
	case o.Issuer == GoogleIssuer && tk.isGoogleServiceAccount(client):
		return refuse("client", summary, "the service account "+quote(client), "an OAuth client, or one listed in oidc.clients")
	}
	return nil
}

// isGoogleServiceAccount knows an account, which can get a token for any audience, by its being its own client.
func (tk token) isGoogleServiceAccount(client string) bool {
	isNumber := client != "" && strings.Trim(client, "0123456789") == ""
	return isNumber || client == tk.Subject || strings.HasSuffix(client, ".gserviceaccount.com")
}

func (tk token) checkRequiredClaims(t *tenant.Tenant) error {
	if t.OIDC == nil {
		return nil
	}
	for _, required := range t.OIDC.RequiredClaims {
		claim := tk.claims.find(required.Name)
		values := append(valuesOf(claim), namesIn(claim)...)
		if !overlap(values, required.Values) {
			return refuse("required_claim", "the token lacks a claim that this tenant requires",
				quote(values...)+" in "+required.Name, quote(required.Values...))
		}
	}
	return nil
}

func (tk token) identity(t *tenant.Tenant) Identity {
	person := api.Person{
		Sub:       tk.Subject,
		Nickname:  cmp.Or(tk.claims.text("nickname"), tk.claims.text("preferred_username")),
		Email:     tk.claims.text("email"),
		FirstName: tk.claims.text("given_name"),
		LastName:  tk.claims.text("family_name"),
	}
	identity := Identity{Person: person, Expiry: tk.Expiry, Nonce: tk.Nonce}
	identity.Role, identity.claimedRoles = tk.role(t.Roles)
	return identity
}
