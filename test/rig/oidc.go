package rig

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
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

	mu sync.Mutex
}

// NewProvider starts a provider whose issuer ends in suffix.
func NewProvider(t testing.TB, suffix string) *Provider {
	p := &Provider{MockOIDC: Must(mockoidc.NewServer(nil))}
	routes := map[string]http.HandlerFunc{
		mockoidc.AuthorizationEndpoint: p.Authorize,
		mockoidc.TokenEndpoint:         p.Token,
		mockoidc.JWKSEndpoint:          func(w http.ResponseWriter, r *http.Request) { p.KeyFetches.Add(1); p.JWKS(w, r) },
		mockoidc.DiscoveryEndpoint:     p.discovery,
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p.mu.Lock()
		defer p.mu.Unlock()
		if route := routes[r.URL.Path]; route != nil {
			route(w, r)
		} else {
			http.NotFound(w, r)
		}
	}))
	t.Cleanup(server.Close)
	p.Link = NewLink(t, strings.TrimPrefix(server.URL, "http://"))
	p.Server = &http.Server{Addr: p.Link.Address}
	p.Issuer = p.MockOIDC.Issuer() + suffix
	return p
}

func (p *Provider) discovery(w http.ResponseWriter, r *http.Request) {
	recorded := httptest.NewRecorder()
	p.Discovery(recorded, r)
	var document map[string]any
	Check(json.Unmarshal(recorded.Body.Bytes(), &document))
	document["issuer"] = p.Issuer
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

// Rotate replaces the signing key.
func (p *Provider) Rotate() {
	key := Must(mockoidc.RandomKeypair(2048))
	p.mu.Lock()
	defer p.mu.Unlock()
	p.Keypair = key
}
