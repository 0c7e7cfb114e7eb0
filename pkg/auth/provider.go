package auth

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/sync/singleflight"
	"golang.org/x/time/rate"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

const (
	fetchTimeout = 3 * time.Second
	// However many bad tokens arrive, a provider is asked once in this time,
	// after a few fetches in hand that let a rotation through at once.
	fetchEvery = 2 * time.Second
	fetchBurst = 3
	retryAfter = 5 * time.Second
	keysLast   = 5 * time.Minute
)

// algorithms has no symmetric one, and not "none".
var algorithms = []string{
	oidc.RS256, oidc.RS384, oidc.RS512, oidc.ES256, oidc.ES384, oidc.ES512, oidc.PS256, oidc.PS384, oidc.PS512, oidc.EdDSA,
}

// provider holds one issuer's keys. The library's own key set would fetch for
// every bad token, and cannot tell an outage from a forgery.
type provider struct {
	location
	client   *http.Client
	state    atomic.Pointer[providerState]
	fetches  *rate.Limiter
	fetching singleflight.Group
}

type providerState struct {
	// links and keys outlive a failed fetch.
	links
	keys    []jose.JSONWebKey
	fetched time.Time
	err     error
}

func (s *providerState) due() bool { return s.err != nil || time.Since(s.fetched) > keysLast }

func newProvider(client *http.Client, at location) *provider {
	p := &provider{location: at, client: client, fetches: rate.NewLimiter(rate.Every(fetchEvery), fetchBurst)}
	p.state.Store(&providerState{err: errors.New("the identity provider has not been asked yet")})
	return p
}

// current returns what is known, after another try if the last one failed.
func (p *provider) current(ctx context.Context) *providerState {
	if state := p.state.Load(); state.err == nil {
		return state
	}
	return p.refresh(ctx)
}

// refresh fetches the keys if the rate allows, and returns what is known then.
func (p *provider) refresh(ctx context.Context) *providerState {
	done := p.fetching.DoChan("", func() (any, error) {
		if !p.fetches.Allow() {
			return nil, nil
		}
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), fetchTimeout)
		defer cancel()
		before := p.state.Load()
		next, err := p.fetch(ctx)
		if err != nil {
			failure := fmt.Errorf("identity provider %s: %w", p.address, err)
			next = &providerState{links: before.links, keys: before.keys, err: failure}
			if before.err == nil || before.err.Error() != next.err.Error() {
				slog.WarnContext(ctx, "cannot get the keys of an identity provider, and will try again", "error", next.err)
			}
		}
		p.state.Store(next)
		return nil, nil
	})
	select {
	case <-done:
	case <-ctx.Done():
	}
	return p.state.Load()
}

func (p *provider) fetch(ctx context.Context) (*providerState, error) {
	found, err := p.discover(oidc.ClientContext(ctx, p.client))
	if err != nil {
		return nil, err
	}
	keys, err := p.fetchKeys(ctx, found.keysURL)
	return &providerState{links: found, keys: keys, fetched: time.Now()}, err
}

func (p *provider) fetchKeys(ctx context.Context, url string) (keys []jose.JSONWebKey, err error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return nil, err
	}
	res, err := p.client.Do(req)
	if err != nil {
		return nil, err
	}
	defer res.Body.Close()
	var set struct {
		Keys []jsontext.Value `json:"keys"`
	}
	if res.StatusCode != http.StatusOK || json.UnmarshalRead(io.LimitReader(res.Body, 1<<20), &set) != nil {
		return nil, fmt.Errorf("%s answered %s, with no key set", url, res.Status)
	}
	// One key of a kind that is not understood must not spoil the others.
	for _, raw := range set.Keys {
		var key jose.JSONWebKey
		if key.UnmarshalJSON(raw) == nil && key.IsPublic() && key.Use != "enc" {
			keys = append(keys, key)
		}
	}
	if len(keys) == 0 {
		return nil, fmt.Errorf("%s has no signing key", url)
	}
	return keys, nil
}

// signatureCheck is the key set for one token, and remembers how far it got.
type signatureCheck struct {
	provider      *provider
	asked, passed bool
	outage        error
}

func (c *signatureCheck) VerifySignature(ctx context.Context, token string) ([]byte, error) {
	c.asked = true
	allowed := lists.Map(algorithms, func(name string) jose.SignatureAlgorithm { return jose.SignatureAlgorithm(name) })
	signed, err := jose.ParseSignedCompact(token, allowed)
	if err != nil {
		return nil, err
	}
	payload, _ := c.provider.state.Load().check(signed)
	if payload == nil {
		var known bool
		state := c.provider.refresh(ctx)
		if payload, known = state.check(signed); !known {
			c.outage = state.err
		}
	}
	if c.passed = payload != nil; !c.passed {
		return nil, errors.New("no key verifies the signature")
	}
	return payload, nil
}

// check returns the payload if a key verifies it, and whether the key that it names is known.
func (s *providerState) check(signed *jose.JSONWebSignature) (payload []byte, known bool) {
	named := signed.Signatures[0].Header.KeyID
	for _, key := range s.keys {
		if named != "" && named != key.KeyID {
			continue
		}
		known = true
		if payload, err := signed.Verify(key); err == nil {
			return payload, true
		}
	}
	return nil, known
}

func (s *providerState) keyIDs() []string {
	return lists.Map(s.keys, func(key jose.JSONWebKey) string { return key.KeyID })
}
