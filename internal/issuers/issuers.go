// Package issuers remembers which identity provider each tenant's people signed
// in with. A sub names a person only together with its issuer, so the same sub
// from another provider must not get what that person has.
//
// The record is no service's own. Like the tenants file, every process reads it,
// so that checking a token never depends on another service.
package issuers

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"golang.org/x/time/rate"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
)

// Collection is the name of the collection, which has one record for each tenant.
const Collection = "issuers"

const (
	recordID store.ID   = 1
	none     fault.Code = "no_issuer"
)

// record lists issuers whose subs are the same people.
type record struct {
	store.Meta `json:"-"`
	Issuers    []string `json:"issuers"`
}

func (*record) Index() store.Index { return store.Index{} }

// Memory is the issuers of all tenants.
type Memory struct {
	records  *store.Collection[*record]
	complain rate.Sometimes
}

// Open opens the collection.
func Open(ctx context.Context, db store.DB) (*Memory, error) {
	records, err := store.Open[*record](ctx, db, store.Spec{Name: Collection, Missing: none})
	return &Memory{records: records, complain: rate.Sometimes{Interval: time.Minute}}, err
}

// Admit returns a fault.TokenInvalid unless the tenant's present issuer may speak for its people. The first may.
func (m *Memory) Admit(ctx context.Context, t *tenant.Tenant) error {
	if t.ID == tenant.OperatorID {
		return nil // Its people own nothing.
	}
	issuer := issuerOf(t)
	ctx = scope.WithTenant(ctx, t.ID)
	known, err := m.add(ctx, []string{issuer}, t.SameSubsAs)
	if err != nil || slices.Contains(known, issuer) {
		return err
	}
	m.complain.Do(func() {
		slog.ErrorContext(ctx, "tokens are refused, because the tenant's people signed in with another issuer; "+
			"if each sub is the same person at both, list the earlier issuer under the tenant's same_subs_as",
			"issuer", issuer, "earlier", known)
	})
	return fault.TokenInvalid.Withf("the tenant's issuer has changed, and its operator has not confirmed that with same_subs_as")
}

func issuerOf(t *tenant.Tenant) string {
	if t.OIDC == nil {
		return auth.DevIssuer
	}
	return t.OIDC.Issuer
}

// Known returns the issuers of the tenant in ctx. It has none until someone has signed in.
func (m *Memory) Known(ctx context.Context) ([]string, error) {
	r, err := m.records.Get(ctx, recordID)
	if errors.Is(err, none) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return r.Issuers, nil
}

// Import remembers the issuers of an export, unless the tenant in ctx has other
// people. Configured is that tenant's entry in the tenants file, or nil.
func (m *Memory) Import(ctx context.Context, issuers []string, configured *tenant.Tenant) error {
	if len(issuers) == 0 {
		return nil
	}
	var sameAs []string
	if configured != nil && overlap(issuers, configured.SameSubsAs) {
		sameAs = []string{issuerOf(configured)}
	}
	known, err := m.add(ctx, issuers, sameAs)
	if err != nil || slices.Contains(known, issuers[0]) {
		return err
	}
	const problem = "the file's people signed in with %q, and this tenant's with %q; import into an empty tenant"
	return fmt.Errorf(problem, issuers, known)
}

// add remembers issuers if the tenant has none, or has one of them or of sameAs. It returns what the tenant then has.
func (m *Memory) add(ctx context.Context, issuers, sameAs []string) ([]string, error) {
	same := slices.Concat(issuers, sameAs)
	for {
		r, err := m.records.Update(ctx, recordID, func(r *record) error {
			if overlap(r.Issuers, same) {
				r.Issuers = lists.Distinct(append(r.Issuers, issuers...))
			}
			return nil
		})
		if errors.Is(err, none) {
			r = &record{Issuers: issuers}
			r.ID = recordID
			err = m.records.Insert(ctx, r)
		}
		if err == nil {
			return r.Issuers, nil
		}
		if !errors.Is(err, store.ErrDuplicate) {
			return nil, err
		}
	}
}

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(issuer string) bool { return slices.Contains(b, issuer) })
}
