// Package directory finds the tenants that were added by API. Every process reads them from the
// store, as it reads the tenants file, so that serving a tenant never depends on another service.
//
// A process remembers only those that it has served lately. Each second it reads one number, which
// every change raises. If that has risen, it reads a tenant again when it is next asked for.
package directory

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/telemetry"
	"github.com/marina-freight/marina/pkg/tenant"
)

const (
	mostRemembered = 10_000
	// A tenant that has not been asked for in idleAfter is forgotten, with its series of metrics.
	idleAfter = 5 * time.Minute
)

var services = []string{api.Boats, api.Loads, api.Owners, api.Playlists, api.Events, api.Tenants}

// Directory is the tenants by API, as one process knows them.
type Directory struct {
	*Store
	file     *tenant.Registry
	follower *follower
	lookups  *lookups

	byID *lru.Cache[string, *entry]
	// ids has the tenant that a host was last seen to have. Its entry decides.
	ids *lru.Cache[string, string]
	// unknown has, by their tags, hosts and ids that no tenant had at a revision.
	unknown *lru.Cache[string, int64]
}

// entry is a record, laid over one version of the file.
type entry struct {
	*tenant.Tenant
	// problem, unless nil, says why the settings are no longer valid.
	problem error

	// record has only what serving it needs.
	record   *Record
	operator *tenant.Operator
	// confirmed is the directory's revision at which the record was last read, and used is in Unix seconds.
	confirmed, used atomic.Int64
}

// New returns a directory for a file that has an operator.
func New(s *Store, file *tenant.Registry) *Directory {
	d := &Directory{Store: s, file: file, follower: newFollower(s.readRevision), lookups: newLookups(s)}
	forget := func(id string, _ *entry) { telemetry.TenantIdle(id, services...) }
	// These fail only for a size below 1.
	d.byID, _ = lru.NewWithEvict(mostRemembered, forget)
	d.ids, _ = lru.New[string, string](mostRemembered)
	d.unknown, _ = lru.New[string, int64](mostRemembered)
	return d
}

// ByHost returns the tenant for a Host header, or nil. A host of the file comes first, and its "*" last.
func (d *Directory) ByHost(ctx context.Context, header string) (*tenant.Tenant, error) {
	host, operator := tenant.HostName(header), d.file.Operator()
	if t := operator.DeclaredAt(host); t != nil {
		return t, nil
	}
	e, err := d.entryAt(ctx, host)
	switch {
	case err != nil:
		return nil, err
	case e == nil:
		return d.file.ByHost(header), nil
	case operator.Declared(e.ID) != nil:
		return nil, nil // The file has taken the tenant over, with hosts of its own.
	case e.problem != nil:
		telemetry.TenantLookup("invalid")
		return nil, e.problem
	}
	return e.Tenant, nil
}

func (d *Directory) entryAt(ctx context.Context, host string) (*entry, error) {
	if id, isKnown := d.ids.Get(host); isKnown {
		if e, err := d.entryOf(ctx, id); err != nil || (e != nil && slices.Contains(e.Hosts, host)) {
			return e, err
		}
		d.ids.Remove(host)
	}
	e, err := d.lookUp(ctx, HostTag(host))
	if e != nil {
		d.ids.Add(host, e.ID)
	}
	return e, err
}

// entryOf returns nil if no tenant has been added with the id.
func (d *Directory) entryOf(ctx context.Context, id string) (*entry, error) {
	e, isKnown := d.byID.Get(id)
	if !isKnown {
		return d.lookUp(ctx, idTag(id))
	}
	e.used.Store(time.Now().Unix())
	revision := d.follower.revision(ctx)
	if confirmed := e.confirmed.Load(); confirmed == revision || d.follower.isAway() {
		if e.operator != d.file.Operator() {
			e = d.remember(ctx, e.record, confirmed)
		}
		return e, nil
	}
	// This is not paced as lookups are, so a flood of those delays no change.
	r, err := d.Records.Get(AsOperator(ctx), store.ID(e.Generation))
	if errors.Is(err, fault.TenantNotFound) || (err == nil && !r.Exists()) {
		d.byID.Remove(id)
		return d.lookUp(ctx, idTag(id))
	}
	if err != nil {
		return nil, err
	}
	return d.remember(ctx, r, revision), nil
}

func (d *Directory) lookUp(ctx context.Context, tag string) (*entry, error) {
	revision := d.follower.revision(ctx)
	if at, isUnknown := d.unknown.Get(tag); isUnknown && at == revision {
		return nil, nil
	}
	r, err := d.lookups.find(ctx, tag)
	switch {
	case errors.Is(err, fault.Overloaded):
		telemetry.TenantLookup("shed")
	case err != nil:
		telemetry.TenantLookup("error")
	case r == nil:
		telemetry.TenantLookup("unknown")
		d.unknown.Add(tag, revision)
	default:
		telemetry.TenantLookup("found")
		return d.remember(ctx, r, revision), nil
	}
	return nil, err
}

// remember takes a record that was read after a revision. If it has not changed, its entry stays, and so do its verified tokens.
func (d *Directory) remember(ctx context.Context, r *Record, revision int64) *entry {
	operator := d.file.Operator()
	e, isKnown := d.byID.Get(r.Tenant)
	if !isKnown || e.Generation != int64(r.ID) || e.record.Revision != r.Revision || e.operator != operator {
		e = newEntry(ctx, r, operator)
	}
	e.confirmed.Store(revision)
	e.used.Store(time.Now().Unix())
	d.byID.Add(r.Tenant, e)
	return e
}

func newEntry(ctx context.Context, r *Record, operator *tenant.Operator) *entry {
	t, err := operator.FromTemplate(r.Tenant, r.Settings)
	t.Generation = int64(r.ID)
	t.Suspended = r.Suspended
	t.Hosts = r.Hosts
	kept := &Record{Tenant: r.Tenant, State: r.State}
	kept.ID, kept.Terms, kept.History = r.ID, nil, nil
	e := &entry{Tenant: t, record: kept, operator: operator}
	if err != nil {
		e.problem = fmt.Errorf("the settings of %s do not fit the tenants file: %v", r.Tenant, fault.From(err).Fields)
		slog.ErrorContext(ctx, "a tenant is not served", "error", e.problem)
	}
	return e
}

// Refresh makes a change that this process has announced hold in it at once.
func (d *Directory) Refresh(ctx context.Context) { d.follower.poll(ctx, 0) }

// Watch follows the changes, and forgets idle tenants, until ctx ends.
func (d *Directory) Watch(ctx context.Context) {
	telemetry.TenantLookups()
	background.Repeat(ctx, pollInterval, func(ctx context.Context) {
		d.Refresh(ctx)
		for {
			id, e, ok := d.byID.GetOldest()
			if !ok || time.Since(time.Unix(e.used.Load(), 0)) < idleAfter {
				break
			}
			d.byID.Remove(id)
		}
		telemetry.TenantsRemembered(d.byID.Len())
	})
}

// Active returns the operator, and the tenants that are remembered and served.
func (d *Directory) Active() []*tenant.Tenant {
	active := []*tenant.Tenant{d.file.Operator().Tenant}
	for _, e := range d.byID.Values() {
		if e.problem == nil && !e.Suspended {
			active = append(active, e.Tenant)
		}
	}
	return active
}
