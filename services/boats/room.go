package boats

import (
	"fmt"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// A boat's loads never exceed its limit, because the room that they use plus the room that
// intents have reserved never does, and no load comes aboard or grows without an intent.

// sizes has each load whose size the boat knows.
func (b *boat) sizes() map[store.ID]api.Size {
	sizes := make(map[store.ID]api.Size, len(b.Sizes))
	for i, size := range b.Sizes[:min(len(b.Sizes), len(b.Loads))] {
		sizes[b.Loads[i]] = size
	}
	return sizes
}

func (b *boat) used() (sum api.Size) {
	for _, size := range b.Sizes {
		sum = sum.Plus(size)
	}
	return sum
}

func (b *boat) reserved() (sum api.Size) {
	for _, in := range b.Intents {
		sum = sum.Plus(in.Reserved)
	}
	return sum
}

func (b *boat) capacity() api.Capacity { return api.Capacity{Limit: b.Limit, Used: b.used()} }

// checkRoom returns an error unless more room can be reserved.
func (b *boat) checkRoom(more api.Size) error {
	// A boat that an import has left too full can still be made lighter, or take more of the other kind.
	limit := b.Limit
	if more.Weight == 0 {
		limit.Weight = 0
	}
	if more.Volume == 0 {
		limit.Volume = 0
	}
	return b.checkFits(more, limit)
}

func (b *boat) setLimit(limit api.Size) error {
	if err := b.checkFits(api.Size{}, limit); err != nil {
		return err
	}
	b.Limit = limit
	return nil
}

// checkFits returns an error unless the loads and some more stay within a limit, however the
// intents end. If that depends on how they end, it does not refuse: the caller is to wait for them.
func (b *boat) checkFits(more, limit api.Size) error {
	if limit == (api.Size{}) {
		return nil
	}
	if err := b.checkHasSizes(); err != nil {
		return err
	}
	needed := b.used().Plus(more)
	if fits(needed.Plus(b.reserved()), limit) {
		return nil
	}
	for _, in := range b.Intents {
		mayFreeRoom := in.arrivals(b.ID) == 0
		if mayFreeRoom || fits(needed, limit) {
			return b.blockedBy(in.Mark)
		}
	}
	return overCapacity(b.used(), more, limit)
}

func fits(size, limit api.Size) bool {
	return !exceeds(size.Weight, limit.Weight) && !exceeds(size.Volume, limit.Volume)
}

func exceeds(amount, limit api.Amount) bool { return limit != 0 && amount > limit }

func overCapacity(used, more, limit api.Size) *fault.Error {
	refusal := &fault.Error{Code: fault.OverCapacity, Fields: map[string]string{}}
	describe := func(name string, used, more, limit api.Amount) {
		switch {
		case !exceeds(used+more, limit):
		case more == 0:
			refusal.Fields[name] = fmt.Sprintf("%s is aboard, which is over a limit of %s", used, limit)
		default:
			refusal.Fields[name] = fmt.Sprintf("%s is aboard, and %s more would make %s, over the limit of %s",
				used, more, used+more, limit)
		}
	}
	describe("weight", used.Weight, more.Weight, limit.Weight)
	describe("volume", used.Volume, more.Volume, limit.Volume)
	return refusal
}
