package boats

import (
	"context"
	"errors"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// Both sagas read the load before the boat. A boat that is there afterwards was
// there when the load was read, so a refusal is true of one moment.

func (s *server) assign(ctx context.Context, actor api.Actor, boatID, loadID store.ID) error {
	return saga.Run(ctx, "assign", func(ctx context.Context) error {
		at, err := s.findLoad(ctx, boatID, loadID)
		if err != nil {
			return err
		}
		if at.Carrier == 0 {
			return s.move(ctx, "assign", actor, boatID, at, boatID)
		}
		if err := s.steady(ctx, actor, boatID, loadID); err != nil {
			return err
		}
		if at.Carrier == boatID {
			return fault.AlreadyAboard
		}
		return s.taken(ctx, at)
	})
}

func (s *server) unassign(ctx context.Context, actor api.Actor, boatID, loadID store.ID) error {
	return saga.Run(ctx, "unassign", func(ctx context.Context) error {
		at, err := s.findLoad(ctx, boatID, loadID)
		if err != nil {
			return err
		}
		if at.Carrier == boatID {
			return s.move(ctx, "unassign", actor, boatID, at, 0)
		}
		if err := s.steady(ctx, actor, boatID, loadID); err != nil {
			return err
		}
		return fault.NotAboard
	})
}

// findLoad says where a load is. If both are missing, it names the boat.
func (s *server) findLoad(ctx context.Context, boatID, loadID store.ID) (api.Berth, error) {
	found, err := api.FindLoads.Do(ctx, s.peers, []store.ID{loadID})
	if err != nil {
		return api.Berth{}, err
	}
	if len(found) == 0 {
		if _, err := s.afloat(ctx, boatID); err != nil {
			return api.Berth{}, err
		}
		return api.Berth{}, fault.LoadNotFound
	}
	return found[0], nil
}

// steady checks that the actor may use the boat, and that its list is right
// about the load, so that the next read agrees with the answer.
func (s *server) steady(ctx context.Context, actor api.Actor, boatID, loadID store.ID) error {
	b, err := s.boats.Get(ctx, boatID)
	if err != nil {
		return err
	}
	if err := b.allow(actor); err != nil {
		return err
	}
	if in := b.intentOn(loadID); in != nil {
		return s.yield(ctx, b, in.Mark)
	}
	return nil
}

// taken returns fault.LoadTaken only if the load's carrier really exists. One
// that is being created or deleted is waited for.
func (s *server) taken(ctx context.Context, at api.Berth) error {
	carrier, err := s.boats.Get(ctx, at.Carrier)
	switch {
	case errors.Is(err, fault.BoatNotFound):
		if _, err := api.ReleaseLoads.Do(ctx, s.peers, []api.Berth{at}); err != nil {
			return err
		}
		return fault.Busy
	case err != nil:
		return err
	case !carrier.afloat():
		return s.yield(ctx, carrier, carrier.Marks()[0])
	}
	return fault.LoadTaken
}
