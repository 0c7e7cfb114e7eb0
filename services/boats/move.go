package boats

import (
	"context"
	"errors"
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// move is the saga behind assign and unassign. The load decides: its one
// conditional write is the moment at which the move happens.
func (s *server) move(ctx context.Context, name string, actor api.Actor, boatID store.ID, from api.Berth, to store.ID) error {
	// 1. The boat notes that the load may move. Undo: resolve.
	b, in, err := s.expect(ctx, name, actor, boatID, from)
	if err != nil {
		return err
	}
	// 2. The load moves, unless its epoch has ended since it was read.
	var now []api.Berth
	if err := saga.Step(ctx, "move", func(ctx context.Context) (err error) {
		now, err = api.MoveLoads.Do(ctx, s.peers, api.Move{Attempt: in.ID, From: in.Loads, To: to})
		return err
	}); err != nil {
		return err // The outcome is unknown, so the intent stays for resolve.
	}
	// 3. The boat copies where the load is now, whether or not it moved.
	if err := s.settle(ctx, b, now, in); err != nil {
		return err
	}
	if len(now) == 0 || !now[0].Moved {
		saga.Compensated(ctx, name)
		return fault.Busy // Something else happened to the load. Look again.
	}
	return nil
}

// resolve ends moves whose outcome is unknown. Fencing the loads makes step 2
// impossible from now on, so what they then say is final.
func (s *server) resolve(ctx context.Context, b *boat, intents ...intent) error {
	var expected, now []api.Berth
	for _, in := range intents {
		expected = append(expected, in.Loads...)
	}
	if err := saga.Step(ctx, "fence", func(ctx context.Context) (err error) {
		now, err = api.FenceLoads.Do(ctx, s.peers, expected)
		return err
	}); err != nil {
		return err
	}
	for _, in := range intents {
		if slices.ContainsFunc(now, func(l api.Berth) bool { return l.Load == in.Loads[0].Load && l.Carrier == in.Loads[0].Carrier }) {
			saga.Compensated(ctx, in.Mark.Saga)
		}
	}
	return s.settle(ctx, b, now, intents...)
}

// expect stores an intent. A boat holds one at a time for each load, so what
// it copies from the load cannot be overtaken by a later move.
func (s *server) expect(ctx context.Context, name string, actor api.Actor, id store.ID, from api.Berth) (b *boat, in intent, err error) {
	in = intent{ID: store.NewID(), Mark: saga.Begin(ctx, name), Loads: []api.Berth{from}}
	var blocked *boat
	var obstacle *intent
	err = saga.Step(ctx, "expect", func(ctx context.Context) (err error) {
		b, err = s.boats.Update(ctx, id, func(b *boat) error {
			if err := b.allow(actor); err != nil {
				return err
			}
			if obstacle = b.intentOn(from.Load); obstacle == nil && from.Carrier != id && len(b.Loads)+len(b.Intents) >= api.MaxLoads {
				if len(b.Intents) == 0 {
					return fault.LimitReached.Withf("a boat carries at most %d loads", api.MaxLoads)
				}
				obstacle = &b.Intents[0]
			}
			if obstacle != nil {
				blocked = b
				return fault.Busy
			}
			b.Intents = append(b.Intents, in)
			return nil
		})
		return err
	})
	if errors.Is(err, fault.Busy) {
		err = s.yield(ctx, blocked, obstacle.Mark)
	}
	return b, in, err
}

func (s *server) settle(ctx context.Context, b *boat, now []api.Berth, intents ...intent) error {
	return saga.Step(ctx, "settle", func(ctx context.Context) error {
		_, err := s.boats.Amend(ctx, b, func(b *boat) error {
			for _, in := range intents {
				b.settle(in.ID, now)
			}
			return nil
		})
		return unlessGone(err)
	})
}

// unlessGone drops the error of a boat that has been deleted, which has then
// fenced and released every load that it knew of.
func unlessGone(err error) error {
	if errors.Is(err, fault.BoatNotFound) {
		return nil
	}
	return err
}
