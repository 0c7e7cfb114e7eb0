package boats

import (
	"context"
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

const unloadSaga = "unload"

// unload is the saga that takes some of a boat's loads ashore, or all. It has
// no undo: once the intent is stored nothing can refuse, and the rest is retried until it is done.
func (s *server) unload(ctx context.Context, actor api.Actor, id store.ID, asked api.LoadsInput) error {
	return s.run(ctx, unloadSaga, func(ctx context.Context) error {
		// 1. The boat notes which loads leave. Its own list says whether they are aboard.
		in := intent{ID: store.NewID(), Mark: saga.Begin(ctx, unloadSaga), Deliver: *asked.Deliver}
		b, err := s.update(ctx, id, actor, func(b *boat) (err error) {
			in.Loads, err = b.loadsToUnload(asked.Loads)
			if err != nil || len(in.Loads) == 0 {
				return err
			}
			return b.addIntent(in)
		})
		if err != nil || len(in.Loads) == 0 {
			return err
		}
		return s.finishUnloading(ctx, b, in)
	})
}

// loadsToUnload returns the loads that are named, or with nil all, once the boat's list is right about them.
func (b *boat) loadsToUnload(named *[]store.ID) ([]api.Berth, error) {
	if named == nil && len(b.Intents) > 0 {
		return nil, b.blockedBy(b.Intents[0].Mark)
	}
	if named == nil {
		return onBoat(b.ID, b.Loads), nil
	}
	loads := onBoat(b.ID, *named)
	if err := b.checkNoIntent(loads); err != nil {
		return nil, err
	}
	var atFault faults
	for _, load := range *named {
		if !slices.Contains(b.Loads, load) {
			atFault.add(fault.NotAboard, "load %d is not on this boat", load)
		}
	}
	return loads, atFault.err()
}

// finishUnloading takes the steps after the intent. Recovery takes them too, and so does the boat's deletion.
func (s *server) finishUnloading(ctx context.Context, b *boat, in intent) error {
	// The intent names no epoch, so this only reads. Unlike a find, it passes over a load that is damaged.
	positions, err := step(ctx, s.peers, api.FenceLoads, in.Loads)
	if err != nil {
		return err
	}
	// Once someone else has settled the intent, these loads may be aboard for a new voyage.
	if holder, err := s.holderOf(ctx, b.ID, in); err != nil || holder == nil {
		return err
	}
	// 2. Those that are still aboard go ashore, or are delivered.
	aboard := func(positions []api.Berth) []api.Berth {
		return slices.DeleteFunc(positions, func(p api.Berth) bool { return p.Carrier != b.ID })
	}
	m := api.Move{Attempt: in.ID, From: aboard(positions), Deliver: in.Deliver, CarrierName: b.Name}
	positions, err = step(ctx, s.peers, api.MoveLoads, m)
	if err != nil {
		return err
	}
	if len(aboard(positions)) > 0 {
		return s.finishUnloading(ctx, b, in) // A late fence has ended an epoch.
	}
	// 3. The boat unlists them.
	return s.settleIntents(ctx, b, nil, in)
}
