package boats

import (
	"context"
	"errors"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
)

func (s *server) getCapacity(ctx context.Context, r *web.Request) error {
	b, err := s.getReadable(ctx, r)
	if err != nil {
		return err
	}
	b, err = s.withSizes(ctx, b)
	if err != nil {
		return err
	}
	return web.Show(r, r.Profile.Capacities, b.ID, b.capacity())
}

// setCapacity is one write, since the boat knows what is aboard and what is on its way.
func (s *server) setCapacity(ctx context.Context, r *web.Request) error {
	id := r.ID("boat_id")
	in, err := web.DecodeEdit(r, r.Profile.Capacities, id)
	if err != nil {
		return err
	}
	var b *boat
	err = saga.Retry(ctx, func(ctx context.Context) (err error) {
		b, err = s.update(ctx, id, r.BoatActor(), s.recorded(ctx, func(b *boat) error {
			if !b.measured() {
				return unmeasured
			}
			if err := web.Unchanged(r, r.Profile.Capacities, b.capacity()); err != nil {
				return err
			}
			return b.setLimit(api.Size{Weight: *in.Weight, Volume: *in.Volume})
		}))
		return err
	})
	if err != nil {
		return err
	}
	return web.Show(r, r.Profile.Capacities, b.ID, b.capacity())
}

// withSizes returns the boat, or if it does not know its loads' sizes, a later copy that does.
func (s *server) withSizes(ctx context.Context, b *boat) (*boat, error) {
	id := b.ID
	err := saga.Retry(ctx, func(ctx context.Context) (err error) {
		if b.measured() {
			return nil
		}
		if err := s.measure(ctx, id); !errors.Is(err, fault.Busy) {
			return err
		}
		b, err = s.getVisible(ctx, id)
		if err != nil || b.measured() {
			return err
		}
		return fault.Busy
	})
	return b, err
}

// measure copies the sizes of the loads that the first release put on a boat. That is done when
// they are first needed. It returns fault.Busy, so that the caller starts again, or a failure.
func (s *server) measure(ctx context.Context, id store.ID) error {
	b, err := s.getVisible(ctx, id)
	switch {
	case err != nil:
		return err
	case b.measured():
		return fault.Busy
	case len(b.Intents) > 0:
		return s.yieldTo(ctx, b, b.Intents[0].Mark)
	}
	return s.copyFromLoads(ctx, id, b.Loads...)
}
