package boats

import (
	"cmp"
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// Both sagas read the load before the boat. A boat that is there afterwards was
// there when the load was read, so a refusal is true of one moment.

func (s *server) assign(ctx context.Context, actor api.Actor, boatID, loadID store.ID) error {
	return s.run(ctx, "assign", func(ctx context.Context) error {
		position, err := s.findLoad(ctx, boatID, loadID)
		if err != nil {
			return err
		}
		if position.Carrier == ashore && !position.Delivered {
			m := move{saga: "assign", actor: actor, boat: boatID, from: position, size: position.Size}
			return s.moveLoad(ctx, m, boatID)
		}
		b, err := s.getSettled(ctx, actor, boatID, position)
		if err != nil {
			return err
		}
		switch {
		case position.Delivered:
			return fault.LoadDelivered
		case position.Carrier == boatID:
			return cmp.Or(b.checkListed(position), error(fault.AlreadyAboard))
		}
		if err := s.confirmCarriers(ctx, position); err != nil {
			return err
		}
		return fault.LoadTaken
	})
}

func (s *server) unassign(ctx context.Context, actor api.Actor, boatID, loadID store.ID) error {
	return s.run(ctx, "unassign", func(ctx context.Context) error {
		position, err := s.findLoad(ctx, boatID, loadID)
		if err != nil {
			return err
		}
		if position.Carrier == boatID {
			return s.moveLoad(ctx, move{saga: "unassign", actor: actor, boat: boatID, from: position}, ashore)
		}
		if _, err := s.getSettled(ctx, actor, boatID, position); err != nil {
			return err
		}
		return fault.NotAboard
	})
}

// findLoad says where a load is. If the load and the boat are both missing, its error names the boat.
func (s *server) findLoad(ctx context.Context, boatID, loadID store.ID) (api.Berth, error) {
	found, err := ask(ctx, s.peers, api.FindLoads, []store.ID{loadID})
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
