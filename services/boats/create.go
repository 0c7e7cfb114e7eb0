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

// draft is a boat that has been asked for.
type draft struct {
	api.BoatInput
	owner      api.OwnerRef
	terms      store.Creation
	uniqueName bool
}

// create stores a boat. With loads it is a saga, which boards all or none.
func (s *server) create(ctx context.Context, d draft) (b *boat, err error) {
	if d.Loads == nil || len(*d.Loads) == 0 {
		b, _, err = s.insert(ctx, d)
		return b, err
	}
	err = saga.Run(ctx, "launch", func(ctx context.Context) (err error) {
		b, err = s.launch(ctx, d)
		return err
	})
	return b, err
}

func (s *server) launch(ctx context.Context, d draft) (*boat, error) {
	// 1. The boat is stored out of sight, with an intent. Undo: abandon.
	b, fresh, err := s.insert(ctx, d)
	if err != nil || b.Launching == nil {
		return b, err
	}
	if !fresh {
		return nil, s.yield(ctx, b, b.Launching) // A repeat of this request is at it.
	}
	// 2. The loads move, each unless its epoch has ended.
	in := b.Intents[0]
	now, err := api.MoveLoads.Do(ctx, s.peers, api.Move{Attempt: in.ID, From: in.Loads, To: b.ID})
	if err != nil {
		return nil, err
	}
	if len(now) < len(in.Loads) || slices.ContainsFunc(now, func(l api.Berth) bool { return !l.Moved }) {
		if err := s.abandon(ctx, b); err != nil {
			return nil, err
		}
		return nil, fault.Busy
	}
	// 3. The boat comes into sight, unless someone has abandoned it meanwhile.
	b, err = s.boats.Amend(ctx, b, func(b *boat) error {
		if b.Launching == nil {
			return fault.BoatNotFound
		}
		b.settle(in.ID, now)
		b.Launching = nil
		return nil
	})
	if errors.Is(err, fault.BoatNotFound) {
		return nil, fault.Busy
	}
	return b, err
}

// abandon undoes a launch by turning it into a deletion.
func (s *server) abandon(ctx context.Context, b *boat) error {
	b, err := s.boats.Amend(ctx, b, func(b *boat) error {
		if b.Launching != nil {
			// Nothing was created, so the idempotency key is free again.
			b.Launching, b.Scrapping, b.Receipt = nil, b.Launching, ""
		}
		return nil
	})
	if err != nil || b.Scrapping == nil {
		return unlessGone(err)
	}
	saga.Compensated(ctx, "launch")
	return s.scrap(ctx, b)
}

// insert stores the boat as the holder of its name, or else as a namesake.
func (s *server) insert(ctx context.Context, d draft) (b *boat, fresh bool, err error) {
	for _, namesake := range []bool{false, true} {
		b, fresh, err = s.boats.Create(ctx, d.terms, func() (*boat, error) { return s.build(ctx, d, namesake) })
		if d.uniqueName || !errors.Is(err, fault.NameTaken) {
			break
		}
	}
	return b, fresh, err
}

func (s *server) build(ctx context.Context, d draft, namesake bool) (*boat, error) {
	b := &boat{Owner: d.owner, Namesake: namesake}
	if err := b.apply(d.BoatInput); err != nil || d.Loads == nil || len(*d.Loads) == 0 {
		return b, err
	}
	found, err := api.FindLoads.Do(ctx, s.peers, *d.Loads)
	if err != nil {
		return nil, err
	}
	in := intent{ID: store.NewID(), Mark: saga.Begin(ctx, "launch")}
	for _, id := range *d.Loads {
		i := slices.IndexFunc(found, func(l api.Berth) bool { return l.Load == id })
		if i < 0 {
			return nil, fault.LoadNotFound.At("loads", "there is no load "+id.String())
		}
		in.Loads = append(in.Loads, found[i])
	}
	if i := slices.IndexFunc(in.Loads, func(l api.Berth) bool { return l.Carrier != 0 }); i >= 0 {
		if err := s.taken(ctx, in.Loads[i]); !errors.Is(err, fault.LoadTaken) {
			return nil, err
		}
		return nil, fault.LoadTaken.At("loads", "load "+in.Loads[i].Load.String()+" is on another boat")
	}
	b.Launching, b.Intents = in.Mark, []intent{in}
	return b, nil
}
