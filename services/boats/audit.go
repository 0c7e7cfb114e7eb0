package boats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// auditLists looks for loads that a boat lists and does not carry, or lists with another size.
func (s *server) auditLists(ctx context.Context, report func(saga.Finding)) error {
	for boats, err := range s.boats.Walk(ctx, store.All, 50) {
		if err != nil {
			return err
		}
		listed := lists.FlatMap(boats, func(b *boat) []store.ID { return b.Loads })
		found, err := api.InspectLoads.Do(ctx, s.peers, listed)
		if ignoreUnreadable(err) != nil {
			return err
		}
		positions := byLoad(found)
		for _, b := range boats {
			sizes := b.sizes()
			for _, load := range b.Loads {
				if now := positions[load]; now.Carrier == b.ID && cmp.Or(sizes[load], now.Size) == now.Size {
					continue
				}
				err := s.auditPair(ctx, b.ID, load, report)
				if ignoreUnreadable(err) != nil {
					return err
				}
			}
		}
	}
	return nil
}

// auditCarriers looks for loads that name a boat which does not list them.
func (s *server) auditCarriers(ctx context.Context, report func(saga.Finding)) error {
	q := store.Query{Limit: 2000}
	for {
		page, err := api.ListLoads.Do(ctx, s.peers, api.LoadQuery{Page: q})
		if err != nil {
			return err
		}
		aboard := slices.DeleteFunc(page.Items, func(l api.Load) bool { return l.Carrier == ashore })
		carriers := lists.Map(aboard, func(l api.Load) store.ID { return l.Carrier })
		boats, err := s.boats.GetMany(ctx, carriers)
		if ignoreUnreadable(err) != nil {
			return err
		}
		lists := map[store.ID][]store.ID{}
		for _, b := range boats {
			lists[b.ID] = b.Loads
		}
		for _, l := range aboard {
			if slices.Contains(lists[l.Carrier], l.ID) {
				continue
			}
			err := s.auditPair(ctx, l.Carrier, l.ID, report)
			if ignoreUnreadable(err) != nil {
				return err
			}
		}
		if page.Next == (store.Cursor{}) {
			return nil
		}
		q.After = page.Next
	}
}

// ignoreUnreadable drops the error of a document that another audit names. If
// it fails a batch, each pair in the batch is examined on its own.
func ignoreUnreadable(err error) error {
	if errors.Is(err, fault.Unreadable) {
		return nil
	}
	return err
}

// auditPair reports a boat and a load that disagree. It reads the load before and
// after the boat, so that a move made meanwhile is not taken for a fault.
func (s *server) auditPair(ctx context.Context, boatID, loadID store.ID, report func(saga.Finding)) error {
	before, err := api.InspectLoads.Do(ctx, s.peers, []store.ID{loadID})
	if err != nil {
		return err
	}
	boats, err := s.boats.GetMany(ctx, []store.ID{boatID})
	if err != nil {
		return err
	}
	after, err := api.InspectLoads.Do(ctx, s.peers, []store.ID{loadID})
	if err != nil || !slices.Equal(before, after) {
		return err
	}
	carried := len(after) > 0 && after[0].Carrier == boatID
	if len(boats) == 0 {
		if carried {
			report(s.missingCarrier(after[0]))
		}
		return nil
	}
	b := boats[0]
	pending := !b.visible() || b.intentOn(loadID) != nil
	repair := func(ctx context.Context) error {
		return s.retry(ctx, func(ctx context.Context) error { return s.repairList(ctx, boatID, []store.ID{loadID}) })
	}
	found := func(problem, remedy string) {
		report(saga.Finding{Problem: fmt.Sprintf("boats %d: "+problem, boatID, loadID), Remedy: remedy, Repair: repair})
	}
	switch listed := slices.Contains(b.Loads, loadID); {
	case pending:
	case carried && !listed:
		found("it does not list the load %d, which names it", "listed it")
	case listed && !carried:
		found("it lists the load %d, which is not on it", "unlisted it")
	case listed && cmp.Or(b.sizes()[loadID], after[0].Size) != after[0].Size:
		found("it counts the load %d with another size than that has", "counted it anew")
	}
	return nil
}

func (s *server) missingCarrier(position api.Berth) saga.Finding {
	return saga.Finding{
		Problem: fmt.Sprintf("loads %d: its carrier %d does not exist", position.Load, position.Carrier),
		Remedy:  "put it ashore",
		Repair: func(ctx context.Context) error {
			_, err := api.ReleaseLoads.Do(ctx, s.peers, []api.Berth{position})
			return err
		},
	}
}

var errTooFull = errors.New("unload it, or raise its limit")

// auditCapacities looks for boats that carry more than they may, as an import or another tool can leave them.
func (s *server) auditCapacities(ctx context.Context, report func(saga.Finding)) error {
	for b, err := range lists.Flatten(s.boats.Walk(ctx, store.All, 50)) {
		if err != nil {
			return err
		}
		excess := overCapacity(b.used(), api.Size{}, b.Limit).Fields
		for _, kind := range slices.Sorted(maps.Keys(excess)) {
			report(saga.Finding{
				Problem: fmt.Sprintf("boats %d: a %s of %s", b.ID, kind, excess[kind]),
				Repair:  func(context.Context) error { return errTooFull },
			})
		}
	}
	return nil
}

var errBadVoyage = errors.New("put its voyage anew, or delete that")

// auditVoyages looks for voyages that a request could not have stored.
func (s *server) auditVoyages(ctx context.Context, report func(saga.Finding)) error {
	for b, err := range lists.Flatten(s.boats.Walk(ctx, voyageTag(store.All), 50)) {
		if err != nil {
			return err
		}
		if problem := b.checkVoyage(); problem != nil {
			report(saga.Finding{
				Problem: fmt.Sprintf("boats %d: %v", b.ID, problem),
				Repair:  func(context.Context) error { return errBadVoyage },
			})
		}
	}
	return nil
}
