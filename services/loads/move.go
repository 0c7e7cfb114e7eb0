package loads

import (
	"context"
	"errors"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// move is a change that also says which boat the load is to be on. A deletion is a move ashore.
type move struct {
	change
	// saga names the move in marks, traces and metrics.
	saga string
	to   store.ID
}

func (s *server) move(ctx context.Context, m move) (moved api.Load, err error) {
	err = saga.Run(ctx, m.saga, func(ctx context.Context) (err error) {
		moved, err = s.attemptMove(ctx, m)
		return err
	})
	return moved, err
}

func (s *server) attemptMove(ctx context.Context, m move) (api.Load, error) {
	l, err := s.loads.Get(ctx, m.id)
	if errors.Is(err, fault.LoadNotFound) {
		return api.Load{}, s.refuseDeleted(ctx, m.id)
	}
	if err != nil {
		return api.Load{}, err
	}
	carrier, err := s.authorize(ctx, l, m.actor)
	if err != nil {
		return api.Load{}, err
	}
	// A boat that is being created or deleted is the load's Carrier, but does not show as it.
	alreadyThere := l.Carrier == m.to && carrier.ID == m.to
	if !alreadyThere {
		return s.changeCarrier(ctx, l, m, carrier)
	}
	if err := s.settleLastMove(ctx, l.ID, l.lastMoves, l.Carrier); err != nil {
		return api.Load{}, err
	}
	return s.storeChange(ctx, l, m.change, carrier, carrier)
}

// changeCarrier is the saga that takes a load to another boat, or ashore.
func (s *server) changeCarrier(ctx context.Context, l *load, m move, from api.BoatSummary) (api.Load, error) {
	// 1. Both boats note that the load may move. Undo: step 3, or their recovery.
	p := api.Preparation{Saga: m.saga, Actor: m.actor, From: l.position(), To: m.to}
	to, err := api.PrepareMove.Do(ctx, s.peers, p)
	if err != nil {
		return api.Load{}, err
	}
	// 2. The load moves and changes in one write, unless its epoch has ended.
	both := m.change
	both.apply = func(l *load) error {
		l.moveTo(m.to)
		return m.apply(l)
	}
	moved, refusal := s.storeChange(ctx, l, both, from, to)
	if fault.Unknown(refusal) {
		return api.Load{}, refusal
	}
	// 3. The boats copy where the load is now, whether or not it moved.
	if _, err := api.SettleMove.Do(ctx, s.peers, p); err != nil {
		return api.Load{}, err
	}
	return moved, refusal
}

// settleLastMove takes step 3 of a load's last move, in case this request
// repeats one that stopped short of it.
func (s *server) settleLastMove(ctx context.Context, id store.ID, moves lastMoves, carrier store.ID) error {
	if moves.FormerCarrier == ashore && carrier == ashore {
		return nil
	}
	from := api.Berth{Load: id, Carrier: moves.FormerCarrier, Epoch: moves.Fence.Epoch - 1}
	_, err := api.SettleMove.Do(ctx, s.peers, api.Preparation{From: from, To: carrier})
	return err
}

// refuseDeleted returns fault.LoadNotFound once the load's last boat no longer lists it.
func (s *server) refuseDeleted(ctx context.Context, id store.ID) error {
	tombstones, err := s.tombstones(ctx, id)
	if err != nil {
		return err
	}
	if err := s.settleLastMove(ctx, id, tombstones[id], ashore); err != nil {
		return err
	}
	return fault.LoadNotFound
}
