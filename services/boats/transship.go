package boats

import (
	"cmp"
	"context"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

const transshipSaga = "transship"

// transshipment is a move of loads from one boat to another. Both hold an intent with it, under one ID.
type transshipment struct {
	From store.ID `json:"from"`
	To   store.ID `json:"to"`
	// Agreed is set on the boat that they leave, once the other has reserved room.
	Agreed bool `json:"agreed,omitzero"`
}

// transship is the saga that moves all of some loads from one boat to another, or none.
func (s *server) transship(ctx context.Context, actor api.Actor, t transshipment, loads []store.ID) error {
	return s.run(ctx, transshipSaga, func(ctx context.Context) error {
		found, err := s.findCandidates(ctx, loads, t.From, t.To)
		if err != nil {
			return err
		}
		if found.refusal != nil || len(found.coming) == 0 {
			if _, err := s.getSettled(ctx, actor, t.From, slices.Concat(found.aboard, found.taken)...); err != nil {
				return err
			}
			return s.answerUnchanged(ctx, actor, t.To, found)
		}
		// 1. The boat that they leave holds them, so that nothing else moves or resizes them. Undo: finishTransshipping.
		in := intent{ID: store.NewID(), Mark: saga.Begin(ctx, transshipSaga), Transshipment: t}
		in.Loads = onBoat(t.From, loadIDs(found.coming))
		from, err := s.update(ctx, t.From, actor, func(b *boat) error {
			if err := cmp.Or(b.checkNoIntent(in.Loads), b.checkListed(in.Loads...), b.checkHasSizes()); err != nil {
				return err
			}
			return b.addIntent(in)
		})
		if err != nil {
			return err
		}
		// 2. The other reserves room for them. Undo: the same.
		refusal := s.reserveFor(ctx, actor, from, in, found.aboard)
		// 3. The first agrees, unless someone has undone its intent meanwhile. From here on the saga runs to its end.
		if refusal == nil {
			refusal = s.agree(ctx, from, in)
		}
		if fault.Unknown(refusal) {
			return refusal
		}
		if err := s.finishTransshipping(ctx, in); err != nil {
			return err
		}
		return refusal
	})
}

func (s *server) reserveFor(ctx context.Context, actor api.Actor, from *boat, in intent, aboard []api.Berth) error {
	sizes := from.sizes()
	in.Loads = lists.Map(in.Loads, func(load api.Berth) api.Berth {
		load.Size = sizes[load.Load]
		return load
	})
	_, err := s.update(ctx, in.Transshipment.To, actor, func(b *boat) error { return b.addArrivals(in, aboard) })
	return err
}

func (s *server) agree(ctx context.Context, from *boat, in intent) error {
	_, err := s.boats.Amend(ctx, from, func(b *boat) error {
		own := b.intentWithID(in.ID)
		if own == nil || !b.visible() {
			return errBoatChanged
		}
		own.Transshipment.Agreed = true
		return nil
	})
	return err
}

// finishTransshipping carries the saga on if it has been agreed, and otherwise undoes it. Recovery and a deletion call it too.
func (s *server) finishTransshipping(ctx context.Context, in intent) error {
	t := in.Transshipment
	// One write decides between the agreement and the undoing.
	var isAgreed, isUndone bool
	from, err := s.boats.Update(ctx, t.From, func(b *boat) error {
		own := b.intentWithID(in.ID)
		isAgreed = own != nil && own.Transshipment.Agreed
		isUndone = own != nil && !isAgreed
		if isUndone {
			b.Intents = slices.DeleteFunc(b.Intents, func(other intent) bool { return other.ID == in.ID })
		}
		return nil
	})
	if ignoreDeleted(err) != nil {
		return err
	}
	if isUndone {
		saga.Compensated(ctx, transshipSaga)
	}
	to, err := s.holderOf(ctx, t.To, in)
	if err != nil || (to == nil && !isAgreed) {
		return err
	}
	// 4. The loads move, if that is agreed.
	if isAgreed {
		if err := s.moveAcross(ctx, in); err != nil {
			return err
		}
	}
	// 5. Both boats copy where they are now. The first comes last, since its intent says that the saga must go on.
	positions, err := step(ctx, s.peers, api.FenceLoads, in.Loads)
	if err == nil && to != nil {
		err = s.settleIntents(ctx, to, positions, in)
	}
	if err == nil && isAgreed {
		err = s.settleIntents(ctx, from, positions, in)
	}
	return err
}

// moveAcross moves those of the loads that are still on the first boat.
func (s *server) moveAcross(ctx context.Context, in intent) error {
	t := in.Transshipment
	isBehind := func(p api.Berth) bool { return p.Carrier == t.From }
	// The intent names no epoch, so this only reads.
	positions, err := step(ctx, s.peers, api.FenceLoads, in.Loads)
	for err == nil && slices.ContainsFunc(positions, isBehind) {
		// Once someone else has settled an intent, these loads may be back for another reason.
		for _, id := range []store.ID{t.From, t.To} {
			if holder, err := s.holderOf(ctx, id, in); err != nil || holder == nil {
				return err
			}
		}
		// It leaves one behind if a late fence has ended its epoch.
		move := api.Move{Attempt: in.ID, From: lists.Where(positions, isBehind), To: t.To}
		positions, err = step(ctx, s.peers, api.MoveLoads, move)
	}
	return err
}
