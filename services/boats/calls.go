package boats

import (
	"context"
	"errors"
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/store"
)

func (s *server) calls() []peer.Route {
	return []peer.Route{
		api.FindBoats.Serve(s.findBoats),
		api.PrepareMove.Serve(s.prepareMove),
		api.SettleMove.Serve(s.settleMove),
		api.FindFleets.Serve(s.findFleets),
		api.SetOwner.Serve(s.setOwner),
		api.Depart(api.Boats).Serve(s.owners.Depart),
	}
}

func (s *server) findBoats(ctx context.Context, ids []store.ID) (found []api.BoatSummary, err error) {
	boats, err := s.boats.GetMany(ctx, ids)
	if errors.Is(err, fault.Unreadable) {
		return s.findEachBoat(ctx, ids)
	}
	for _, b := range boats {
		if b.afloat() {
			found = append(found, b.summary())
		}
	}
	return found, err
}

// findEachBoat keeps a boat that cannot be read from failing a whole page of loads.
func (s *server) findEachBoat(ctx context.Context, ids []store.ID) (found []api.BoatSummary, err error) {
	for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
		b, err := s.afloat(ctx, id)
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

// prepareMove is step 1 of a move that the loads service drives. The boat that
// the load leaves comes first, so of several movers all but one stop there.
func (s *server) prepareMove(ctx context.Context, p api.Preparation) (api.BoatSummary, error) {
	if p.From.Carrier != 0 {
		if err := s.expectLeaving(ctx, p); err != nil {
			return api.BoatSummary{}, err
		}
	}
	if p.To == 0 {
		return api.BoatSummary{}, nil
	}
	b, _, err := s.expect(ctx, p.Saga, p.Actor, p.To, p.From)
	if err == nil {
		return b.summary(), nil
	}
	p.To = 0
	if _, undo := s.settleMove(ctx, p); undo != nil {
		return api.BoatSummary{}, undo
	}
	return api.BoatSummary{}, err
}

func (s *server) expectLeaving(ctx context.Context, p api.Preparation) error {
	_, _, err := s.expect(ctx, p.Saga, p.Actor, p.From.Carrier, p.From)
	if !errors.Is(err, fault.BoatNotFound) {
		return err
	}
	// The carrier is being created or deleted, or was until a moment ago.
	if err := s.taken(ctx, p.From); !errors.Is(err, fault.LoadTaken) {
		return err
	}
	return fault.Busy
}

// settleMove asks the load again instead of believing the caller, so a message
// that is repeated or late can do no harm.
func (s *server) settleMove(ctx context.Context, p api.Preparation) (peer.None, error) {
	var ids []store.ID
	for _, id := range []store.ID{p.From.Carrier, p.To} {
		if id != 0 {
			ids = append(ids, id)
		}
	}
	boats, err := s.boats.GetMany(ctx, ids)
	for _, b := range boats {
		if in := b.intentOn(p.From.Load); err == nil && b.afloat() && in != nil && in.Loads[0].Epoch <= p.From.Epoch {
			err = s.resolve(ctx, b, *in)
		}
	}
	return peer.None{}, err
}

func (s *server) findFleets(ctx context.Context, asked []api.FleetQuery) ([]api.Fleet, error) {
	tags := make([]string, len(asked))
	for i, q := range asked {
		if tags[i] = subTag(q.Owner.Sub); q.PublicOnly {
			tags[i] = shownTag(q.Owner.ID)
		}
	}
	groups, err := s.boats.Groups(ctx, tags, api.MaxListed)
	fleets := make([]api.Fleet, len(asked))
	for i, tag := range tags {
		fleets[i] = api.Fleet{Boats: groups[tag], Total: len(groups[tag])}
		if fleets[i].Total == api.MaxListed && err == nil {
			fleets[i].Total, err = s.boats.Count(ctx, tag)
		}
	}
	return fleets, err
}

// setOwner is the one write of a claim or a release.
func (s *server) setOwner(ctx context.Context, deed api.Deed) (peer.None, error) {
	_, err := s.boats.Update(ctx, deed.Boat, func(b *boat) error {
		switch {
		case b.Deed.Admitted(deed.Attempt):
		case !b.afloat():
			return fault.BoatNotFound
		case !b.Deed.Pass(deed.Epoch, deed.Attempt):
			return fault.Busy
		default:
			b.Owner = deed.Owner
		}
		return nil
	})
	if err == nil && deed.Owner.ID != 0 {
		_, err = s.owners.Confirm(ctx, deed.Owner)
	}
	return peer.None{}, err
}
