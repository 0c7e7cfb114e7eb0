package owners

import (
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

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
