package roster

import (
	"context"
	"fmt"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// Audit returns the audit that reports documents whose owner does not exist,
// and what is wrong with how the departures are stored. Field points at a document's owner.
func Audit[T store.Document](r *Roster, peers *peer.Client, owned *store.Collection[T], field func(T) *api.OwnerRef) saga.Audit {
	a := auditor[T]{roster: r, peers: peers, owned: owned, ownerOf: field}
	return a.audit
}

type auditor[T store.Document] struct {
	roster  *Roster
	peers   *peer.Client
	owned   *store.Collection[T]
	ownerOf func(T) *api.OwnerRef
}

func (a auditor[T]) audit(ctx context.Context, report func(saga.Finding)) error {
	auditDepartures := saga.Stored(a.roster.departures)
	if err := auditDepartures(ctx, report); err != nil {
		return err
	}
	for docs, err := range a.owned.Walk(ctx, store.All, 1000) {
		if err != nil {
			return err
		}
		owners := lists.Map(docs, func(doc T) store.ID { return a.ownerOf(doc).ID })
		fates, err := api.CheckOwners.Do(ctx, a.peers, owners)
		if err != nil {
			return err
		}
		for i, id := range store.IDs(docs) {
			owner := *a.ownerOf(docs[i])
			if owner.ID != 0 && fates[owner.ID] != store.Present {
				report(a.missingOwner(id, owner, fates[owner.ID]))
			}
		}
	}
	return nil
}

func (a auditor[T]) missingOwner(id store.ID, owner api.OwnerRef, fate store.Fate) saga.Finding {
	subject := fmt.Sprintf("%s %d: its owner %d (%q)", a.owned.Name(), id, owner.ID, owner.Sub)
	if fate == store.Deleted {
		return saga.Finding{
			Problem: subject + " has been deleted",
			Remedy:  "deleted what that owner had",
			Repair: func(ctx context.Context) error {
				_, err := a.roster.Depart(ctx, owner.ID)
				return err
			},
		}
	}
	// An owner who was never here is one that an export missed.
	return saga.Finding{
		Problem: subject + " does not exist",
		Remedy:  "registered that sub as its owner",
		Repair:  func(ctx context.Context) error { return a.registerOwner(ctx, id, owner) },
	}
}

// registerOwner gives a document to a new record of its owner's sub.
func (a auditor[T]) registerOwner(ctx context.Context, id store.ID, missing api.OwnerRef) error {
	registered, err := a.roster.register(ctx, api.Person{Sub: missing.Sub})
	if err != nil {
		return err
	}
	_, err = a.owned.UpdateMany(ctx, []store.ID{id}, func(doc T) {
		owner := a.ownerOf(doc)
		if *owner == missing {
			*owner = registered
		}
	})
	return err
}
