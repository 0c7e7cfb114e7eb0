package boats

import (
	"context"
	"errors"
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/saga"
)

// step is ask as a step of a saga's trace.
func step[In any](
	ctx context.Context, peers *peer.Client, call peer.Call[In, []api.Berth], in In,
) (found []api.Berth, err error) {
	err = saga.Step(ctx, call.Name, func(ctx context.Context) (err error) {
		found, err = ask(ctx, peers, call, in)
		return err
	})
	return found, err
}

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
