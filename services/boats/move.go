package boats

import (
	"context"
	"errors"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// ashore is the carrier of a load that is on no boat.
const ashore store.ID = 0

// move is one load on its way onto or off one boat.
type move struct {
	// saga names the move in marks, traces and metrics.
	saga  string
	actor api.Actor
	boat  store.ID
	// from is where the load was read to be.
	from api.Berth
}

// moveLoad is the saga behind assign and unassign. The load decides: its one
// conditional write is the moment at which the move happens.
func (s *server) moveLoad(ctx context.Context, m move, to store.ID) error {
	// 1. The boat notes that the load may move. Undo: fenceAndSettle.
	b, in, err := s.storeIntent(ctx, m)
	if err != nil {
		return err
	}
	// 2. The load moves, unless its epoch has ended since it was read.
	var positions []api.Berth
	err = saga.Step(ctx, "move", func(ctx context.Context) (err error) {
		positions, err = api.MoveLoads.Do(ctx, s.peers, api.Move{Attempt: in.ID, From: in.Loads, To: to})
		return err
	})
	if err != nil {
		return err // The outcome is unknown, so the intent stays for recovery.
	}
	// 3. The boat copies where the load is now, whether or not it moved.
	if err := s.settleIntents(ctx, b, positions, in); err != nil {
		return err
	}
	if len(positions) == 0 || !positions[0].Moved {
		saga.Compensated(ctx, m.saga)
		return fault.Busy // Something else happened to the load, so saga.Run starts again.
	}
	return nil
}

// fenceAndSettle ends moves whose outcome is unknown. Fencing the loads makes
// step 2 impossible from now on, so what they then say is final.
func (s *server) fenceAndSettle(ctx context.Context, b *boat, intents ...intent) error {
	var before, after []api.Berth
	for _, in := range intents {
		before = append(before, in.Loads...)
	}
	err := saga.Step(ctx, "fence", func(ctx context.Context) (err error) {
		after, err = api.FenceLoads.Do(ctx, s.peers, before)
		return err
	})
	if err != nil {
		return err
	}
	for _, in := range intents {
		from := in.Loads[0]
		now, exists := positionOf(from.Load, after)
		if exists && now.Carrier == from.Carrier {
			saga.Compensated(ctx, in.Mark.Saga)
		}
	}
	return s.settleIntents(ctx, b, after, intents...)
}

// storeIntent adds the intent of a move to its boat, or yields to one that is in the way.
func (s *server) storeIntent(ctx context.Context, m move) (*boat, intent, error) {
	in := intent{ID: store.NewID(), Mark: saga.Begin(ctx, m.saga), Loads: []api.Berth{m.from}}
	var stored *boat
	err := saga.Step(ctx, "expect", func(ctx context.Context) (err error) {
		stored, err = s.boats.Update(ctx, m.boat, func(b *boat) error {
			if err := b.allow(m.actor); err != nil {
				return err
			}
			return b.addIntent(in)
		})
		return err
	})
	if other, ok := errors.AsType[blocked](err); ok {
		return nil, in, s.yieldTo(ctx, other.boat, other.mark)
	}
	return stored, in, err
}

// settleIntents stores the boat with its list brought into line, and the intents gone.
func (s *server) settleIntents(ctx context.Context, b *boat, positions []api.Berth, intents ...intent) error {
	return saga.Step(ctx, "settle", func(ctx context.Context) error {
		_, err := s.boats.Amend(ctx, b, func(b *boat) error {
			for _, in := range intents {
				b.settle(in.ID, positions)
			}
			return nil
		})
		return ignoreDeleted(err)
	})
}

// ignoreDeleted drops the error of a boat that has been deleted, which has then
// fenced and released every load that it knew of.
func ignoreDeleted(err error) error {
	if errors.Is(err, fault.BoatNotFound) {
		return nil
	}
	return err
}
