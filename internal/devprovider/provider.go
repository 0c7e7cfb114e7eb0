// Package devprovider is an OpenID Connect provider for development, which
// signs in anyone under any name. It keeps no state, so it can be replicated.
package devprovider

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
)

// Prefix is the path that the provider is served under.
const Prefix = "/dev"

const defaultLife = time.Hour

type provider struct {
	front       *web.Front
	signer      jose.Signer
	public      jose.JSONWebKey
	offersAdmin bool
}

// New returns the provider whose signing key follows from a secret. With offersAdmin, its form has that role chosen.
func New(secret string, front *web.Front, offersAdmin bool) (http.Handler, error) {
	seed := sha256.Sum256([]byte(secret))
	private := ed25519.NewKeyFromSeed(seed[:])
	keyID := hex.EncodeToString(private[ed25519.SeedSize:][:8])
	key := jose.JSONWebKey{Key: private, KeyID: keyID, Algorithm: string(jose.EdDSA), Use: "sig"}
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.EdDSA, Key: key}, new(jose.SignerOptions).WithType("JWT"))
	p := &provider{front: front, signer: signer, public: key.Public(), offersAdmin: offersAdmin}

	mux := http.NewServeMux()
	mux.HandleFunc("GET "+Prefix+"/.well-known/openid-configuration", p.discovery)
	mux.HandleFunc("GET "+Prefix+"/keys", p.keys)
	mux.HandleFunc("POST "+Prefix+"/mint", p.mint)
	mux.HandleFunc("GET "+Prefix+"/authorize", p.ask)
	mux.HandleFunc("POST "+Prefix+"/authorize", p.authorize)
	mux.HandleFunc("POST "+Prefix+"/token", p.exchange)
	return http.MaxBytesHandler(mux, 16<<10), err
}

func (p *provider) discovery(w http.ResponseWriter, r *http.Request) {
	base := "http://" + r.Host + Prefix
	writeJSON(w, http.StatusOK, struct {
		Issuer        string   `json:"issuer"`
		Authorization string   `json:"authorization_endpoint"`
		Token         string   `json:"token_endpoint"`
		Keys          string   `json:"jwks_uri"`
		Responses     []string `json:"response_types_supported"`
		Subjects      []string `json:"subject_types_supported"`
		Algorithms    []string `json:"id_token_signing_alg_values_supported"`
	}{
		auth.DevIssuer, base + "/authorize", base + "/token", base + "/keys",
		[]string{"code"}, []string{"public"}, []string{p.public.Algorithm},
	})
}

func (p *provider) keys(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, jose.JSONWebKeySet{Keys: []jose.JSONWebKey{p.public}})
}

// mint answers with a bare token, which a shell can paste into a header.
func (p *provider) mint(w http.ResponseWriter, r *http.Request) {
	t := p.tenant(w, r)
	if t == nil {
		return
	}
	life, err := time.ParseDuration(cmp.Or(r.PostFormValue("ttl"), defaultLife.String()))
	var token string
	if err == nil {
		token, err = p.token(r.PostFormValue("sub"), grant{Client: auth.DevAudience(t.ID), Role: r.PostFormValue("role")}, life)
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	_, _ = io.WriteString(w, token)
}

// tenant returns the host's tenant if it uses this provider, and else answers.
func (p *provider) tenant(w http.ResponseWriter, r *http.Request) *tenant.Tenant {
	switch t, err := p.tenantAt(r.Context(), p.front.OriginOf(r).Host); {
	case err != nil:
		http.Error(w, "the tenant of this host cannot be read just now", http.StatusServiceUnavailable)
	case t == nil:
		http.Error(w, "no tenant is served on this host", http.StatusNotFound)
	case t.OIDC != nil:
		http.Error(w, "this tenant has its own identity provider, so get a token from that", http.StatusNotFound)
	default:
		return t
	}
	return nil
}

// tenantAt goes by the template where the provider runs alone, with no store.
func (p *provider) tenantAt(ctx context.Context, header string) (*tenant.Tenant, error) {
	operator, host := p.front.Tenants.Operator(), tenant.HostName(header)
	if operator == nil || p.front.Directory != nil {
		return p.front.TenantAt(ctx, header)
	}
	return cmp.Or(operator.DeclaredAt(host), operator.ByTemplate(host), p.front.Tenants.ByHost(header)), nil
}

func checkPerson(sub, role string) error {
	if sub == "" || len(sub) > 255 || !utf8.ValidString(sub) || strings.ContainsFunc(sub, unicode.IsControl) {
		return errors.New("sub must be 1 to 255 bytes of text")
	}
	if !slices.Contains([]string{"", "viewer", "dispatcher", "admin"}, role) {
		return errors.New("role must be viewer, dispatcher or admin")
	}
	return nil
}

func (p *provider) token(sub string, g grant, life time.Duration) (string, error) {
	if err := checkPerson(sub, g.Role); err != nil {
		return "", err
	}
	email := sub
	if !strings.Contains(sub, "@") {
		email += "@example.com"
	}
	return jwt.Signed(p.signer).Claims(claims(g.Client, sub, life)).Claims(struct {
		Nonce    string   `json:"nonce,omitempty"`
		Nickname string   `json:"nickname"`
		Email    string   `json:"email"`
		Given    string   `json:"given_name"`
		Family   string   `json:"family_name"`
		Roles    []string `json:"roles,omitempty"`
	}{g.Nonce, sub, email, sub, "(development)", strings.Fields(g.Role)}).Serialize()
}

func claims(audience, sub string, life time.Duration) jwt.Claims {
	now := time.Now()
	return jwt.Claims{
		Issuer: auth.DevIssuer, Audience: jwt.Audience{audience}, Subject: sub,
		IssuedAt: jwt.NewNumericDate(now), Expiry: jwt.NewNumericDate(now.Add(life)),
	}
}

func writeJSON[T any](w http.ResponseWriter, status int, value T) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_ = json.MarshalWrite(w, value)
}
