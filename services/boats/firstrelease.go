package boats

import (
	"context"
	"errors"
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
)

// The first release stored no sizes in a boat, and its replicas give none.

var errFirstRelease = errors.New("the other service is a replica of the first release, which knows no sizes")

// ask makes a call that answers with the positions of loads.
func ask[In any](ctx context.Context, peers *peer.Client, call peer.Call[In, []api.Berth], in In) ([]api.Berth, error) {
	found, err := call.Do(ctx, peers, in)
	// Only a load that was moved and then deleted has no size.
	lacksSize := func(p api.Berth) bool { return p.Size == api.Size{} && (p.Carrier != ashore || !p.Moved) }
	if slices.ContainsFunc(found, lacksSize) {
		return nil, errFirstRelease
	}
	return found, err
}

// checkHasSizes returns an obstacle while the boat has a load or an arrival whose size it does not know.
func (b *boat) checkHasSizes() error {
	var none api.Size
	reservesNothing := func(in intent) bool { return in.arrivals(b.ID) > 0 && in.Reserved == none }
	switch {
	case len(b.Sizes) == len(b.Loads) && !slices.Contains(b.Sizes, none) && !slices.ContainsFunc(b.Intents, reservesNothing):
		return nil
	case len(b.Intents) > 0:
		return b.blockedBy(b.Intents[0].Mark)
	}
	return &obstacle{boat: b, miscopied: b.Loads}
}

// withSizes returns the boat, or if it does not know its loads' sizes, a later copy that does.
func (s *server) withSizes(ctx context.Context, b *boat) (later *boat, err error) {
	if b.checkHasSizes() == nil {
		return b, nil
	}
	err = s.retry(ctx, func(ctx context.Context) (err error) {
		later, err = s.getVisible(ctx, b.ID)
		if err != nil {
			return err
		}
		return later.checkHasSizes()
	})
	return later, err
}
