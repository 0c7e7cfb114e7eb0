package loads

import (
	"cmp"
	"context"
	"errors"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// change is an edit or a deletion, either of which can also move the load.
type change struct {
	saga  string
	actor api.Actor
	// to, unless nil, is the boat that the load is to be on. Zero is ashore.
	to    *store.ID
	check func(api.Load) error
	apply func(*load) error
}

func (s *server) change(ctx context.Context, id store.ID, c change) (changed api.Load, err error) {
	attempt := func(ctx context.Context) error {
		l, err := s.loads.Get(ctx, id)
		if errors.Is(err, fault.LoadNotFound) && c.to != nil {
			wakes, failure := s.wakes(ctx, id)
			return cmp.Or(failure, s.settleLast(ctx, id, wakes[id], 0), err)
		}
		if err != nil {
			return err
		}
		boats, err := s.carriers(ctx, l)
		if err != nil {
			return err
		}
		carrier := boats[l.Carrier]
		if err := carrier.Err(); err != nil && !c.actor.Unrestricted {
			return err // Its owner is not known.
		}
		if carrier.ID != 0 {
			if err := c.actor.May(carrier.Owner); err != nil {
				return err
			}
		}
		if c.to != nil && (*c.to != l.Carrier || carrier.ID != l.Carrier) {
			changed, err = s.move(ctx, l, c, carrier)
			return err
		}
		if c.to != nil {
			if err := s.settleLast(ctx, id, l.wake, l.Carrier); err != nil {
				return err
			}
		}
		changed, err = s.commit(ctx, l, c, carrier, carrier)
		return err
	}
	if c.to == nil {
		err = saga.Retry(ctx, attempt)
	} else {
		err = saga.Run(ctx, c.saga, attempt)
	}
	return changed, err
}

// move is the saga that takes a load off its boat, to another or to nowhere.
func (s *server) move(ctx context.Context, l *load, c change, from api.BoatSummary) (api.Load, error) {
	// 1. Both boats note that the load may move. Undo: step 3, or their recovery.
	p := api.Preparation{Saga: c.saga, Actor: c.actor, From: l.berth(), To: *c.to}
	to, err := api.PrepareMove.Do(ctx, s.peers, p)
	if err != nil {
		return api.Load{}, err
	}
	// 2. The load moves and changes in one write, unless its epoch has ended.
	changed, refusal := s.commit(ctx, l, c, from, to)
	if fault.Unknown(refusal) {
		return changed, refusal
	}
	// 3. The boats copy where the load is now, whether or not it moved.
	if _, err := api.SettleMove.Do(ctx, s.peers, p); err != nil {
		return changed, err
	}
	return changed, refusal
}

// settleLast takes step 3 of a load's last move, in case this request repeats
// one that stopped short of it.
func (s *server) settleLast(ctx context.Context, id store.ID, w wake, carrier store.ID) (err error) {
	if w.Former != 0 || carrier != 0 {
		last := api.Preparation{From: api.Berth{Load: id, Carrier: w.Former, Epoch: w.Fence.Epoch - 1}, To: carrier}
		_, err = api.SettleMove.Do(ctx, s.peers, last)
	}
	return err
}

// commit writes the change, if the load is still where it was read to be.
func (s *server) commit(ctx context.Context, read *load, c change, from, to api.BoatSummary) (api.Load, error) {
	l, err := s.loads.Amend(ctx, read, func(l *load) error {
		if l.Fence.Epoch != read.Fence.Epoch {
			return fault.Busy
		}
		if err := c.check(l.view(from)); err != nil {
			return err
		}
		if c.to != nil && *c.to != l.Carrier {
			l.Fence.End(l.Fence.Epoch)
			l.Former, l.Carrier = l.Carrier, *c.to
		}
		return c.apply(l)
	})
	if err != nil {
		return api.Load{}, err
	}
	return l.view(to), nil
}
