package roster

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/store"
)

const batchSize = 100

// Tag returns the tag of the documents that an owner has.
func Tag(owner store.ID) string { return "owner:" + owner.String() }

// Roster keeps a service's documents from outliving their owners.
//
// Deleting an owner stores a departure, and then deletes the owner's documents. A
// writer stores its document, and then looks for a departure. Whichever comes
// second sees the other. If the writer dies in between, Patrol deletes for it.
type Roster struct {
	*Directory
	departures *store.Collection[*departure]
	// listOwned returns the IDs of the service's documents that have each tag.
	listOwned func(ctx context.Context, tags []string, limit int) (map[string][]store.ID, error)
	remove    Remove
	// lastFullPatrol is when Patrol last went over every departure, in Unix seconds.
	lastFullPatrol atomic.Int64
}

// Remove deletes those of the documents that belong to one of the owners.
type Remove func(ctx context.Context, documents, owners []store.ID) error

// departure records, under their ID, that an owner was deleted.
type departure struct {
	store.Meta `json:"-"`
	// Recent has Patrol look at this departure at every pass.
	Recent bool `json:"recent"`
}

func (d *departure) Index() store.Index {
	if d.Recent {
		return store.Index{Tags: []string{recentTag}}
	}
	return store.Index{}
}

// Open returns the roster of a collection whose documents have their owner's Tag.
func Open[T store.Document](
	ctx context.Context, db store.DB, peers *peer.Client, owned *store.Collection[T], remove Remove,
) (*Roster, error) {
	spec := store.Spec{Name: owned.Name() + "_departures", Missing: fault.OwnerNotFound}
	departures, err := store.Open[*departure](ctx, db, spec)
	if err != nil {
		return nil, err
	}
	return &Roster{Directory: Remote(peers), departures: departures, listOwned: owned.Groups, remove: remove}, nil
}

// Create calls create for the person's owner record, and again for a new
// record if that one turns out to have been deleted. An idempotency key is
// tied to the record, so the second call does not find what the first left.
func (r *Roster) Create(
	ctx context.Context, p api.Person, conditions store.Creation, create func(api.OwnerRef, store.Creation) error,
) error {
	for {
		owner, err := r.owner(ctx, p)
		if err != nil {
			return err
		}
		forOwner := conditions
		if conditions.Key != "" {
			forOwner.Key += " " + owner.ID.String()
		}
		outcome := create(owner, forOwner)
		if fault.Unknown(outcome) {
			return outcome
		}
		present, err := r.Confirm(ctx, owner)
		if err != nil {
			return err
		}
		if present {
			return outcome
		}
	}
}

// Confirm follows every write that gives a document to an owner. If the owner
// has been deleted, it deletes the document too and returns false.
func (r *Roster) Confirm(ctx context.Context, owner api.OwnerRef) (present bool, err error) {
	departures, err := r.departures.Fates(ctx, []store.ID{owner.ID})
	if err != nil {
		return false, err
	}
	if len(departures) == 0 {
		return true, nil
	}
	r.Forget(ctx, owner.Sub)
	return false, r.deleteOwned(ctx, owner.ID)
}

// Depart is this service's step in deleting an owner.
func (r *Roster) Depart(ctx context.Context, owner store.ID) (peer.None, error) {
	d := &departure{Recent: true}
	d.ID = owner
	err := r.departures.Insert(ctx, d)
	if err != nil && !errors.Is(err, store.ErrDuplicate) {
		return peer.None{}, err
	}
	return peer.None{}, r.deleteOwned(ctx, owner)
}

// deleteOwned deletes all that some owners have, a batch at a time.
func (r *Roster) deleteOwned(ctx context.Context, owners ...store.ID) error {
	var previous, unreadable []store.ID
	for {
		// The unreadable stay in the list, so the batch must reach past them.
		listed, err := r.firstOwned(ctx, owners, len(unreadable)+batchSize)
		if err != nil {
			return err
		}
		if len(without(listed, unreadable)) == 0 {
			return nil
		}
		untried := without(listed, previous)
		if len(untried) > 0 {
			if err := r.remove(ctx, untried, owners); err != nil {
				return err
			}
		}
		// A document that was listed again after its removal cannot be read.
		unreadable = without(listed, untried)
		previous = listed
	}
}

// firstOwned returns, sorted, the IDs of up to limit documents of each owner.
func (r *Roster) firstOwned(ctx context.Context, owners []store.ID, limit int) ([]store.ID, error) {
	groups, err := r.listOwned(ctx, lists.Map(owners, Tag), limit)
	ids := slices.Concat(slices.Collect(maps.Values(groups))...)
	slices.Sort(ids)
	return ids, err
}

func without(ids, sorted []store.ID) []store.ID {
	return slices.DeleteFunc(slices.Clone(ids), func(id store.ID) bool {
		_, found := slices.BinarySearch(sorted, id)
		return found
	})
}
