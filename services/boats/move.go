package boats

import (
	"context"
	"errors"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/peer"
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
	// size is the room that it is to take on this boat. It is zero if it is leaving.
	size api.Size
}

// moveLoad is the saga behind assign and unassign. The load decides: its one
// conditional write is the moment at which the move happens.
func (s *server) moveLoad(ctx context.Context, m move, to store.ID) error {
	// 1. The boat notes that the load may move, and reserves room for it. Undo: fenceAndSettle.
	b, in, err := s.storeIntent(ctx, m)
	if err != nil {
		return s.refuseIfUnchanged(ctx, err, m.from)
	}
	// 2. The load moves, unless its epoch has ended since it was read.
	positions, err := step(ctx, s.peers, api.MoveLoads, api.Move{Attempt: in.ID, From: in.Loads, To: to})
	if err != nil {
		return err // The outcome is unknown, so the intent and its room stay for recovery.
	}
	// 3. The boat copies where the load is now. The reserved room is then used, or is free again.
	if err := s.settleIntents(ctx, b, positions, in); err != nil {
		return err
	}
	if !allMoved(in, positions) {
		saga.Compensated(ctx, m.saga)
		return errLoadChanged
	}
	return nil
}

func allMoved(in intent, positions []api.Berth) bool {
	return len(positions) == len(in.Loads) && !slices.ContainsFunc(positions, func(p api.Berth) bool { return !p.Moved })
}

// fenceAndSettle ends moves whose outcome is unknown. Fencing the loads makes
// step 2 impossible from now on, so what they then say is final.
func (s *server) fenceAndSettle(ctx context.Context, b *boat, intents ...intent) error {
	before := lists.FlatMap(intents, func(in intent) []api.Berth { return in.Loads })
	after, err := step(ctx, s.peers, api.FenceLoads, before)
	if err != nil {
		return err
	}
	sizes := b.sizes()
	for _, in := range intents {
		from := in.Loads[0]
		now, exists := positionOf(from.Load, after)
		resized := from.Carrier == b.ID && now.Size != sizes[from.Load]
		if exists && now.Carrier == from.Carrier && !resized {
			saga.Compensated(ctx, in.Mark.Saga)
		}
	}
	return s.settleIntents(ctx, b, after, intents...)
}

// storeIntent adds the intent of a move to its boat.
func (s *server) storeIntent(ctx context.Context, m move) (*boat, intent, error) {
	m.from.Size = m.size
	in := intent{ID: store.NewID(), Mark: saga.Begin(ctx, m.saga), Loads: []api.Berth{m.from}}
	var stored *boat
	err := saga.Step(ctx, "expect", func(ctx context.Context) (err error) {
		stored, err = s.update(ctx, m.boat, m.actor, func(b *boat) error { return b.addIntent(in) })
		return err
	})
	return stored, in, err
}

// update changes a boat that the actor may change.
func (s *server) update(ctx context.Context, id store.ID, actor api.Actor, change func(*boat) error) (*boat, error) {
	return s.boats.Update(ctx, id, func(b *boat) error {
		if err := b.allow(actor); err != nil {
			return err
		}
		return change(b)
	})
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

// step is ask as a step of a saga's trace.
func step[In any](
	ctx context.Context, peers *peer.Client, call peer.Call[In, []api.Berth], in In,
) (found []api.Berth, err error) {
	err = saga.Step(ctx, call.Name, func(ctx context.Context) (err error) {
		found, err = ask(ctx, peers, call, in)
		return err
	})
	return found, err
}
