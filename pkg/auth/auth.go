// Package auth verifies tokens against each tenant's OpenID Connect provider.
package auth

import (
	"context"
	"crypto/sha256"
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/coreos/go-oidc/v3/oidc"
	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/oauth2"
	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/telemetry"
	"github.com/marina-freight/marina/pkg/tenant"
)

// DevIssuer is the issuer of the development provider, wherever it runs.
const DevIssuer = "https://dev.marina.invalid"

// DevAudience returns the audience of a tenant's development tokens.
func DevAudience(tenantID string) string { return "marina:" + tenantID }

// A verified token is believed for this long at most, so that the withdrawal
// of its key is noticed.
const verifiedFor = time.Minute

// Identity is what a valid token says.
type Identity struct {
	api.Person
	Expiry time.Time
	Nonce  string
}

// Verifier checks the tokens of all tenants.
type Verifier struct {
	// Admit, if it is set before the first use, can refuse the valid tokens of a tenant's present issuer.
	Admit func(context.Context, *tenant.Tenant) error

	client   *http.Client
	devURL   string
	verified *lru.Cache[presented, verdict]

	mu        sync.Mutex
	providers map[string]*provider
}

// presented has the tenant by pointer, so a reload forgets every verdict.
type presented struct {
	tenant *tenant.Tenant
	token  [sha256.Size]byte
}

type verdict struct {
	Identity
	until time.Time
}

// NewVerifier returns a verifier that has fetched nothing yet. The development
// provider, if any tenant uses it, is at devURL.
func NewVerifier(transport http.RoundTripper, devURL string) *Verifier {
	verified, _ := lru.New[presented, verdict](10_000) // fails only for a size below 1
	return &Verifier{
		client: &http.Client{Transport: transport, Timeout: fetchTimeout},
		devURL: devURL, verified: verified, providers: map[string]*provider{},
	}
}

// Verify returns who a token is for. Its errors are fault.TokenInvalid,
// fault.TokenExpired, and an uncoded one if the provider or the store does not answer.
func (v *Verifier) Verify(ctx context.Context, t *tenant.Tenant, token string) (Identity, error) {
	key := presented{t, sha256.Sum256([]byte(token))}
	if known, ok := v.verified.Get(key); ok && time.Now().Before(known.until) {
		return known.Identity, nil
	}
	identity, reason, err := v.verify(ctx, t, token)
	if err != nil {
		telemetry.TokenFailure(ctx, reason)
		return Identity{}, err
	}
	v.verified.Add(key, verdict{identity, time.Now().Add(min(verifiedFor, time.Until(identity.Expiry)))})
	return identity, nil
}

func (v *Verifier) verify(ctx context.Context, t *tenant.Tenant, raw string) (_ Identity, reason string, _ error) {
	p, audiences := v.provider(t), []string{DevAudience(t.ID)}
	if t.OIDC != nil {
		audiences = t.OIDC.Audiences
	}
	keys := &signatureCheck{provider: p}
	// The library takes one audience, and a tenant may have several.
	config := &oidc.Config{SkipClientIDCheck: true, SupportedSigningAlgs: algorithms}
	token, err := oidc.NewVerifier(p.issuer, keys, config).Verify(ctx, raw)
	_, expired := errors.AsType[*oidc.TokenExpiredError](err)
	switch {
	case keys.outage != nil:
		return Identity{}, "provider", keys.outage
	case !keys.asked:
		return Identity{}, "malformed", fault.TokenInvalid
	case !keys.passed:
		return Identity{}, "signature", fault.TokenInvalid
	case expired:
		return Identity{}, "expired", fault.TokenExpired
	case err != nil || !usableSub(token.Subject):
		return Identity{}, "claims", fault.TokenInvalid
	case !slices.ContainsFunc(token.Audience, func(a string) bool { return slices.Contains(audiences, a) }):
		return Identity{}, "audience", fault.TokenInvalid
	}
	if v.Admit != nil {
		if err := v.Admit(ctx, t); fault.Unknown(err) {
			return Identity{}, "store", err
		} else if err != nil {
			return Identity{}, "issuer", err
		}
	}
	return Identity{Person: person(token), Expiry: token.Expiry, Nonce: token.Nonce}, "", nil
}

func usableSub(sub string) bool {
	return sub != "" && len(sub) <= 255 && !strings.ContainsFunc(sub, unicode.IsControl)
}

func person(token *oidc.IDToken) api.Person {
	var claims struct {
		Nickname string `json:"nickname"`
		Username string `json:"preferred_username"`
		Email    string `json:"email"`
		Given    string `json:"given_name"`
		Family   string `json:"family_name"`
	}
	_ = token.Claims(&claims) // a claim of another type is left empty
	if claims.Nickname == "" {
		claims.Nickname = claims.Username
	}
	return api.Person{
		Sub: token.Subject, Nickname: claims.Nickname, Email: claims.Email, FirstName: claims.Given, LastName: claims.Family,
	}
}

// Endpoint returns where a tenant's users sign in, and a context whose HTTP
// client is fit for talking to it.
func (v *Verifier) Endpoint(ctx context.Context, t *tenant.Tenant) (context.Context, oauth2.Endpoint, error) {
	p := v.provider(t)
	state := p.state.Load()
	if state.err != nil {
		state = p.refresh(ctx)
	}
	return oidc.ClientContext(ctx, v.client), state.endpoint, state.err
}

func (v *Verifier) provider(t *tenant.Tenant) *provider {
	issuer, address := DevIssuer, v.devURL
	if t.OIDC != nil {
		issuer, address = t.OIDC.Issuer, t.OIDC.Issuer
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.providers[address] == nil {
		v.providers[address] = newProvider(v.client, issuer, address)
	}
	return v.providers[address]
}

// Watch keeps the providers' keys fresh, and retries those that are down, until ctx ends.
func (v *Verifier) Watch(ctx context.Context, tenants *tenant.Registry) {
	var reported map[string]bool
	for ctx.Err() == nil {
		all := tenants.All()
		var fetches errgroup.Group
		fetches.SetLimit(8)
		for _, t := range all {
			if p := v.provider(t); p.state.Load().due() {
				fetches.Go(func() error { return p.refresh(ctx).err })
			}
		}
		_ = fetches.Wait() // each failure has been logged
		present := map[string]bool{}
		for _, t := range all {
			present[t.ID] = true
			telemetry.Provider(t.ID, v.provider(t).state.Load().err == nil)
		}
		for id := range reported {
			if !present[id] {
				telemetry.ProviderGone(id)
			}
		}
		reported = present
		select {
		case <-time.After(retryAfter):
		case <-ctx.Done():
		}
	}
}
