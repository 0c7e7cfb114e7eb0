package loads

import (
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// change is an edit or a deletion of a load that has been asked for.
type change struct {
	id    store.ID
	actor api.Actor
	// precondition checks the request's conditions against the stored load.
	precondition func(api.Load) error
	apply        func(*load) error
	// setsSize says that the change may make the load larger or smaller.
	setsSize bool
}

// always is the precondition of a change that has none.
func always(api.Load) error { return nil }

// setting returns the change as one that applies an input.
func (c change) setting(in api.LoadInput) change {
	c.apply = func(l *load) error { return l.apply(in) }
	c.setsSize = in.Weight != nil || in.Volume != nil
	return c
}

func (s *server) delete(ctx context.Context, c change) error {
	c.apply = func(l *load) error {
		l.markDeleted()
		return nil
	}
	_, err := s.move(ctx, move{change: c, saga: "delete-load", to: ashore})
	return err
}

// errChanged fails an attempt, and saga.Retry makes another.
var errChanged = fault.Busy.Withf("the load has moved or changed its size since it was read")

// edit changes a load and leaves it where it is. That is one write, unless its boat must know of a new size.
func (s *server) edit(ctx context.Context, c change) (edited api.Load, err error) {
	err = saga.Retry(ctx, func(ctx context.Context) error {
		l, err := s.loads.Get(ctx, c.id)
		if err != nil {
			return err
		}
		if c.setsSize && l.Carrier != ashore {
			edited, err = s.move(ctx, move{change: c, saga: "resize", stays: true})
			return err
		}
		carrier, err := s.authorize(ctx, l, c.actor)
		if err != nil {
			return err
		}
		edited, err = s.storeChange(ctx, l, c, carrier, carrier)
		return err
	})
	return edited, err
}

// authorize returns the boat that shows as a load's carrier, if the actor may change what it carries.
func (s *server) authorize(ctx context.Context, l *load, actor api.Actor) (api.BoatSummary, error) {
	boats, err := s.carriers(ctx, l)
	if err != nil {
		return api.BoatSummary{}, err
	}
	carrier := boats[l.Carrier]
	if carrier.ID == ashore || actor.Unrestricted {
		return carrier, nil
	}
	if err := carrier.Err(); err != nil {
		return api.BoatSummary{}, err // Its owner is not known.
	}
	return carrier, actor.May(carrier.Owner)
}

// storeChange writes a change, if the load still has the position that was read.
// The load is shown on one boat before the change, and on another after it.
func (s *server) storeChange(ctx context.Context, read *load, c change, before, after api.BoatSummary) (api.Load, error) {
	l, err := s.loads.Amend(ctx, read, func(l *load) error {
		if l.position() != read.position() {
			return errChanged
		}
		if err := c.precondition(l.view(ctx, before)); err != nil {
			return err
		}
		if err := s.outbox.CheckRoom(l); err != nil {
			return err
		}
		unchanged := *l
		if err := c.apply(l); err != nil {
			return err
		}
		s.dateMove(&unchanged, l, before.Name)
		s.record(ctx, &unchanged, l)
		l.endEpochIfChanged(&unchanged)
		return nil
	})
	if err != nil {
		return api.Load{}, err
	}
	return l.view(ctx, after), nil
}
