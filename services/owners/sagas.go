package owners

import (
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// delete is the saga that deletes an owner. It has no undo: once the mark is
// stored, the rest is retried until it is done.
func (s *server) delete(ctx context.Context, o *owner) error {
	return saga.Run(ctx, "delete-owner", func(ctx context.Context) error {
		// 1. The owner is marked, which refuses claims and transfers to them.
		o, err := s.owners.Amend(ctx, o, func(o *owner) error {
			if o.Deleting == nil {
				o.Deleting = saga.Begin(ctx, "delete-owner")
			}
			return nil
		})
		if err != nil {
			return err
		}
		return s.finishDelete(ctx, o)
	})
}

// finishDelete deletes an owner who is marked. Recovery calls it too.
func (s *server) finishDelete(ctx context.Context, o *owner) error {
	// 2. Each service that is deployed deletes what the owner has, in its roster.Roster.Depart.
	for _, service := range []string{api.Boats, api.Playlists} {
		if s.peers.URLs[service] == "" {
			continue
		}
		if _, err := api.Depart(service).Do(ctx, s.peers, o.ID); err != nil {
			return err
		}
	}
	// 3. The owner is deleted.
	s.directory.Forget(ctx, o.Sub)
	_, err := s.owners.UpdateMany(ctx, []store.ID{o.ID}, (*owner).Delete)
	return err
}

// ownerChange is a claim or a release of a boat.
type ownerChange struct {
	// saga names the change in traces and metrics.
	saga string
	boat store.ID
	// to is the next owner, or nobody.
	to api.OwnerRef
	// allow returns an error unless the change may be made to the boat as it is.
	allow func(api.BoatSummary) error
}

// changeOwner is one fenced write in the boats service, so there is nothing to undo.
func (s *server) changeOwner(ctx context.Context, c ownerChange) error {
	return saga.Run(ctx, c.saga, func(ctx context.Context) error {
		found, err := api.FindBoats.Do(ctx, s.peers, []store.ID{c.boat})
		if err != nil {
			return err
		}
		if len(found) == 0 {
			return fault.BoatNotFound
		}
		b := found[0]
		if err := b.Err(); err != nil {
			return err
		}
		if err := c.allow(b); err != nil {
			return err
		}
		_, err = api.SetOwner.Do(ctx, s.peers, api.Deed{Attempt: store.NewID(), Boat: c.boat, Epoch: b.DeedEpoch, Owner: c.to})
		return err
	})
}
