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

	"github.com/marina-freight/marina/internal/pkg/cognito"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/tenant"
)

// GoogleIssuer is that of a provider which needs rules of its own.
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

// subject returns what identifies the token's person, and the claim that has it.
func (tk token) subject(t *tenant.Tenant) (sub, claim string) {
	if t.OIDC == nil || len(t.OIDC.SubjectClaims) == 0 {
		return tk.Subject, "sub"
	}
	for _, name := range t.OIDC.SubjectClaims {
		switch value := tk.claims.find(name); value.Kind() {
		case 0, 'n':
		case '"', '0':
			return valuesOf(value)[0], name
		default:
			return "", name
		}
	}
	return "", strings.Join(t.OIDC.SubjectClaims, " or ")
}

func (tk token) checkSubject(t *tenant.Tenant) error {
	sub, claim := tk.subject(t)
	if sub == "" || len(sub) > 255 || strings.ContainsFunc(sub, unicode.IsControl) {
		return refuse("claims", "the token has no usable sub", quote(sub)+" in "+claim, "1 to 255 bytes of text")
	}
	// Where people can type any address, one could take another's.
	if verified := valuesOf(tk.claims["email_verified"]); claim == "email" && slices.Contains(verified, "false") {
		return refuse("claims", "the token's email is not verified", "false in email_verified", "true")
	}
	return nil
}

func (tk token) checkAudience(t *tenant.Tenant) error {
	audiences := []string{DevAudience(t.ID)}
	if t.OIDC != nil {
		audiences = t.OIDC.Audiences
	}
	if t.OIDC != nil && tk.isCognitosAccessToken() {
		client, known := tk.claims.text("client_id"), slices.Concat(audiences, t.OIDC.Clients)
		if client == "" || !slices.Contains(known, client) {
			return refuse("client", "the token has no audience, and its client is not one of this tenant's",
				"the client "+quote(client), quote(known...))
		}
		return nil
	}
	if !overlap(tk.Audience, audiences) {
		return refuse("audience", "the token is for another audience", quote(tk.Audience...), quote(audiences...))
	}
	return nil
}

// isCognitosAccessToken is true for the one kind of token that names its client in place of an audience.
func (tk token) isCognitosAccessToken() bool {
	return tk.claims["aud"] == nil && tk.claims.text("token_use") == "access" && cognito.IsIssuer(tk.Issuer)
}

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(item string) bool { return slices.Contains(b, item) })
}

// clientClaims are OpenID Connect's, that of RFC 9068 and Cognito, Okta's, and that of Entra ID's v1 tokens.
var clientClaims = []string{"azp", "client_id", "cid", "appid"}

// client returns who asked for the token, or "". An ID token names none if that is its one audience.
func (tk token) client() string {
	for _, name := range clientClaims {
		if client := tk.claims.text(name); client != "" {
			return client
		}
	}
	if len(tk.Audience) == 1 {
		return tk.Audience[0]
	}
	return ""
}

// checkClient checks who asked for the token. Its audience does not settle that, as a provider may add others to it.
func (tk token) checkClient(t *tenant.Tenant) error {
	o := t.OIDC
	if o == nil {
		return nil
	}
	client := tk.client()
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
	sub, _ := tk.subject(t)
	person := api.Person{
		Sub:       sub,
		Nickname:  cmp.Or(tk.claims.text("nickname"), tk.claims.text("preferred_username")),
		Email:     tk.claims.text("email"),
		FirstName: tk.claims.text("given_name"),
		LastName:  tk.claims.text("family_name"),
	}
	identity := Identity{Person: person, Expiry: tk.Expiry, Nonce: tk.Nonce}
	identity.Role, identity.claimedRoles = tk.role(t.Roles)
	return identity
}
