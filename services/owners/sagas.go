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
		// 1. The owner is marked, and can be given nothing more.
		o, err := s.owners.Amend(ctx, o, func(o *owner) error {
			if o.Leaving == nil {
				o.Leaving = saga.Begin(ctx, "delete-owner")
			}
			return nil
		})
		if err != nil {
			return err
		}
		return s.depart(ctx, o)
	})
}

func (s *server) depart(ctx context.Context, o *owner) error {
	// 2. Each service that is deployed deletes what the owner has.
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

// deed claims a boat or gives it up. That is one fenced write in the boats
// service, so there is nothing to undo. Decide returns the boat's next owner.
func (s *server) deed(ctx context.Context, name string, boat store.ID, decide func(api.BoatSummary) (api.OwnerRef, error)) error {
	return saga.Run(ctx, name, func(ctx context.Context) error {
		found, err := api.FindBoats.Do(ctx, s.peers, []store.ID{boat})
		if err != nil {
			return err
		}
		if len(found) == 0 {
			return fault.BoatNotFound
		}
		if err := found[0].Err(); err != nil {
			return err
		}
		next, err := decide(found[0])
		if err == nil {
			_, err = api.SetOwner.Do(ctx, s.peers, api.Deed{Attempt: store.NewID(), Boat: boat, Epoch: found[0].DeedEpoch, Owner: next})
		}
		return err
	})
}
