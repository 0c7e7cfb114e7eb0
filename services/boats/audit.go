package boats

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// auditLists looks for loads that a boat lists and does not carry.
func (s *server) auditLists(ctx context.Context, report func(saga.Finding)) error {
	for boats, err := range s.boats.Walk(ctx, store.All, 50) {
		if err != nil {
			return err
		}
		var listed []store.ID
		for _, b := range boats {
			listed = append(listed, b.Loads...)
		}
		found, err := api.FindLoads.Do(ctx, s.peers, listed)
		if err := unlessUnreadable(err); err != nil {
			return err
		}
		carriers := map[store.ID]store.ID{}
		for _, l := range found {
			carriers[l.Load] = l.Carrier
		}
		for _, b := range boats {
			for _, load := range b.Loads {
				if carriers[load] == b.ID {
					continue
				}
				if err := unlessUnreadable(s.examine(ctx, b.ID, load, report)); err != nil {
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
		aboard := slices.DeleteFunc(page.Items, func(l api.Load) bool { return l.Carrier == 0 })
		carriers := make([]store.ID, len(aboard))
		for i, l := range aboard {
			carriers[i] = l.Carrier
		}
		boats, err := s.boats.GetMany(ctx, carriers)
		if err := unlessUnreadable(err); err != nil {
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
			if err := unlessUnreadable(s.examine(ctx, l.Carrier, l.ID, report)); err != nil {
				return err
			}
		}
		if page.Next == (store.Cursor{}) {
			return nil
		}
		q.After = page.Next
	}
}

// unlessUnreadable drops the error of a document that another audit names. If
// it fails a batch, each pair in the batch is examined on its own.
func unlessUnreadable(err error) error {
	if errors.Is(err, fault.Unreadable) {
		return nil
	}
	return err
}

// examine reports a boat and a load that disagree. It reads the load before and
// after the boat, so that a move made meanwhile is not taken for a fault.
func (s *server) examine(ctx context.Context, boatID, loadID store.ID, report func(saga.Finding)) error {
	before, err := api.FindLoads.Do(ctx, s.peers, []store.ID{loadID})
	if err != nil {
		return err
	}
	boats, err := s.boats.GetMany(ctx, []store.ID{boatID})
	if err != nil {
		return err
	}
	after, err := api.FindLoads.Do(ctx, s.peers, []store.ID{loadID})
	if err != nil || !slices.Equal(before, after) {
		return err
	}
	carried := len(after) > 0 && after[0].Carrier == boatID
	// Storing an intent and resolving it copies what the load says.
	recopy := func(ctx context.Context) error {
		return saga.Retry(ctx, func(ctx context.Context) error {
			b, in, err := s.expect(ctx, "repair", api.Actor{Unrestricted: true}, boatID, api.Berth{Load: loadID, Carrier: boatID})
			if err != nil {
				return err
			}
			return s.resolve(ctx, b, in)
		})
	}
	switch {
	case len(boats) == 0 && carried:
		report(saga.Finding{Problem: fmt.Sprintf("loads %d: its carrier %d does not exist", loadID, boatID), Remedy: "put it ashore",
			Repair: func(ctx context.Context) error { _, err := api.ReleaseLoads.Do(ctx, s.peers, after); return err }})
	case len(boats) == 0 || !boats[0].afloat() || boats[0].intentOn(loadID) != nil || slices.Contains(boats[0].Loads, loadID) == carried:
	case carried:
		report(saga.Finding{Problem: fmt.Sprintf("boats %d: it does not list the load %d, which names it", boatID, loadID), Remedy: "listed it", Repair: recopy})
	default:
		report(saga.Finding{Problem: fmt.Sprintf("boats %d: it lists the load %d, which is not on it", boatID, loadID), Remedy: "unlisted it", Repair: recopy})
	}
	return nil
}

// Validate checks a boat that is imported.
func (b *boat) Validate() error {
	names := make([]string, len(b.Extras))
	for i, e := range b.Extras {
		if names[i] = e.Name; api.Reserved(e.Name) || !jsontext.Value(e.JSON).IsValid() {
			return fmt.Errorf("the extra attribute %q has a reserved name, or its value is not JSON", e.Name)
		}
	}
	switch {
	case b.Name == "" || b.Type == "" || b.Length < 1:
		return errors.New("a boat needs a name, a type and a length")
	case (b.Owner.ID == 0) != (b.Owner.Sub == ""):
		return errors.New("an owner needs an id and a sub")
	case api.Repeats(b.Loads) || api.Repeats(names):
		return errors.New("a load or an extra attribute is listed twice")
	case slices.ContainsFunc(b.Intents, func(in intent) bool { return in.Mark == nil || len(in.Loads) == 0 }):
		return errors.New("an intent needs a mark and loads")
	}
	return nil
}

// Concede makes the boat a namesake.
func (b *boat) Concede() bool { b.Namesake = true; return true }
