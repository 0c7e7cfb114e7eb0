package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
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
	Tenant string `placeholder:"ID" help:"The tenant, unless only one is known. _operator is the list of tenants by API."`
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
	// operators is the tenants service, and added its records.
	operators *service.Service
	added     *directory.Store
}

// open runs the services with no public port and no recovery, so that the work goes through
// their own code. Data that must exist is opened with no setup, which needs no right to write.
func (t Target) open(ctx context.Context, mustExist bool, work func(data) error) error {
	d := data{entries: map[string]*tenant.Tenant{}}
	var file *tenant.Registry
	if t.Config != "" {
		var err error
		if file, err = tenant.Open(t.Config, tenant.Rules{}); err != nil {
			return err
		}
		d.tenants.configured = file.IDs()
		for _, entry := range file.All() {
			d.entries[entry.ID] = entry
		}
	}
	noData := fmt.Errorf("there is no data in %s; name it with --data or --mongodb", t.place())
	if _, err := os.Stat(filepath.Join(t.Data, api.Owners+".db")); mustExist && t.MongoDB == "" && err != nil {
		return noData
	}
	p, err := start(ctx, func(p *Process) error {
		p.timeout, p.noSetup = max(t.Timeout, bulkTimeout), mustExist
		p.file = file
		services, err := p.openAll(ctx, t.Storage, Table)
		if err != nil {
			return err
		}
		for _, name := range []string{api.Owners, api.Boats, api.Loads, api.Playlists, api.Events} {
			d.services = append(d.services, services[name])
		}
		d.operators = services[api.Tenants]
		d.added, err = directory.OpenStore(ctx, p.database(api.Tenants))
		if err != nil {
			return err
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
		id, err := d.choose(ctx, t.Tenant, knownTenants.chooseExisting)
		if err != nil {
			return err
		}
		if t.Tenant == "" && len(d.tenants.stored) > 1 {
			fmt.Fprintf(os.Stderr, "This is %s alone: %s.\n", id, d.tenants)
		}
		return work(scope.WithTenant(ctx, id), d)
	})
}

// choose returns the tenant that is meant. For the operator, whose data is the tenants by API, it narrows d to those.
func (d *data) choose(ctx context.Context, given string, among func(knownTenants, string) (string, error)) (string, error) {
	if cmp.Or(given, d.tenants.exported) == tenant.OperatorID {
		d.services = []*service.Service{d.operators}
		return tenant.OperatorID, nil
	}
	r, err := d.findAdded(ctx, given)
	if err != nil {
		return "", err
	}
	if r == nil {
		return among(d.tenants, given)
	}
	if d.file != nil && d.file.Operator() != nil && d.entries[given] == nil {
		d.entries[given], _ = d.file.Operator().FromTemplate(given, r.Settings) // marina check reports its mistakes
	}
	d.tenants.configured = append(d.tenants.configured, given)
	return given, nil
}

// findAdded returns nil unless a tenant has been added by API.
func (d *data) findAdded(ctx context.Context, id string) (*directory.Record, error) {
	r, err := d.added.Added(ctx, id)
	if errors.Is(err, fault.TenantNotFound) {
		return nil, nil
	}
	return r, err
}

func archives(services []*service.Service) []store.Archive {
	return lists.FlatMap(services, func(s *service.Service) []store.Archive { return s.Archives })
}
