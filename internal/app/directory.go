package app

import (
	"context"
	"maps"

	"github.com/marina-freight/marina/internal/issuers"
	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/internal/pkg/driver/contract"
	"github.com/marina-freight/marina/internal/upgrade"
	"github.com/marina-freight/marina/internal/upkeep"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/service"
)

// openDirectory opens the tenants by API, if the file has an operator. They are kept as the record of the issuers is.
func (p *Process) openDirectory(ctx context.Context, storage Storage, beside string) error {
	if p.front == nil || p.front.Tenants.Operator() == nil {
		return nil
	}
	if storage.MongoDB == "" {
		beside = api.Tenants
	}
	if err := p.openStore(ctx, storage, beside, 0); err != nil {
		return err
	}
	db := p.database(beside)
	db.Formats = p.formats.Follower
	stored, err := directory.OpenStore(ctx, db)
	if err != nil {
		return err
	}
	p.directory = directory.New(stored, p.front.Tenants)
	p.front.Directory = p.directory
	p.front.Verifier.Active = p.directory.Active
	return nil
}

// serveOperator lets the tenants service count and erase what a service has stored. The issuer goes with the owners.
func (p *Process) serveOperator(svc *service.Service) {
	name := svc.Public.Service
	if p.directory == nil || name == api.Tenants {
		return
	}
	upkeep.ServeOperator(svc, p.directory, func() map[string]contract.Table {
		tables := maps.Clone(p.drivers[name].(contract.Database).Tables())
		for _, shared := range []string{upgrade.Collection, issuers.Collection, directory.RecordsName, directory.RevisionName} {
			delete(tables, shared)
		}
		if name == api.Owners {
			tables[issuers.Collection] = p.tables.Named(issuers.Collection)
		}
		return tables
	})
}
