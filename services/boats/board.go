package boats

import (
	"context"
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

const boardSaga = "board"

// board is the saga that puts all of some loads on a boat, or none.
func (s *server) board(ctx context.Context, actor api.Actor, id store.ID, loads []store.ID) error {
	return s.run(ctx, boardSaga, func(ctx context.Context) error {
		found, err := s.findCandidates(ctx, loads, ashore, id)
		if err != nil {
			return err
		}
		if found.refusal != nil || len(found.coming) == 0 {
			return s.answerUnchanged(ctx, actor, id, found)
		}
		// 1. The boat reserves room for all of them. Undo: step 3 gives it back.
		in := intent{ID: store.NewID(), Mark: saga.Begin(ctx, boardSaga), Loads: found.coming}
		b, err := s.update(ctx, id, actor, func(b *boat) error { return b.addArrivals(in, found.aboard) })
		if err != nil {
			return s.refuseIfUnchanged(ctx, err, found.coming...)
		}
		boarded, err := s.finishBoarding(ctx, b, in)
		if err == nil && !boarded {
			return errLoadChanged
		}
		return err
	})
}

// finishBoarding takes the steps after the intent. Recovery takes them too, and comes to the same end.
func (s *server) finishBoarding(ctx context.Context, b *boat, in intent) (boarded bool, err error) {
	// 2. Each load moves, unless its epoch has ended. Undo: ReturnLoads.
	m := api.Move{Attempt: in.ID, From: in.Loads, To: b.ID}
	positions, err := step(ctx, s.peers, api.MoveLoads, m)
	if err != nil {
		return false, err
	}
	boarded = allMoved(in, positions)
	if !boarded {
		// Once someone else has settled the intent, loads may have left for reasons of their own.
		if holder, err := s.holderOf(ctx, b.ID, in); err != nil || holder == nil {
			return false, err
		}
		positions, err = step(ctx, s.peers, api.ReturnLoads, m)
		if err != nil {
			return false, err
		}
		saga.Compensated(ctx, boardSaga)
	}
	// 3. The boat copies where they are now. The reserved room is then used, or is free again.
	return boarded, s.settleIntents(ctx, b, positions, in)
}

// holderOf returns a boat if it has an intent, or else nil. If it has, nothing else has moved its loads since that was stored.
func (s *server) holderOf(ctx context.Context, id store.ID, in intent) (*boat, error) {
	b, err := s.boats.Get(ctx, id)
	if err != nil || b.intentWithID(in.ID) == nil {
		return nil, ignoreDeleted(err)
	}
	return b, nil
}

// candidates is the loads that are to board a boat, each in the order given.
type candidates struct {
	coming, aboard, taken []api.Berth
	// refusal, unless nil, names those that cannot board.
	refusal error
}

// findCandidates is for loads that are to come from another boat, or from ashore.
func (s *server) findCandidates(ctx context.Context, loads []store.ID, from, boat store.ID) (c candidates, err error) {
	found, err := ask(ctx, s.peers, api.FindLoads, loads)
	if err != nil {
		return c, err
	}
	var atFault faults
	positions := byLoad(found)
	for _, id := range loads {
		switch position, exists := positions[id]; {
		case !exists:
			atFault.add(fault.LoadNotFound, "there is no load %d", id)
		case position.Delivered:
			atFault.add(fault.LoadDelivered, "load %d has been delivered", id)
		case position.Carrier == boat:
			c.aboard = append(c.aboard, position)
		case position.Carrier == from:
			c.coming = append(c.coming, position)
		case position.Carrier == ashore:
			atFault.add(fault.NotAboard, "load %d is on no boat", id)
		default:
			c.taken = append(c.taken, position)
			atFault.add(fault.LoadTaken, "load %d is on another boat", id)
		}
	}
	c.refusal = atFault.err()
	return c, nil
}

// answerUnchanged ends a boarding that moves nothing: it is refused, or all its loads are aboard.
func (s *server) answerUnchanged(ctx context.Context, actor api.Actor, id store.ID, c candidates) error {
	b, err := s.getSettled(ctx, actor, id, slices.Concat(c.aboard, c.taken)...)
	if err != nil {
		return err
	}
	if err := b.checkListed(c.aboard...); err != nil {
		return err
	}
	if err := s.confirmCarriers(ctx, c.taken...); err != nil {
		return err
	}
	return c.refusal
}
