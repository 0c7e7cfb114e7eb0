package loads

import (
	"context"
	"errors"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// move is a change that also says which boat the load is to be on. A deletion or a delivery is a move ashore.
type move struct {
	change
	// saga names the move in marks, traces and metrics.
	saga string
	to   store.ID
	// stays makes to the boat that the load is on.
	stays bool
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
	if m.stays {
		m.to = l.Carrier
	}
	if l.Delivered && m.to != ashore {
		return api.Load{}, fault.LoadDelivered
	}
	after := *l
	if err := m.apply(&after); err != nil {
		return api.Load{}, err
	}
	// A boat that is being created or deleted is the load's Carrier, but does not show as it.
	alreadyThere := l.Carrier == m.to && carrier.ID == m.to
	resizedAboard := m.to != ashore && after.Size() != l.Size()
	if !alreadyThere || resizedAboard {
		return s.moveWithBoats(ctx, l, m, carrier, after.Size())
	}
	if err := s.settleLastMove(ctx, l.ID, l.lastMoves, l.Carrier); err != nil {
		return api.Load{}, err
	}
	return s.storeChange(ctx, l, m.change, carrier, carrier)
}

// moveWithBoats is the saga that takes a load to another boat or ashore, or gives it another size aboard.
func (s *server) moveWithBoats(ctx context.Context, l *load, m move, from api.BoatSummary, size api.Size) (api.Load, error) {
	// 1. Both boats note that the load may move, and the one that is to carry it reserves room. Undo: step 3, or their recovery.
	p := api.Preparation{Saga: m.saga, Actor: m.actor, From: l.position(), To: m.to, Size: size}
	to, err := api.PrepareMove.Do(ctx, s.peers, p)
	if errors.Is(err, fault.OverCapacity) {
		return api.Load{}, s.refuseIfUnchanged(ctx, p.From, err)
	}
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

// refuseIfUnchanged returns a boat's refusal, unless that concerned the load as it no longer is.
func (s *server) refuseIfUnchanged(ctx context.Context, read api.Berth, refusal error) error {
	l, err := s.loads.Get(ctx, read.Load)
	if err != nil {
		return err
	}
	// Undoing the intent of the boat that it was to leave has ended one epoch.
	fenced := read
	fenced.Epoch++
	if now := l.position(); now != read && now != fenced {
		return errChanged
	}
	return refusal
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
