package rig

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/oauth2-proxy/mockoidc"
)

// Provider is mockoidc, an identity provider written by others, with handles for a test.
type Provider struct {
	*mockoidc.MockOIDC
	// Link is the way to the provider, which a test can cut.
	Link *Link
	// Issuer is what the provider calls itself.
	Issuer     string
	KeyFetches atomic.Int32
	// Discovered has members to add to the discovery document, or to replace.
	Discovered Claims
	// Grant, unless nil, can change the token endpoint's answer to a form, and returns its status.
	Grant func(form url.Values, answer Claims) int

	mu sync.Mutex
}

// NewProvider starts a provider whose issuer ends in suffix.
func NewProvider(t testing.TB, suffix string) *Provider {
	p := &Provider{MockOIDC: Must(mockoidc.NewServer(nil))}
	Must(p.Keypair.KeyID()) // Its first use stores it, with no lock.
	routes := map[string]http.HandlerFunc{
		mockoidc.AuthorizationEndpoint: p.Authorize,
		mockoidc.TokenEndpoint:         p.Token,
		mockoidc.JWKSEndpoint:          func(w http.ResponseWriter, r *http.Request) { p.KeyFetches.Add(1); p.JWKS(w, r) },
		mockoidc.DiscoveryEndpoint:     p.discovery,
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		route := routes[r.URL.Path]
		switch {
		case route == nil:
			http.NotFound(w, r)
		case r.URL.Path == mockoidc.TokenEndpoint && p.Grant != nil:
			p.grant(w, r)
		default:
			p.alone(route, w, r)
		}
	}))
	t.Cleanup(server.Close)
	p.Link = NewLink(t, strings.TrimPrefix(server.URL, "http://"))
	p.Server = &http.Server{Addr: p.Link.Address}
	p.Issuer = p.MockOIDC.Issuer() + suffix
	return p
}

func (p *Provider) alone(route http.HandlerFunc, w http.ResponseWriter, r *http.Request) {
	p.mu.Lock()
	defer p.mu.Unlock()
	route(w, r)
}

func (p *Provider) grant(w http.ResponseWriter, r *http.Request) {
	recorded, answer := httptest.NewRecorder(), Claims{}
	p.alone(p.Token, recorded, r)
	Check(json.Unmarshal(recorded.Body.Bytes(), &answer))
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(p.Grant(r.PostForm, answer))
	Check(json.NewEncoder(w).Encode(answer))
}

func (p *Provider) discovery(w http.ResponseWriter, r *http.Request) {
	recorded := httptest.NewRecorder()
	p.Discovery(recorded, r)
	var document map[string]any
	Check(json.Unmarshal(recorded.Body.Bytes(), &document))
	document["issuer"] = p.Issuer
	maps.Copy(document, p.Discovered)
	Check(json.NewEncoder(w).Encode(document))
}

// Claims are the members of a token.
type Claims = jwt.MapClaims

// Claims returns those of a valid token, with some added or replaced.
func (p *Provider) Claims(sub, audience string, more Claims) Claims {
	claims := Claims{"iss": p.Issuer, "sub": sub, "aud": audience, "exp": time.Now().Add(time.Hour).Unix()}
	maps.Copy(claims, more)
	return claims
}

// Sign returns a token with those claims.
func (p *Provider) Sign(sub, audience string, more Claims) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return Must(p.Keypair.SignJWT(p.Claims(sub, audience, more)))
}

// SignAs is Sign with a type in the header.
func (p *Provider) SignAs(kind, sub, audience string, more Claims) string {
	token := jwt.NewWithClaims(jwt.SigningMethodRS256, p.Claims(sub, audience, more))
	token.Header["typ"] = kind
	return Must(token.SignedString(p.Keypair.PrivateKey))
}

// ClaimsOf reads a token without verifying it.
func ClaimsOf(token string) Claims {
	claims := Claims{}
	_, _, err := jwt.NewParser().ParseUnverified(token, claims)
	return Must(claims, err)
}

// Rotate replaces the signing key.
func (p *Provider) Rotate() {
	key := Must(mockoidc.RandomKeypair(2048))
	p.mu.Lock()
	defer p.mu.Unlock()
	p.Keypair = key
}
