// Package auth verifies tokens against each tenant's OpenID Connect provider.
package auth

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/oauth2"
	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/lists"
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
	Role   tenant.Role

	// claimedRoles is what the roles claim holds, for the log.
	claimedRoles string
}

// Verifier checks the tokens of all tenants.
type Verifier struct {
	// Admit, if it is set before the first use, can refuse the valid tokens of a tenant's present issuer.
	Admit func(context.Context, *tenant.Tenant) error
	// Active, if it is set before Watch is called, gives the tenants in use that the file does not list.
	Active func() []*tenant.Tenant

	client   *http.Client
	devURL   string
	verified *lru.Cache[presented, verdict]

	mu        sync.Mutex
	providers map[location]*provider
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
		devURL: devURL, verified: verified, providers: map[location]*provider{},
	}
}

// Verify returns who a token is for. Its errors are fault.TokenInvalid,
// fault.TokenExpired, and an uncoded one if the provider or the store does not answer.
func (v *Verifier) Verify(ctx context.Context, t *tenant.Tenant, token string) (Identity, error) {
	identity, err := v.Identify(ctx, t, token)
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		return Identity{}, fault.From(refusal).Code
	}
	return identity, err
}

// Identify is Verify with a *Refusal that says why a token is not accepted.
func (v *Verifier) Identify(ctx context.Context, t *tenant.Tenant, token string) (Identity, error) {
	key := presented{t, sha256.Sum256([]byte(token))}
	if known, ok := v.verified.Get(key); ok && time.Now().Before(known.until) {
		return known.Identity, nil
	}
	identity, err := v.identify(ctx, t, token)
	if err != nil {
		telemetry.TokenFailure(ctx, reasonOf(err))
		return Identity{}, err
	}
	v.verified.Add(key, verdict{identity, time.Now().Add(min(verifiedFor, time.Until(identity.Expiry)))})
	return identity, nil
}

func (v *Verifier) identify(ctx context.Context, t *tenant.Tenant, raw string) (Identity, error) {
	token, err := v.verify(ctx, t, raw)
	if err != nil {
		return Identity{}, err
	}
	if err := token.checkRequiredClaims(t); err != nil {
		return Identity{}, err
	}
	if v.Admit == nil {
		return token.identity(t), nil
	}
	err = v.Admit(ctx, t)
	if fault.Unknown(err) {
		return Identity{}, fmt.Errorf("%w: %w", errStore, err)
	}
	if err != nil {
		return Identity{}, &Refusal{reason: "issuer", Summary: fault.From(err).Detail, cause: err}
	}
	return token.identity(t), nil
}

// verify returns a token that the tenant's provider issued for this tenant.
func (v *Verifier) verify(ctx context.Context, t *tenant.Tenant, raw string) (token, error) {
	p := v.provider(t)
	keys := &signatureCheck{provider: p}
	// The library takes one audience, and a tenant may have several.
	config := &oidc.Config{SkipClientIDCheck: true, SupportedSigningAlgs: algorithms}
	verified, err := oidc.NewVerifier(p.issuer, keys, config).Verify(ctx, raw)
	if keys.outage != nil {
		return token{}, keys.outage
	}
	parsed := parse(raw)
	if err != nil {
		return token{}, parsed.explain(err, p.issuer, keys)
	}
	parsed.IDToken = verified
	return parsed, cmp.Or(parsed.checkKind(), parsed.checkSubject(t), parsed.checkAudience(t), parsed.checkClient(t))
}

// Endpoint returns where a tenant's users sign in, and a context whose HTTP
// client is fit for talking to it.
func (v *Verifier) Endpoint(ctx context.Context, t *tenant.Tenant) (context.Context, oauth2.Endpoint, error) {
	state := v.provider(t).current(ctx)
	return oidc.ClientContext(ctx, v.client), state.endpoint, state.err
}

// SignOutURL returns where a browser ends its session at a tenant's provider, or "" if none is known.
func (v *Verifier) SignOutURL(ctx context.Context, t *tenant.Tenant) string {
	return v.provider(t).current(ctx).signOut
}

func (v *Verifier) locate(t *tenant.Tenant) location {
	if t.OIDC == nil {
		return location{DevIssuer, v.devURL}
	}
	return location{t.OIDC.Issuer, cmp.Or(t.OIDC.DiscoveryURL, t.OIDC.Issuer)}
}

func (v *Verifier) forgetProvidersBut(ofTenants []*tenant.Tenant) {
	inUse := lists.ByKey(ofTenants, v.locate)
	v.mu.Lock()
	defer v.mu.Unlock()
	maps.DeleteFunc(v.providers, func(at location, _ *provider) bool { return inUse[at] == nil })
}

func (v *Verifier) provider(t *tenant.Tenant) *provider {
	at := v.locate(t)
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.providers[at] == nil {
		v.providers[at] = newProvider(v.client, at)
	}
	return v.providers[at]
}

// Watch keeps the providers' keys fresh, and retries those that are down, until ctx ends.
func (v *Verifier) Watch(ctx context.Context, tenants *tenant.Registry) {
	var reported map[string]bool
	background.Repeat(ctx, retryAfter, func(ctx context.Context) {
		all := tenants.All()
		if v.Active != nil {
			all = slices.Concat(all, v.Active())
		}
		v.forgetProvidersBut(all)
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
	})
}
