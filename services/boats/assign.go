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
		position, err := s.findLoad(ctx, boatID, loadID)
		if err != nil {
			return err
		}
		if position.Carrier == ashore {
			return s.moveLoad(ctx, move{saga: "assign", actor: actor, boat: boatID, from: position}, boatID)
		}
		if err := s.checkBeforeRefusing(ctx, actor, boatID, loadID); err != nil {
			return err
		}
		if position.Carrier == boatID {
			return fault.AlreadyAboard
		}
		if err := s.confirmCarrier(ctx, position); err != nil {
			return err
		}
		return fault.LoadTaken
	})
}

func (s *server) unassign(ctx context.Context, actor api.Actor, boatID, loadID store.ID) error {
	return saga.Run(ctx, "unassign", func(ctx context.Context) error {
		position, err := s.findLoad(ctx, boatID, loadID)
		if err != nil {
			return err
		}
		if position.Carrier == boatID {
			return s.moveLoad(ctx, move{saga: "unassign", actor: actor, boat: boatID, from: position}, ashore)
		}
		if err := s.checkBeforeRefusing(ctx, actor, boatID, loadID); err != nil {
			return err
		}
		return fault.NotAboard
	})
}

// findLoad says where a load is. If the load and the boat are both missing, its error names the boat.
func (s *server) findLoad(ctx context.Context, boatID, loadID store.ID) (api.Berth, error) {
	found, err := api.FindLoads.Do(ctx, s.peers, []store.ID{loadID})
	if err != nil {
		return api.Berth{}, err
	}
	if len(found) > 0 {
		return found[0], nil
	}
	if _, err := s.getVisible(ctx, boatID); err != nil {
		return api.Berth{}, err
	}
	return api.Berth{}, fault.LoadNotFound
}

// checkBeforeRefusing checks that the actor may use the boat, and that its list
// is right about the load, so that the next read agrees with the refusal.
func (s *server) checkBeforeRefusing(ctx context.Context, actor api.Actor, boatID, loadID store.ID) error {
	b, err := s.boats.Get(ctx, boatID)
	if err != nil {
		return err
	}
	if err := b.allow(actor); err != nil {
		return err
	}
	if in := b.intentOn(loadID); in != nil {
		return s.yieldTo(ctx, b, in.Mark)
	}
	return nil
}

// confirmCarrier returns nil only if a load's carrier really exists. It yields to
// one that is being created or deleted, and puts the load of a deleted one ashore.
func (s *server) confirmCarrier(ctx context.Context, position api.Berth) error {
	carrier, err := s.boats.Get(ctx, position.Carrier)
	if errors.Is(err, fault.BoatNotFound) {
		if _, err := api.ReleaseLoads.Do(ctx, s.peers, []api.Berth{position}); err != nil {
			return err
		}
		return fault.Busy
	}
	if err != nil {
		return err
	}
	if !carrier.visible() {
		return s.yieldTo(ctx, carrier, carrier.Marks()[0])
	}
	return nil
}
