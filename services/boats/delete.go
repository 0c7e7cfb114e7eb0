package boats

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// delete is the saga that deletes a boat. It has no undo: once the mark is
// stored the boat is gone for clients, and the rest is retried until it is done.
func (s *server) delete(ctx context.Context, id store.ID, actor api.Actor, unchanged func(*boat) error) error {
	return saga.Run(ctx, "delete-boat", func(ctx context.Context) error {
		// 1. The boat is marked, and takes no more intents.
		var again bool
		b, err := s.boats.Update(ctx, id, func(b *boat) error {
			if again = b.Scrapping != nil; again {
				return nil
			}
			if err := b.allow(actor); err != nil && !errors.Is(err, fault.NoOwner) {
				return err
			}
			if len(b.Loads)+len(b.Intents) == 0 {
				b.Delete()
			} else {
				b.Scrapping = saga.Begin(ctx, "delete-boat")
			}
			return unchanged(b)
		})
		if err != nil {
			return err
		}
		if b.Scrapping != nil {
			err = s.scrap(ctx, b)
		} else {
			s.bequeath(ctx, b.Name)
		}
		if again {
			return cmp.Or[error](err, fault.BoatNotFound)
		}
		return err
	})
}

// scrap finishes the deletion of boats that are marked.
func (s *server) scrap(ctx context.Context, boats ...*boat) error {
	// 2. Their loads go ashore, and those on their way are fenced.
	var berths []api.Berth
	var names []string
	for _, b := range boats {
		names = append(names, b.Name)
		for _, load := range b.Loads {
			berths = append(berths, api.Berth{Load: load, Carrier: b.ID})
		}
		for _, in := range b.Intents {
			for _, l := range in.Loads {
				berths = append(berths, api.Berth{Load: l.Load, Carrier: b.ID, Epoch: l.Epoch})
			}
		}
	}
	s.bequeath(ctx, names...)
	for batch := range slices.Chunk(berths, api.MaxLoads) {
		if _, err := api.ReleaseLoads.Do(ctx, s.peers, batch); err != nil {
			return err
		}
	}
	// 3. The boats are deleted.
	_, err := s.boats.UpdateMany(ctx, store.IDs(boats), (*boat).Delete)
	return err
}

// scrapOwned deletes boats because their owners have been deleted.
func (s *server) scrapOwned(ctx context.Context, ids, owners []store.ID) error {
	mark := saga.Begin(ctx, "delete-boat")
	boats, err := s.boats.UpdateMany(ctx, ids, func(b *boat) {
		if b.Scrapping == nil && slices.Contains(owners, b.Owner.ID) {
			b.Launching, b.Scrapping = nil, mark
		}
	})
	if err != nil {
		return err
	}
	return s.scrap(ctx, slices.DeleteFunc(boats, func(b *boat) bool { return b.Scrapping == nil })...)
}
