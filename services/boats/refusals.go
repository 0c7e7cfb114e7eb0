package boats

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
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
	return b, b.checkNoIntent(loads)
}

// checkListed returns an obstacle unless the boat lists the loads that were read to be on it.
// Otherwise they have left since, or the list is wrong.
func (b *boat) checkListed(loads ...api.Berth) error {
	missing := slices.DeleteFunc(loadIDs(loads), func(load store.ID) bool { return slices.Contains(b.Loads, load) })
	if len(missing) > 0 {
		return &obstacle{boat: b, miscopied: missing}
	}
	return nil
}

// confirmCarriers returns nil only if loads really are on their carriers, and no saga may yet take them off.
func (s *server) confirmCarriers(ctx context.Context, loads ...api.Berth) error {
	byCarrier := lists.GroupBy(loads, func(load api.Berth) store.ID { return load.Carrier })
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
		return &obstacle{stranded: loads}
	}
	if err != nil {
		return err
	}
	if !carrier.visible() {
		return carrier.blockedBy(carrier.Marks()[0])
	}
	if err := carrier.checkNoIntent(loads); err != nil {
		return err
	}
	return carrier.checkListed(loads...)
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
		return errLoadChanged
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
