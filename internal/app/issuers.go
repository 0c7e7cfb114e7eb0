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
func (p *Process) openIssuers(ctx context.Context, storage Storage, driver store.Driver) (err error) {
	if storage.MongoDB == "" {
		driver, err = storage.open(ctx, issuers.Collection, 0)
		if err != nil {
			return err
		}
		p.drivers[issuers.Collection] = driver
	}
	p.issuers, err = issuers.Open(ctx, p.database(driver))
	return err
}

// guardIssuers makes the process refuse the tokens of an issuer that has changed. A tenant
// whose owners the first release registered has no issuer on record, and gets its present one:
// now, or with a shard down, at its first token or at the next start.
func (p *Process) guardIssuers(ctx context.Context) error {
	p.front.Verifier.Admit = p.issuers.Admit
	if p.drivers[api.Owners] == nil || p.tables.OpenedWithShardDown() {
		return nil
	}
	withOwners, _, err := p.tables.Tenants(ctx, api.Owners)
	if err != nil {
		return err
	}
	withIssuer, _, err := p.tables.Tenants(ctx, issuers.Collection)
	if err != nil {
		return err
	}
	for _, t := range p.front.Tenants.All() {
		if !slices.Contains(withOwners, t.ID) || slices.Contains(withIssuer, t.ID) {
			continue
		}
		if err := p.issuers.Admit(ctx, t); err != nil && !errors.Is(err, fault.TokenInvalid) {
			return err
		}
	}
	return nil
}
