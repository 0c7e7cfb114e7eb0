package app

import (
	"context"
	"errors"
	"slices"

	"github.com/marina-freight/marina/internal/issuers"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// openIssuers opens the record of each tenant's issuer. In MongoDB it is in the
// database of the services, so the driver of one serves. In a folder it has its own file.
func (p *Process) openIssuers(ctx context.Context, storage Storage, beside string) (err error) {
	if storage.MongoDB == "" {
		beside = issuers.Collection
		if err := p.openStore(ctx, storage, beside, 0); err != nil {
			return err
		}
	}
	p.issuers, err = issuers.Open(ctx, p.database(beside))
	return err
}

// guardIssuers makes the process refuse the tokens of an issuer that has changed. A tenant
// whose owners the first release registered has no issuer on record, and gets its present one:
// now, or with a shard down, at its first token or at the next start.
func (p *Process) guardIssuers(ctx context.Context) error {
	p.front.Verifier.Admit = p.issuers.Admit
	if p.drivers[api.Owners] == nil || p.tables.OpenedWithShardDown() || len(p.front.Tenants.All()) == 0 {
		return nil
	}
	withOwners, err := p.tables.Named(api.Owners).Tenants(ctx, p.front.Tenants.IDs(), store.All)
	if err != nil || len(withOwners) == 0 {
		return err
	}
	withIssuer, err := p.tables.Named(issuers.Collection).Tenants(ctx, withOwners, store.All)
	if err != nil {
		return err
	}
	slices.Sort(withOwners)
	slices.Sort(withIssuer)
	for _, t := range p.front.Tenants.All() {
		_, hasOwners := slices.BinarySearch(withOwners, t.ID)
		if _, hasIssuer := slices.BinarySearch(withIssuer, t.ID); !hasOwners || hasIssuer {
			continue
		}
		if err := p.issuers.Admit(ctx, t); err != nil && !errors.Is(err, fault.TokenInvalid) {
			return err
		}
	}
	return nil
}
