package boats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

// A request is refused only for what is true and will stay so, never for what a saga may yet undo.

// getSettled returns a boat that the actor may use, and whose list is right
// about some loads, so that the next read agrees with a refusal.
func (s *server) getSettled(ctx context.Context, actor api.Actor, id store.ID, loads ...api.Berth) (*boat, error) {
	b, err := s.boats.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	if err := b.allow(actor); err != nil {
		return nil, err
	}
	return b, s.yieldForLoads(ctx, b, loads)
}

func (s *server) yieldForLoads(ctx context.Context, b *boat, loads []api.Berth) error {
	if other, ok := errors.AsType[blocked](b.checkNoIntent(loads)); ok {
		return s.yieldTo(ctx, b, other.mark)
	}
	return nil
}

// confirmListed returns nil only if a boat lists the loads that were read to be on it.
// Otherwise they have left since, or the list is wrong and is put right.
func (s *server) confirmListed(ctx context.Context, b *boat, loads ...api.Berth) error {
	var unlisted []store.ID
	for _, load := range loads {
		if !slices.Contains(b.Loads, load.Load) {
			unlisted = append(unlisted, load.Load)
		}
	}
	if len(unlisted) == 0 {
		return nil
	}
	return s.copyFromLoads(ctx, b.ID, unlisted...)
}

// confirmCarriers returns nil only if loads really are on their carriers. It yields to a carrier that is
// being created or deleted or has an intent on them, and puts the loads of a deleted one ashore.
func (s *server) confirmCarriers(ctx context.Context, loads ...api.Berth) error {
	byCarrier := map[store.ID][]api.Berth{}
	for _, load := range loads {
		byCarrier[load.Carrier] = append(byCarrier[load.Carrier], load)
	}
	for _, id := range slices.Sorted(maps.Keys(byCarrier)) {
		if err := s.confirmCarrier(ctx, id, byCarrier[id]); err != nil {
			return err
		}
	}
	return nil
}

func (s *server) confirmCarrier(ctx context.Context, id store.ID, loads []api.Berth) error {
	carrier, err := s.boats.Get(ctx, id)
	if errors.Is(err, fault.BoatNotFound) {
		_, err := api.ReleaseLoads.Do(scope.WithActor(ctx, ""), s.peers, loads) // The caller has not asked for that.
		return cmp.Or(err, error(fault.Busy))
	}
	if err != nil {
		return err
	}
	if !carrier.visible() {
		return s.yieldTo(ctx, carrier, carrier.Marks()[0])
	}
	if err := s.yieldForLoads(ctx, carrier, loads); err != nil {
		return err
	}
	return s.confirmListed(ctx, carrier, loads...)
}

// refuseIfUnchanged passes an error on, unless it refuses room to loads that have changed since they were read.
func (s *server) refuseIfUnchanged(ctx context.Context, err error, read ...api.Berth) error {
	if !errors.Is(err, fault.OverCapacity) && !errors.Is(err, fault.LimitReached) {
		return err
	}
	found, failure := ask(ctx, s.peers, api.FindLoads, loadIDs(read))
	if failure != nil {
		return failure
	}
	if !maps.Equal(byLoad(found), byLoad(read)) {
		return fault.Busy
	}
	return err
}

// faults gathers the loads at fault, so that one refusal names them all.
type faults struct {
	code  fault.Code
	texts []string
}

func (f *faults) add(code fault.Code, format string, load store.ID) {
	if f.code == "" || code == fault.LoadNotFound {
		f.code = code
	}
	f.texts = append(f.texts, fmt.Sprintf(format, load))
}

func (f *faults) err() error {
	if f.code == "" {
		return nil
	}
	return f.code.At("loads", strings.Join(f.texts, "; "))
}
