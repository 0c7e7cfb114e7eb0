package boats

import (
	"context"
	"errors"
	"fmt"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// findSailings gives the loads service the boats for a plan.
func (s *server) findSailings(ctx context.Context, q api.SailingQuery) (all []api.Sailing, err error) {
	ids, err := s.boatsToPlan(ctx, q)
	if err != nil {
		return nil, err
	}
	for _, id := range ids {
		sailing, err := s.sailingOf(ctx, q.Actor, id)
		switch {
		case err == nil:
			all = append(all, sailing)
		case !isOutOfReach(err):
			return nil, err
		case q.Boats != nil:
			return nil, fault.From(err).Code.At("boats", fmt.Sprint("boat ", id, " cannot be planned"))
		}
	}
	return all, nil
}

func isOutOfReach(err error) bool {
	return errors.Is(err, fault.BoatNotFound) || errors.Is(err, fault.NotOwner) || errors.Is(err, fault.NoOwner)
}

func (s *server) boatsToPlan(ctx context.Context, q api.SailingQuery) ([]store.ID, error) {
	if q.Boats != nil {
		return *q.Boats, nil
	}
	tag := voyageTag(subTag(q.Actor.Sub))
	if q.Actor.Unrestricted {
		tag = voyageTag(store.All)
	}
	groups, err := s.boats.Groups(ctx, []string{tag}, api.MaxPlannedBoats+1)
	if len(groups[tag]) > api.MaxPlannedBoats {
		return nil, fault.InvalidAttribute.At("boats",
			fmt.Sprintf("must name the boats to plan, as over %d have a voyage", api.MaxPlannedBoats))
	}
	return groups[tag], err
}

func (s *server) sailingOf(ctx context.Context, actor api.Actor, id store.ID) (api.Sailing, error) {
	b, err := s.getSettled(ctx, actor, id)
	if err != nil {
		return api.Sailing{}, err
	}
	b, err = s.withSizes(ctx, b)
	if err != nil {
		return api.Sailing{}, err
	}
	taken := b.used().Plus(b.reserved())
	return api.Sailing{Boat: id, Voyage: b.Voyage, Limit: b.Limit, Taken: taken, Count: b.placesTaken()}, nil
}
