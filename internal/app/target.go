package app

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
)

// bulkTimeout is the least time for an operation on thousands of documents.
const bulkTimeout = 2 * time.Minute

// Target has the flags of a command that works on one tenant's data.
type Target struct {
	Storage
	Tenant string `placeholder:"ID" help:"The tenant, unless the files and the store name only one."`
}

// data is a store that a command has opened.
type data struct {
	*Process
	// services has owners first, as the others refer to them. Events come last, so
	// that an export misses none that leave their outboxes meanwhile.
	services []*service.Service
	tenants  knownTenants
	// entries has what the tenants file says of each tenant, by id.
	entries map[string]*tenant.Tenant
}

// open runs the services with no public port and no recovery, so that the work goes through
// their own code. Data that must exist is opened with no setup, which needs no right to write.
func (t Target) open(ctx context.Context, mustExist bool, work func(data) error) error {
	d := data{entries: map[string]*tenant.Tenant{}}
	if t.Config != "" {
		tenants, err := tenant.Open(t.Config, tenant.Rules{})
		if err != nil {
			return err
		}
		d.tenants.configured = tenants.IDs()
		for _, entry := range tenants.All() {
			d.entries[entry.ID] = entry
		}
	}
	noData := fmt.Errorf("there is no data in %s; name it with --data or --mongodb", t.place())
	if _, err := os.Stat(filepath.Join(t.Data, api.Owners+".db")); mustExist && t.MongoDB == "" && err != nil {
		return noData
	}
	p, err := start(ctx, func(p *Process) error {
		p.timeout, p.noSetup = max(t.Timeout, bulkTimeout), mustExist
		services, err := p.openAll(ctx, t.Storage, Table)
		if err != nil {
			return err
		}
		for _, name := range []string{api.Owners, api.Boats, api.Loads, api.Playlists, api.Events} {
			d.services = append(d.services, services[name])
		}
		// A repair is recorded only where a history is kept.
		withHistory, _, err := p.tables.Tenants(ctx, api.Events)
		if err != nil {
			return err
		}
		if len(withHistory) == 0 {
			delete(p.peers.URLs, api.Events)
		}
		var used bool
		d.tenants.stored, used, err = p.tables.Tenants(ctx, p.tables.Names()...)
		if err == nil && !used {
			return noData
		}
		return err
	})
	if err != nil {
		return err
	}
	d.Process = p
	return errors.Join(work(d), p.Stop(ctx))
}

// read calls work for the tenant that is meant, in data that exists.
func (t Target) read(ctx context.Context, work func(context.Context, data) error) error {
	return t.open(ctx, true, func(d data) error {
		id, err := d.tenants.chooseExisting(t.Tenant)
		if err != nil {
			return err
		}
		if t.Tenant == "" && len(d.tenants.stored) > 1 {
			fmt.Fprintf(os.Stderr, "This is %s alone: %s.\n", id, d.tenants)
		}
		return work(scope.WithTenant(ctx, id), d)
	})
}

func archives(services []*service.Service) []store.Archive {
	return lists.FlatMap(services, func(s *service.Service) []store.Archive { return s.Archives })
}
