package boats

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

// delete is the saga that deletes a boat. It has no undo: once the mark is
// stored the boat is gone for clients, and the rest is retried until it is done.
func (s *server) delete(ctx context.Context, id store.ID, actor api.Actor, precondition func(*boat) error) error {
	return saga.Run(ctx, "delete-boat", func(ctx context.Context) error {
		// 1. The boat is marked, and takes no more intents. An empty one is deleted at once.
		var alreadyMarked bool
		b, err := s.boats.Update(ctx, id, func(b *boat) error {
			alreadyMarked = b.Deleting != nil
			if alreadyMarked {
				return nil
			}
			if err := b.allow(actor); err != nil && !errors.Is(err, fault.NoOwner) {
				return err
			}
			if len(b.Loads)+len(b.Intents) == 0 {
				s.remove(ctx, b)
			} else {
				b.Deleting = saga.Begin(ctx, "delete-boat")
			}
			return precondition(b)
		})
		if err != nil {
			return err
		}
		if b.Deleting == nil {
			s.passNamesOn(ctx, b.Name)
			return nil
		}
		if err := s.finishDelete(ctx, b); err != nil {
			return err
		}
		if alreadyMarked {
			return fault.BoatNotFound
		}
		return nil
	})
}

// finishDelete deletes boats that are marked, each in the name of whoever marked it.
func (s *server) finishDelete(ctx context.Context, boats ...*boat) error {
	byActor := lists.GroupBy(boats, func(b *boat) string { return b.Deleting.Actor })
	for _, actor := range slices.Sorted(maps.Keys(byActor)) {
		if err := s.releaseAndRemove(scope.WithActor(ctx, actor), byActor[actor]); err != nil {
			return err
		}
	}
	return nil
}

func (s *server) releaseAndRemove(ctx context.Context, boats []*boat) error {
	var names []string
	var loads []api.Berth
	for _, b := range boats {
		names = append(names, b.Name)
		loads = append(loads, b.loadsToRelease()...)
		// These are finished first, or only some of their loads would be delivered or moved.
		begun := lists.Where(b.Intents, func(in intent) bool {
			return in.Mark.Saga == unloadSaga || in.Mark.Saga == transshipSaga
		})
		if err := s.finishIntents(ctx, b, begun...); err != nil {
			return err
		}
	}
	s.passNamesOn(ctx, names...)
	// 2. Their loads go ashore, and those on their way are fenced.
	for batch := range slices.Chunk(loads, api.MaxLoads) {
		if _, err := api.ReleaseLoads.Do(ctx, s.peers, batch); err != nil {
			return err
		}
	}
	// 3. The boats are deleted.
	_, err := s.boats.UpdateMany(ctx, store.IDs(boats), func(b *boat) { s.remove(ctx, b) })
	return err
}

// loadsToRelease names this boat for each load that is on it or may yet come
// onto it. Only the latter need an epoch: the one that must end.
func (b *boat) loadsToRelease() []api.Berth {
	loads := onBoat(b.ID, b.Loads)
	for _, in := range b.Intents {
		for _, from := range in.Loads {
			loads = append(loads, api.Berth{Load: from.Load, Carrier: b.ID, Epoch: from.Epoch})
		}
	}
	return loads
}

// deleteOwned deletes boats because their owners have been deleted. It spares one that has changed hands since it was listed.
func (s *server) deleteOwned(ctx context.Context, ids, owners []store.ID) error {
	boats, err := s.boats.UpdateMany(ctx, ids, func(b *boat) {
		if b.Deleting == nil && slices.Contains(owners, b.Owner.ID) {
			b.Creating = nil
			b.Deleting = saga.Begin(scope.WithActor(ctx, b.Owner.Sub), "delete-boat") // Only they can delete themselves.
		}
	})
	if err != nil {
		return err
	}
	marked := slices.DeleteFunc(boats, func(b *boat) bool { return b.Deleting == nil })
	return s.finishDelete(ctx, marked...)
}
