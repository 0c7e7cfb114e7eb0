package boats

import (
	"cmp"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// intent says that loads may come, go or change their size during the epochs that it names.
type intent struct {
	// ID is also the Attempt of the api.Move that carries the intent out.
	ID    store.ID    `json:"id"`
	Mark  *saga.Mark  `json:"mark"`
	Loads []api.Berth `json:"loads"`
	// Reserved is room that nobody else can have until the intent is settled.
	Reserved api.Size `json:"reserved,omitzero"`
	// Deliver says that an unloading delivers its loads.
	Deliver bool `json:"deliver,omitzero"`
	// Port makes it an arrival, which delivers only those that are still for that port.
	Port          string        `json:"port,omitempty"`
	Transshipment transshipment `json:"transshipment,omitzero"`
}

// positionOf finds a load among the positions of several.
func positionOf(load store.ID, positions []api.Berth) (api.Berth, bool) {
	i := slices.IndexFunc(positions, func(p api.Berth) bool { return p.Load == load })
	if i < 0 {
		return api.Berth{}, false
	}
	return positions[i], true
}

func byLoad(positions []api.Berth) map[store.ID]api.Berth {
	return lists.ByKey(positions, func(position api.Berth) store.ID { return position.Load })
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

// intentWithID returns nil if the boat has none such.
func (b *boat) intentWithID(id store.ID) *intent {
	i := slices.IndexFunc(b.Intents, func(in intent) bool { return in.ID == id })
	if i < 0 {
		return nil
	}
	return &b.Intents[i]
}

// addArrivals is addIntent for loads that are to join some which were read to be aboard.
func (b *boat) addArrivals(in intent, aboard []api.Berth) error {
	if err := cmp.Or(b.checkNoIntent(aboard), b.checkListed(aboard...)); err != nil {
		return err
	}
	return b.addIntent(in)
}

// addIntent adds an intent on loads, each with the size that it is to have on this boat, and
// reserves the room for that. A boat holds one intent at a time for each load, so what
// it copies from the load cannot be overtaken by a later change.
func (b *boat) addIntent(in intent) error {
	if err := b.checkNoIntent(in.Loads); err != nil {
		return err
	}
	sizes := b.sizes()
	in.Loads = slices.Clone(in.Loads)
	for i, load := range in.Loads {
		in.Reserved = in.Reserved.Plus(load.Size.Beyond(sizes[load.Load]))
		in.Loads[i].Size = api.Size{}
	}
	if err := b.checkCount(in.arrivals(b.ID)); err != nil {
		return err
	}
	if err := b.checkRoom(in.Reserved); err != nil {
		return err
	}
	b.Intents = append(b.Intents, in)
	return nil
}

// checkNoIntent returns an obstacle if one of some loads has an intent.
func (b *boat) checkNoIntent(loads []api.Berth) error {
	for _, load := range loads {
		if other := b.intentOn(load.Load); other != nil {
			return b.blockedBy(other.Mark)
		}
	}
	return nil
}

// arrivals counts the loads that are to come onto a boat. They all do, or none.
func (in intent) arrivals(boat store.ID) int {
	if in.Loads[0].Carrier == boat {
		return 0
	}
	return len(in.Loads)
}

// placesTaken counts the loads that are aboard, or on their way there.
func (b *boat) placesTaken() int {
	taken := len(b.Loads)
	for _, in := range b.Intents {
		taken += in.arrivals(b.ID)
	}
	return taken
}

// checkCount returns an error unless the boat's list can take some more loads.
func (b *boat) checkCount(more int) error {
	switch {
	case more == 0 || b.placesTaken()+more <= api.MaxLoads:
		return nil
	case len(b.Intents) > 0:
		return b.blockedBy(b.Intents[0].Mark) // Some may have left once that has ended.
	}
	return fault.LimitReached.Withf("a boat carries at most %d loads", api.MaxLoads)
}

// settle replaces an intent by what has become of its loads, which gives back the room that it reserved.
// It does nothing if someone else has settled it, since the positions may be out of date by then.
func (b *boat) settle(id store.ID, positions []api.Berth) {
	i := slices.IndexFunc(b.Intents, func(in intent) bool { return in.ID == id })
	if i < 0 || b.Deleting != nil {
		return
	}
	b.Sizes = append(b.Sizes, make([]api.Size, max(len(b.Loads)-len(b.Sizes), 0))...)
	now := byLoad(positions)
	for _, before := range b.Intents[i].Loads {
		b.copyPosition(before.Load, now[before.Load])
	}
	b.Intents = slices.Delete(b.Intents, i, i+1)
}

// copyPosition lists or unlists a load. One that no longer exists has the zero position.
func (b *boat) copyPosition(load store.ID, now api.Berth) {
	i, aboard := slices.Index(b.Loads, load), now.Carrier == b.ID
	switch {
	case aboard && i < 0:
		b.Loads = append(b.Loads, load)
		b.Sizes = append(b.Sizes[:len(b.Loads)-1], now.Size)
	case aboard:
		b.Sizes[i] = now.Size
	case i >= 0:
		b.Loads = slices.Delete(b.Loads, i, i+1)
		b.Sizes = slices.Delete(b.Sizes, i, i+1)
	}
}

// onBoat names loads as being on a boat, in no epoch that a move could still use.
func onBoat(boat store.ID, loads []store.ID) []api.Berth {
	return lists.Map(loads, func(load store.ID) api.Berth { return api.Berth{Load: load, Carrier: boat} })
}

func loadIDs(positions []api.Berth) []store.ID {
	return lists.Map(positions, func(position api.Berth) store.ID { return position.Load })
}
