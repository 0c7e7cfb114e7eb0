package boats

import (
	"cmp"
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// copyFromLoads makes a boat's list say what some loads do, by storing an intent and
// settling it. It returns fault.Busy, so that the caller starts again, or a failure.
func (s *server) copyFromLoads(ctx context.Context, id store.ID, loads ...store.ID) error {
	err := s.repairList(ctx, id, loads)
	return cmp.Or(ignoreDeleted(err), error(fault.Busy))
}

func (s *server) repairList(ctx context.Context, id store.ID, loads []store.ID) error {
	in := intent{ID: store.NewID(), Mark: saga.Begin(ctx, "repair"), Loads: onBoat(id, loads)}
	b, err := s.update(ctx, id, api.Actor{Unrestricted: true}, func(b *boat) error { return b.addIntent(in) })
	if err != nil {
		return err
	}
	return s.fenceAndSettle(ctx, b, in)
}
