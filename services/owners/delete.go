package owners

import (
	"context"

	"github.com/marina-freight/marina/pkg/api"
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
