package roster

import (
	"context"
	"fmt"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// Audit returns the audit that reports documents whose owner does not exist,
// and what is wrong with how the departures are stored. Field points at a document's owner.
func Audit[T store.Document](r *Roster, peers *peer.Client, owned *store.Collection[T], field func(T) *api.OwnerRef) saga.Audit {
	// An owner who was never here is one that an export missed.
	adopt := func(ctx context.Context, id store.ID, lost api.OwnerRef) error {
		owner, err := r.register(ctx, api.Person{Sub: lost.Sub})
		if err == nil {
			_, err = owned.UpdateMany(ctx, []store.ID{id}, func(doc T) {
				if *field(doc) == lost {
					*field(doc) = owner
				}
			})
		}
		return err
	}
	return func(ctx context.Context, report func(saga.Finding)) error {
		if err := saga.Stored(r.departures)(ctx, report); err != nil {
			return err
		}
		for docs, err := range owned.Walk(ctx, store.All, 1000) {
			owners := make([]store.ID, len(docs))
			for i, doc := range docs {
				owners[i] = field(doc).ID
			}
			var fates map[store.ID]store.Fate
			if err == nil {
				fates, err = api.CheckOwners.Do(ctx, peers, owners)
			}
			if err != nil {
				return err
			}
			for i, id := range store.IDs(docs) {
				owner := *field(docs[i])
				subject := fmt.Sprintf("%s %d: its owner %d (%q)", owned.Name(), id, owner.ID, owner.Sub)
				switch fate := fates[owner.ID]; {
				case owner.ID == 0 || fate == store.Present:
				case fate == store.Deleted:
					report(saga.Finding{Problem: subject + " has been deleted", Remedy: "deleted what that owner had",
						Repair: func(ctx context.Context) error { _, err := r.Depart(ctx, owner.ID); return err }})
				default:
					report(saga.Finding{Problem: subject + " does not exist", Remedy: "registered that sub as its owner",
						Repair: func(ctx context.Context) error { return adopt(ctx, id, owner) }})
				}
			}
		}
		return nil
	}
}
