package directory

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
)

// The collections. All their documents are the operator's.
const (
	RecordsName  = "tenants"
	RevisionName = "tenants_revision"
)

const (
	// SweepTimeout bounds one call that removes a tenant's records.
	SweepTimeout = time.Second
	// LongestSweep is the time by which the store has given up that call's commands too.
	LongestSweep = SweepTimeout + 500*time.Millisecond
)

// The tags of a Record.
const (
	ListedTag    = "listed"
	SuspendedTag = "suspended"
	ErasingTag   = "erasing"
)

// ExpiryPrefix begins a term by which the tenants are in the order of their ExpiryDue.
var ExpiryPrefix = store.Term("=expiry:")

// HostTag is that of the records that have a host, or ask for it.
func HostTag(host string) string { return store.Term("=host:" + host) }

func idTag(id string) string { return store.Term("=id:" + id) }

// Record is a tenant that was added by API. Its ID is the tenant's generation.
type Record struct {
	store.Meta `json:"-"`
	Tenant     string `json:"tenant"`
	State
	// Change, unless nil, is the saga that is changing its State.
	Change *Change `json:"change,omitzero"`
	// ExpiryDue is when its oldest event may be past its history_days.
	ExpiryDue time.Time `json:"expiry_due,omitzero"`
}

// State is all that a change replaces. It is zero before the first, and once the tenant has been erased.
type State struct {
	// Settings is a JSON object, to lay over the template. It has the Hosts too.
	Settings string   `json:"settings,omitempty"`
	Hosts    []string `json:"hosts,omitempty"`
	// Terms are what a search finds it by.
	Terms     []string `json:"terms,omitempty"`
	Suspended bool     `json:"suspended,omitzero"`
	Erasure   *Erasure `json:"erasure,omitzero"`
	// Revision counts its changes, of which History has the latest.
	Revision int                `json:"revision,omitzero"`
	History  []api.TenantChange `json:"history,omitempty"`
}

// Change is the mark of a saga.
type Change struct {
	*saga.Mark
	Attempt store.ID `json:"attempt"`
	// Claims has the hosts that it asks for.
	Claims []string `json:"claims,omitempty"`
	// IsMade says that the State has been replaced, and that the replicas have yet to be told.
	IsMade bool `json:"is_made,omitzero"`
	// Noted is how many entries it adds to the History.
	Noted int `json:"noted,omitzero"`
}

// Erasure says how far one has come.
type Erasure struct {
	// Announced is when the replicas were told, and Swept when the services had removed all.
	Announced time.Time `json:"announced,omitzero"`
	Swept     time.Time `json:"swept,omitzero"`
}

// Exists is false while a tenant is being added, and at the end of its erasure.
func (s State) Exists() bool { return s.Settings != "" }

func (r *Record) Index() store.Index {
	tags := slices.Concat(r.Terms, lists.Map(r.Hosts, HostTag))
	add := func(when bool, more ...string) {
		if when {
			tags = append(tags, more...)
		}
	}
	add(r.Exists(), ListedTag, idTag(r.Tenant))
	add(r.Suspended, SuspendedTag)
	add(r.Erasure != nil, ErasingTag)
	// A suspended tenant loses nothing, not even old events.
	add(r.Exists() && !r.Suspended, ExpiryPrefix+r.ExpiryDue.UTC().Format(time.RFC3339))
	if r.Change != nil {
		tags = slices.Concat(tags, []string{saga.PendingTag}, lists.Map(r.Change.Claims, HostTag))
	}
	return store.Index{Tags: lists.Distinct(tags), Unique: r.Tenant}
}

func (r *Record) Marks() []*saga.Mark {
	if r.Change == nil {
		return nil
	}
	return []*saga.Mark{r.Change.Mark}
}

// Validate checks a record that is imported.
func (r *Record) Validate() error {
	if !tenant.ValidID(r.Tenant) {
		return fmt.Errorf("%q cannot be a tenant's id", r.Tenant)
	}
	if settings := jsontext.Value(r.Settings); r.Exists() && (!settings.IsValid() || settings.Kind() != '{') {
		return errors.New("its settings are not a JSON object")
	}
	return nil
}

// revision counts the changes to all tenants. It is the one document that a replica polls.
type revision struct {
	store.Meta `json:"-"`
	Number     int64 `json:"number"`
}

func (*revision) Index() store.Index { return store.Index{} }

const (
	revisionID store.ID   = 1
	noRevision fault.Code = "no_revision"
)

// Store is the directory's collections. Only the tenants service writes to them.
type Store struct {
	Records   *store.Collection[*Record]
	revisions *store.Collection[*revision]
}

// OpenStore opens them.
func OpenStore(ctx context.Context, db store.DB) (*Store, error) {
	db.Directory = nil
	// An id is taken when two requests add one tenant, and the loser looks again.
	spec := store.Spec{Name: RecordsName, Missing: fault.TenantNotFound, Taken: fault.Busy, Since: 3}
	records, err := store.Open[*Record](ctx, db, spec)
	if err != nil {
		return nil, err
	}
	revisions, err := store.Open[*revision](ctx, db, store.Spec{Name: RevisionName, Missing: noRevision, Since: 3})
	return &Store{Records: records, revisions: revisions}, err
}

// AsOperator returns the context in which the collections are used.
func AsOperator(ctx context.Context) context.Context { return scope.WithTenant(ctx, tenant.OperatorID) }

// Added returns the record of a tenant that exists, or fault.TenantNotFound.
func (s *Store) Added(ctx context.Context, id string) (*Record, error) {
	if !tenant.ValidID(id) {
		return nil, fault.TenantNotFound
	}
	r, err := s.Records.Holder(AsOperator(ctx), id)
	if err == nil && !r.Exists() {
		return nil, fault.TenantNotFound
	}
	return r, err
}

// mostClaims is past the number of requests that can race for one host.
const mostClaims = 1000

// IDsWith returns the records that have any of some tags of hosts or ids.
func (s *Store) IDsWith(ctx context.Context, tags []string) ([]store.ID, error) {
	groups, err := s.Records.Groups(ctx, tags, mostClaims)
	return slices.Concat(slices.Collect(maps.Values(groups))...), err
}

// Announce makes every replica read again what it remembers.
func (s *Store) Announce(ctx context.Context) error {
	ctx = AsOperator(ctx)
	for {
		_, err := s.revisions.Update(ctx, revisionID, func(r *revision) error {
			r.Number++
			return nil
		})
		if errors.Is(err, noRevision) {
			first := &revision{Number: 1}
			first.ID = revisionID
			err = s.revisions.Insert(ctx, first)
		}
		if !errors.Is(err, store.ErrDuplicate) {
			return err
		}
	}
}

func (s *Store) readRevision(ctx context.Context) (int64, error) {
	r, err := s.revisions.Get(AsOperator(ctx), revisionID)
	if errors.Is(err, noRevision) {
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	return r.Number, nil
}
