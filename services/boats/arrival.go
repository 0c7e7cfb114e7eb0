package boats

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/voyages"
)

// arrival is one that has been reported.
type arrival struct {
	boat         store.ID
	actor        api.Actor
	port         string
	precondition func(*boat) error
}

func (s *server) reportArrival(ctx context.Context, r serve.Arrival) error {
	in, err := r.DecodeEdit(0)
	if err != nil {
		return err
	}
	precondition, err := s.voyagePrecondition(ctx, r.Request, r.Unchanged)
	if err != nil {
		return err
	}
	a := arrival{boat: r.ID("boat_id"), actor: r.BoatActor(), port: in.Port, precondition: precondition}
	var b *boat
	if in.Deliver {
		b, err = s.arriveAndDeliver(ctx, a)
	} else {
		b, err = s.update(ctx, a.boat, a.actor, func(b *boat) error { return s.markArrival(ctx, b, a) })
	}
	if err != nil {
		return err
	}
	v, err := s.voyageOf(ctx, b)
	if err != nil {
		return err
	}
	return r.Report(v)
}

// arriveAndDeliver is the saga that marks a call and delivers the loads for it. It has no undo.
func (s *server) arriveAndDeliver(ctx context.Context, a arrival) (b *boat, err error) {
	err = s.run(ctx, unloadSaga, func(ctx context.Context) error {
		read, err := s.getSettled(ctx, a.actor, a.boat)
		if err != nil {
			return err
		}
		landing, err := s.loadsFor(ctx, read, a.port)
		if err != nil {
			return err
		}
		// 1. In one write, the boat marks the call and notes which loads leave.
		in := intent{ID: store.NewID(), Mark: saga.Begin(ctx, unloadSaga), Loads: landing, Deliver: true, Port: a.port}
		b, err = s.update(ctx, a.boat, a.actor, func(b *boat) error {
			if err := b.checkCarries(read.Loads); err != nil {
				return err
			}
			if err := s.markArrival(ctx, b, a); err != nil || len(landing) == 0 {
				return err
			}
			return b.addIntent(in)
		})
		if err != nil || len(landing) == 0 {
			return err
		}
		a.precondition = unconditional // Another attempt would find this one's work.
		isWhole, err := s.finishArrival(ctx, b, in)
		if err == nil && !isWhole {
			return errLoadChanged
		}
		return err
	})
	return b, err
}

// finishArrival takes the steps after the intent. Recovery takes them too, and so does the boat's deletion.
func (s *server) finishArrival(ctx context.Context, b *boat, in intent) (isWhole bool, err error) {
	// 2. Each load is delivered, unless its epoch has ended or it has been given another destination.
	m := api.Move{Attempt: in.ID, From: in.Loads, Deliver: true, CarrierName: b.Name, Port: in.Port}
	positions, err := step(ctx, s.peers, api.MoveLoads, m)
	if err != nil {
		return false, err
	}
	// 3. The boat copies where they are now.
	return allMoved(in, positions), s.settleIntents(ctx, b, positions, in)
}

// loadsFor returns the positions of a boat's loads for a port.
func (s *server) loadsFor(ctx context.Context, b *boat, name string) (landing []api.Berth, err error) {
	cargo, err := api.FindConsignments.Do(ctx, s.peers, b.Loads)
	if err != nil {
		return nil, err
	}
	port := voyages.PortNamed(name)
	for _, c := range cargo {
		if !port.Is(voyages.PortNamed(c.Destination)) {
			continue
		}
		if c.Carrier != b.ID {
			return nil, &obstacle{boat: b, miscopied: []store.ID{c.Load}}
		}
		landing = append(landing, api.Berth{Load: c.Load, Carrier: b.ID, Epoch: c.Epoch})
	}
	return landing, nil
}

// checkCarries returns a fault.Busy unless exactly these loads are aboard, and no other may be.
func (b *boat) checkCarries(loads []store.ID) error {
	switch {
	case len(b.Intents) > 0:
		return b.blockedBy(b.Intents[0].Mark)
	case !slices.Equal(b.Loads, loads):
		return errBoatChanged
	}
	return nil
}

// markArrival changes nothing if the boat is at the port already.
func (s *server) markArrival(ctx context.Context, b *boat, a arrival) error {
	if b.Voyage == nil {
		return fault.VoyageNotFound
	}
	if err := a.precondition(b); err != nil {
		return err
	}
	calls, route := b.Voyage.Calls, voyages.RouteOf(b.Voyage)
	i := route.CallFor(voyages.PortNamed(a.port))
	if i == voyages.None {
		return notAhead(a.port, calls[route.Reached+1:])
	}
	if i == route.Reached {
		return nil
	}
	if err := s.outbox.CheckRoom(b); err != nil {
		return err
	}
	calls[i].ArrivedAt = time.Now().UTC().Truncate(time.Second)
	if route.Reached != voyages.None && calls[i].ArrivedAt.Before(calls[route.Reached].ArrivedAt) {
		calls[i].ArrivedAt = calls[route.Reached].ArrivedAt // Another clock is ahead.
	}
	s.outbox.AddWith(ctx, b, api.VoyageArrived, 0, voyageValues{Port: calls[i].Port, Voyage: b.Voyage})
	return nil
}

func notAhead(port string, ahead []api.Call) error {
	if len(ahead) == 0 {
		return fault.InvalidAttribute.At("port", port+" is not ahead, as the boat has made its last call")
	}
	ports := lists.Map(ahead, func(call api.Call) string { return call.Port })
	return fault.InvalidAttribute.At("port", port+" is not ahead; the calls ahead are "+strings.Join(ports, ", "))
}
