package boats

import (
	"context"
	"errors"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// createSaga is the name under which a creation with loads is stored and counted.
const createSaga = "launch"

// createRequest is a boat that has been asked for.
type createRequest struct {
	api.BoatInput
	owner      api.OwnerRef
	conditions store.Creation
	uniqueName bool
}

func (c createRequest) hasLoads() bool { return c.Loads != nil && len(*c.Loads) > 0 }

func (s *server) create(ctx context.Context, c createRequest) (b *boat, err error) {
	if !c.hasLoads() {
		b, _, err = s.insert(ctx, c)
		return b, err
	}
	err = s.run(ctx, createSaga, func(ctx context.Context) (err error) {
		b, err = s.createWithLoads(ctx, c)
		return err
	})
	return b, err
}

// createWithLoads is the saga that boards all the loads or none.
func (s *server) createWithLoads(ctx context.Context, c createRequest) (*boat, error) {
	// 1. The boat is stored out of sight, with an intent. Undo: undoCreate.
	b, fresh, err := s.insert(ctx, c)
	if err != nil {
		return nil, err
	}
	if b.Creating == nil {
		return b, nil // This request repeats one that has finished.
	}
	if !fresh {
		return nil, b.blockedBy(b.Creating) // It repeats one that has not.
	}
	// 2. The loads move, each unless its epoch has ended.
	in := b.Intents[0]
	positions, err := ask(ctx, s.peers, api.MoveLoads, api.Move{Attempt: in.ID, From: in.Loads, To: b.ID})
	if err != nil {
		return nil, err
	}
	if !allMoved(in, positions) {
		if err := s.undoCreate(ctx, b); err != nil {
			return nil, err
		}
		return nil, errLoadChanged
	}
	// 3. The boat comes into sight, unless someone has undone its creation meanwhile.
	b, err = s.boats.Amend(ctx, b, func(b *boat) error {
		if b.Creating == nil {
			return fault.BoatNotFound
		}
		b.settle(in.ID, positions)
		b.Creating = nil
		return nil
	})
	if errors.Is(err, fault.BoatNotFound) {
		return nil, errBoatChanged
	}
	return b, err
}

// undoCreate turns an unfinished creation into a deletion.
func (s *server) undoCreate(ctx context.Context, b *boat) error {
	b, err := s.boats.Amend(ctx, b, func(b *boat) error {
		if b.Creating != nil {
			b.Deleting = b.Creating
			b.Creating = nil
			b.Receipt = "" // Nothing was created, so the idempotency key is free again.
		}
		return nil
	})
	if err != nil {
		return ignoreDeleted(err)
	}
	if b.Deleting == nil {
		return nil // The creation finished first.
	}
	saga.Compensated(ctx, createSaga)
	return s.finishDelete(ctx, b)
}

// insert stores the boat as the holder of its name, or else as one that shares it.
func (s *server) insert(ctx context.Context, c createRequest) (b *boat, fresh bool, err error) {
	try := func(sharesName bool) (*boat, bool, error) {
		return s.boats.Create(ctx, c.conditions, func() (*boat, error) { return s.build(ctx, c, sharesName) })
	}
	b, fresh, err = try(false)
	if errors.Is(err, fault.NameTaken) && !c.uniqueName {
		return try(true)
	}
	return b, fresh, err
}

func (s *server) build(ctx context.Context, c createRequest, sharesName bool) (*boat, error) {
	b := &boat{Owner: c.owner, SharesName: sharesName}
	if err := b.apply(c.BoatInput); err != nil {
		return nil, err
	}
	s.outbox.AddCreated(ctx, b, api.BoatCreated, b.values())
	if !c.hasLoads() {
		return b, nil
	}
	const notYetStored = -1
	found, err := s.findCandidates(ctx, *c.Loads, ashore, notYetStored)
	if err != nil {
		return nil, err
	}
	if err := s.confirmCarriers(ctx, found.taken...); err != nil {
		return nil, err
	}
	if found.refusal != nil {
		return nil, found.refusal
	}
	b.Creating = saga.Begin(ctx, createSaga)
	return b, b.addIntent(intent{ID: store.NewID(), Mark: b.Creating, Loads: found.coming})
}
