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

// blockingIntent returns the intent that must end before a load may move, or nil.
// A boat holds one at a time for each load, so what it copies from the load
// cannot be overtaken by a later move.
func (b *boat) blockingIntent(from api.Berth) (*intent, error) {
	if in := b.intentOn(from.Load); in != nil {
		return in, nil
	}
	leaving := from.Carrier == b.ID
	if leaving || len(b.Loads)+len(b.Intents) < api.MaxLoads {
		return nil, nil
	}
	if len(b.Intents) > 0 {
		return &b.Intents[0], nil // There may be room once it has ended.
	}
	return nil, fault.LimitReached.Withf("a boat carries at most %d loads", api.MaxLoads)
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
