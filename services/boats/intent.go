package boats

import (
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// intent says that loads may come or go during the epochs that it names.
type intent struct {
	// ID is also the Attempt of the api.Move that carries the intent out.
	ID    store.ID    `json:"id"`
	Mark  *saga.Mark  `json:"mark"`
	Loads []api.Berth `json:"loads"`
}

// positionOf finds a load among the positions of several.
func positionOf(load store.ID, positions []api.Berth) (api.Berth, bool) {
	i := slices.IndexFunc(positions, func(p api.Berth) bool { return p.Load == load })
	if i < 0 {
		return api.Berth{}, false
	}
	return positions[i], true
}

// intentOn returns the intent that concerns a load, or nil.
func (b *boat) intentOn(load store.ID) *intent {
	for i, in := range b.Intents {
		if _, found := positionOf(load, in.Loads); found {
			return &b.Intents[i]
		}
	}
	return nil
}

// blocked is a fault.Busy that says which saga of which boat must end first.
type blocked struct {
	boat *boat
	mark *saga.Mark
}

func (blocked) Error() string { return fault.Busy.Error() }
func (blocked) Unwrap() error { return fault.Busy }

// addIntent adds the intent to move one load. A boat holds one at a time for
// each load, so what it copies from the load cannot be overtaken by a later move.
func (b *boat) addIntent(in intent) error {
	from := in.Loads[0]
	if other := b.intentOn(from.Load); other != nil {
		return blocked{b, other.Mark}
	}
	leaving := from.Carrier == b.ID
	hasRoom := len(b.Loads)+len(b.Intents) < api.MaxLoads
	switch {
	case leaving || hasRoom:
		b.Intents = append(b.Intents, in)
		return nil
	case len(b.Intents) > 0:
		return blocked{b, b.Intents[0].Mark} // There may be room once that has ended.
	}
	return fault.LimitReached.Withf("a boat carries at most %d loads", api.MaxLoads)
}

// settle replaces an intent by what has become of its loads. It does nothing
// if someone else has settled it, since the positions may be out of date by then.
func (b *boat) settle(id store.ID, positions []api.Berth) {
	i := slices.IndexFunc(b.Intents, func(in intent) bool { return in.ID == id })
	if i < 0 || b.Deleting != nil {
		return
	}
	for _, before := range b.Intents[i].Loads {
		now, exists := positionOf(before.Load, positions)
		b.setListed(before.Load, exists && now.Carrier == b.ID)
	}
	b.Intents = slices.Delete(b.Intents, i, i+1)
}

func (b *boat) setListed(load store.ID, aboard bool) {
	i := slices.Index(b.Loads, load)
	switch {
	case aboard && i < 0:
		b.Loads = append(b.Loads, load)
	case !aboard && i >= 0:
		b.Loads = slices.Delete(b.Loads, i, i+1)
	}
}
