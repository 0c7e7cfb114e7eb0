package boats

import (
	"context"
	"errors"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

// An attempt can fail for a cause that will pass. Its error is then a fault.Busy, and saga.Run makes
// another attempt. If something must be done first, the error is an obstacle, which says what.

var (
	errLoadChanged = fault.Busy.Withf("a load has changed since it was read")
	errBoatChanged = fault.Busy.Withf("the boat has changed since it was read")
)

// obstacle is what stands in an attempt's way. It has one of these three causes.
type obstacle struct {
	boat *boat
	// saga is another one of the boat, which must end first.
	saga *saga.Mark
	// miscopied has loads that the boat's list is wrong about, or has no sizes for.
	miscopied []store.ID
	// stranded has loads whose carrier has been deleted.
	stranded []api.Berth
}

func (*obstacle) Error() string { return fault.Busy.Error() }
func (*obstacle) Unwrap() error { return fault.Busy }

func (b *boat) blockedBy(other *saga.Mark) error { return &obstacle{boat: b, saga: other} }

// run is saga.Run, with the way cleared between the attempts.
func (s *server) run(ctx context.Context, name string, attempt func(context.Context) error) error {
	return saga.Run(ctx, name, func(ctx context.Context) error { return s.clearAfter(ctx, attempt(ctx)) })
}

// retry is run for a change that is no saga.
func (s *server) retry(ctx context.Context, attempt func(context.Context) error) error {
	return saga.Retry(ctx, func(ctx context.Context) error { return s.clearAfter(ctx, attempt(ctx)) })
}

// clearAfter returns an attempt's outcome. If that is an obstacle, it first clears the way, or returns why it could not.
func (s *server) clearAfter(ctx context.Context, outcome error) (err error) {
	o, isObstacle := errors.AsType[*obstacle](outcome)
	switch {
	case !isObstacle:
		return outcome
	case o.saga != nil:
		err = o.saga.FinishIfStalled(ctx, func(ctx context.Context) error { return s.finishSagas(ctx, o.boat) })
	case o.stranded != nil:
		_, err = api.ReleaseLoads.Do(scope.WithActor(ctx, ""), s.peers, o.stranded) // The caller has not asked for that.
	default:
		err = ignoreDeleted(s.repairList(ctx, o.boat.ID, o.miscopied))
	}
	if err != nil {
		return s.clearAfter(ctx, err) // A repair can meet a saga in its turn.
	}
	return outcome
}

// repairList makes a boat's list say what some loads do, by storing an intent and settling it.
func (s *server) repairList(ctx context.Context, id store.ID, loads []store.ID) error {
	in := intent{ID: store.NewID(), Mark: saga.Begin(ctx, "repair"), Loads: onBoat(id, loads)}
	b, err := s.update(ctx, id, api.Actor{Unrestricted: true}, func(b *boat) error { return b.addIntent(in) })
	if err != nil {
		return err
	}
	return s.fenceAndSettle(ctx, b, in)
}
