package boats

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/store"
)

func (s *server) calls() []peer.Route {
	return []peer.Route{
		api.FindBoats.Serve(s.findBoats),
		api.FindCapacities.Serve(s.findCapacities),
		api.PrepareMove.Serve(s.prepareMove),
		api.SettleMove.Serve(s.settleMove),
		api.FindSailings.Serve(s.findSailings),
		api.FindFleets.Serve(s.findFleets),
		api.SetOwner.Serve(s.setOwner),
		api.Depart(api.Boats).Serve(s.roster.Depart),
		s.outbox.Call(),
	}
}

// findBoats reads ten at a time, because a boat can be large and its summary is not.
func (s *server) findBoats(ctx context.Context, ids []store.ID) (found []api.BoatSummary, err error) {
	slices.Sort(ids)
	for batch := range slices.Chunk(slices.Compact(ids), 10) {
		some, err := s.findSomeBoats(ctx, batch)
		if err != nil {
			return nil, err
		}
		found = append(found, some...)
	}
	return found, nil
}

func (s *server) findSomeBoats(ctx context.Context, ids []store.ID) ([]api.BoatSummary, error) {
	boats, err := s.boats.GetMany(ctx, ids)
	if errors.Is(err, fault.Unreadable) {
		return s.findEachBoat(ctx, ids)
	}
	return lists.Map(lists.Where(boats, (*boat).visible), (*boat).summary), err
}

// findEachBoat keeps a boat that cannot be read from failing a whole page of loads.
func (s *server) findEachBoat(ctx context.Context, ids []store.ID) (found []api.BoatSummary, err error) {
	for _, id := range ids {
		b, err := s.getVisible(ctx, id)
		switch {
		case err == nil:
			found = append(found, b.summary())
		case errors.Is(err, fault.Unreadable):
			found = append(found, api.BoatSummary{ID: id, Unreadable: true})
		case !errors.Is(err, fault.BoatNotFound):
			return nil, err
		}
	}
	return found, nil
}

func (s *server) findCapacities(ctx context.Context, ids []store.ID) (map[store.ID]api.Capacity, error) {
	capacities := map[store.ID]api.Capacity{}
	for _, id := range ids {
		b, err := s.getVisible(ctx, id)
		if ignoreDeleted(err) != nil {
			return nil, err
		}
		if err == nil {
			capacities[id] = b.capacity()
		}
	}
	return capacities, nil
}

// prepareMove is step 1 of a move that the loads service drives. The boat that
// the load leaves comes first, so of several movers all but one stop there.
func (s *server) prepareMove(ctx context.Context, p api.Preparation) (api.BoatSummary, error) {
	b, err := s.storeIntents(ctx, p)
	return b, s.clearAfter(ctx, err) // The loads service makes the next attempt.
}

func (s *server) storeIntents(ctx context.Context, p api.Preparation) (api.BoatSummary, error) {
	if p.To != ashore && p.Size == (api.Size{}) {
		return api.BoatSummary{}, errFirstRelease
	}
	if p.From.Carrier != ashore && p.From.Carrier != p.To {
		if _, err := s.storeIntentOnCarrier(ctx, p, api.Size{}); err != nil {
			return api.BoatSummary{}, err
		}
	}
	if p.To != ashore && p.From.Carrier == p.To {
		return s.storeIntentOnCarrier(ctx, p, p.Size)
	}
	if p.To == ashore {
		return api.BoatSummary{}, nil
	}
	b, _, refusal := s.storeIntent(ctx, move{saga: p.Saga, actor: p.Actor, boat: p.To, from: p.From, size: p.Size})
	if refusal == nil {
		return b.summary(), nil
	}
	// The load stays, so its carrier's intent is undone.
	if _, err := s.settleMove(ctx, api.Preparation{From: p.From}); err != nil {
		return api.BoatSummary{}, err
	}
	return api.BoatSummary{}, refusal
}

func (s *server) storeIntentOnCarrier(ctx context.Context, p api.Preparation, size api.Size) (api.BoatSummary, error) {
	b, _, err := s.storeIntent(ctx, move{saga: p.Saga, actor: p.Actor, boat: p.From.Carrier, from: p.From, size: size})
	if errors.Is(err, fault.BoatNotFound) {
		// The carrier is being created or deleted, or was until a moment ago.
		err = s.confirmCarriers(ctx, p.From)
		return api.BoatSummary{}, cmp.Or(err, errBoatChanged)
	}
	if err != nil {
		return api.BoatSummary{}, err
	}
	return b.summary(), nil
}

// settleMove asks the load again instead of believing the caller, so a message
// that is repeated or late can do no harm.
func (s *server) settleMove(ctx context.Context, p api.Preparation) (peer.None, error) {
	ids := slices.DeleteFunc([]store.ID{p.From.Carrier, p.To}, func(id store.ID) bool { return id == ashore })
	boats, err := s.boats.GetMany(ctx, ids)
	if err != nil {
		return peer.None{}, err
	}
	for _, b := range boats {
		in := b.intentOn(p.From.Load)
		if in == nil || !b.visible() {
			continue
		}
		if from, _ := positionOf(p.From.Load, in.Loads); from.Epoch > p.From.Epoch {
			continue // It belongs to a later move.
		}
		if err := s.finishIntents(ctx, b, *in); err != nil {
			return peer.None{}, err
		}
	}
	return peer.None{}, nil
}

func (s *server) findFleets(ctx context.Context, queries []api.FleetQuery) ([]api.Fleet, error) {
	tags := make([]string, len(queries))
	for i, q := range queries {
		tags[i] = subTag(q.Owner.Sub)
		if q.PublicOnly {
			tags[i] = publicOwnerTag(q.Owner.ID)
		}
	}
	groups, err := s.boats.Groups(ctx, tags, api.MaxListed)
	if err != nil {
		return nil, err
	}
	fleets := make([]api.Fleet, len(queries))
	for i, tag := range tags {
		total := len(groups[tag])
		if total == api.MaxListed {
			total, err = s.boats.Count(ctx, tag)
			if err != nil {
				return nil, err
			}
		}
		fleets[i] = api.Fleet{Boats: groups[tag], Total: total}
	}
	return fleets, nil
}

// setOwner is the one write of a claim or a release.
func (s *server) setOwner(ctx context.Context, change api.Deed) (peer.None, error) {
	_, err := s.boats.Update(ctx, change.Boat, s.recorded(ctx, func(b *boat) error {
		if b.OwnerFence.Admitted(change.Attempt) {
			return nil // An earlier copy of this call made the change.
		}
		if !b.visible() {
			return fault.BoatNotFound
		}
		if !b.OwnerFence.Pass(change.Epoch, change.Attempt) {
			return errBoatChanged
		}
		b.Owner = change.Owner
		return nil
	}))
	if err != nil || change.Owner.ID == 0 {
		return peer.None{}, err
	}
	_, err = s.roster.Confirm(ctx, change.Owner)
	return peer.None{}, err
}
