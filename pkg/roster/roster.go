package roster

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	recentTag = "recent"
	// A departure is patrolled at every pass while it is recent, and then hourly.
	recentFor = 10 * time.Minute
	batchSize = 100
)

// Tag returns the tag of the documents that an owner has.
func Tag(owner store.ID) string { return "owner:" + owner.String() }

// Roster keeps a service's documents from outliving their owners.
//
// A deletion records the departure and then sweeps the owner's documents. A
// writer stores its document and then looks for a departure. Whichever comes
// second sees the other. If the writer dies in between, Patrol sweeps for it.
type Roster struct {
	*Directory
	departures *store.Collection[*departure]
	owned      func(ctx context.Context, tags []string, limit int) (map[string][]store.ID, error)
	remove     Remove
	lastRound  atomic.Int64
}

// Remove deletes those of the documents that belong to one of the owners.
type Remove func(ctx context.Context, documents, owners []store.ID) error

// departure has the ID of the owner who was deleted.
type departure struct {
	store.Meta `json:"-"`
	Recent     bool `json:"recent"`
}

func (d *departure) Index() store.Index {
	if d.Recent {
		return store.Index{Tags: []string{recentTag}}
	}
	return store.Index{}
}

// Open returns the roster of a collection whose documents have their owner's Tag.
func Open[T store.Document](ctx context.Context, db store.DB, peers *peer.Client, owned *store.Collection[T], remove Remove) (*Roster, error) {
	departures, err := store.Open[*departure](ctx, db, store.Spec{Name: owned.Name() + "_departures", Missing: fault.OwnerNotFound})
	return &Roster{Directory: Remote(peers), departures: departures, owned: owned.Groups, remove: remove}, err
}

// Create calls create for the person's owner record, and again for a new
// record if that one turns out to have been deleted. An idempotency key is
// tied to the record, so the second call does not find what the first left.
func (r *Roster) Create(ctx context.Context, p api.Person, terms store.Creation, create func(api.OwnerRef, store.Creation) error) error {
	for {
		owner, err := r.owner(ctx, p)
		if err != nil {
			return err
		}
		owners := terms
		if terms.Key != "" {
			owners.Key += " " + owner.ID.String()
		}
		refusal := create(owner, owners)
		if fault.Unknown(refusal) {
			return refusal
		}
		if present, err := r.Confirm(ctx, owner); err != nil {
			return err
		} else if present {
			return refusal
		}
	}
}

// Confirm follows every write that gives a document to an owner. If the owner
// has been deleted, it deletes the document too and returns false.
func (r *Roster) Confirm(ctx context.Context, owner api.OwnerRef) (present bool, err error) {
	departed, err := r.departures.Fates(ctx, []store.ID{owner.ID})
	if err != nil || len(departed) == 0 {
		return err == nil, err
	}
	r.Forget(ctx, owner.Sub)
	return false, r.sweep(ctx, owner.ID)
}

// Depart is this service's step in deleting an owner.
func (r *Roster) Depart(ctx context.Context, owner store.ID) (peer.None, error) {
	d := &departure{Recent: true}
	d.ID = owner
	if err := r.departures.Insert(ctx, d); err != nil && !errors.Is(err, store.ErrDuplicate) {
		return peer.None{}, err
	}
	return peer.None{}, r.sweep(ctx, owner)
}

func (r *Roster) sweep(ctx context.Context, owners ...store.ID) error {
	tags := make([]string, len(owners))
	for i, owner := range owners {
		tags[i] = Tag(owner)
	}
	// A document that is still there after its removal cannot be read. It is passed over.
	var previous []store.ID
	stuck := 0
	for {
		owned, err := r.owned(ctx, tags, batchSize+stuck)
		if err != nil {
			return err
		}
		ids := slices.Concat(slices.Collect(maps.Values(owned))...)
		slices.Sort(ids)
		untried := slices.DeleteFunc(slices.Clone(ids), func(id store.ID) bool {
			_, tried := slices.BinarySearch(previous, id)
			return tried
		})
		if len(untried) > 0 {
			if err := r.remove(ctx, untried, owners); err != nil {
				return err
			}
		} else if len(ids) <= stuck {
			return nil
		}
		previous, stuck = ids, len(ids)-len(untried)
	}
}

// Patrol is the recovery that sweeps again for owners who were deleted.
func (r *Roster) Patrol(ctx context.Context, tenants []string) error {
	tag := recentTag
	if time.Since(time.Unix(r.lastRound.Load(), 0)) > time.Hour {
		tag = store.All
	}
	tenants, err := r.departures.Tenants(ctx, tenants, tag)
	for _, tenant := range tenants {
		err = errors.Join(err, r.patrol(scope.WithTenant(ctx, tenant), tag))
	}
	if err == nil && tag == store.All {
		r.lastRound.Store(time.Now().Unix())
	}
	return err
}

func (r *Roster) patrol(ctx context.Context, tag string) error {
	for departed, err := range r.departures.Walk(ctx, tag, batchSize) {
		if err == nil {
			err = r.sweep(ctx, store.IDs(departed)...)
		}
		if err == nil {
			aged := slices.DeleteFunc(departed, func(d *departure) bool {
				return !d.Recent || time.Since(time.UnixMicro(d.Created)) < recentFor
			})
			_, err = r.departures.UpdateMany(ctx, store.IDs(aged), func(d *departure) { d.Recent = false })
		}
		if err != nil {
			return err
		}
	}
	return nil
}
