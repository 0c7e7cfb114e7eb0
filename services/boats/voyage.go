package boats

import (
	"context"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/voyages"
)

func (s *server) getVoyage(ctx context.Context, r serve.Voyage) error {
	b, err := s.getReadable(ctx, r.Request)
	if err != nil {
		return err
	}
	v, err := s.voyageOf(ctx, b)
	if err != nil {
		return err
	}
	return r.Show(b.ID, v)
}

func (s *server) setVoyage(ctx context.Context, r serve.Voyage) error {
	in, err := r.DecodeEdit(0)
	if err != nil {
		return err
	}
	b, err := s.changeVoyage(ctx, r, api.VoyagePlanned, func(before *api.Voyage) (*api.Voyage, error) {
		v := replaceVoyage(before, in)
		if err := v.Check(); err != nil {
			return nil, fault.InvalidAttribute.At("calls", err.Error())
		}
		return v, nil
	})
	if err != nil {
		return err
	}
	v, err := s.voyageOf(ctx, b)
	if err != nil {
		return err
	}
	return r.Show(b.ID, v)
}

func (s *server) endVoyage(ctx context.Context, r serve.Voyage) error {
	_, err := s.changeVoyage(ctx, r, api.VoyageEnded, func(*api.Voyage) (*api.Voyage, error) { return nil, nil })
	return err
}

// changeVoyage is one write, since the boat's document has the voyage.
func (s *server) changeVoyage(
	ctx context.Context, r serve.Voyage, event api.EventType, change func(*api.Voyage) (*api.Voyage, error),
) (*boat, error) {
	precondition, err := s.voyagePrecondition(ctx, r.Request, r.Unchanged)
	if err != nil {
		return nil, err
	}
	return s.update(ctx, r.ID("boat_id"), r.BoatActor(), func(b *boat) error {
		if err := precondition(b); err != nil {
			return err
		}
		if err := s.outbox.CheckRoom(b); err != nil {
			return err
		}
		changed, err := change(b.Voyage)
		if err != nil {
			return err
		}
		s.outbox.AddUpdated(ctx, b, event, voyageValues{Voyage: b.Voyage}, voyageValues{Voyage: changed})
		b.Voyage = changed
		return nil
	})
}

// voyagePrecondition reads the boat's loads if the request has conditions, since a voyage's ETag covers what they add up to.
func (s *server) voyagePrecondition(
	ctx context.Context, r *web.Request, unchanged func(api.Voyage) error,
) (func(*boat) error, error) {
	if !r.Conditional() {
		return unconditional, nil
	}
	read, err := s.getSettled(ctx, r.BoatActor(), r.ID("boat_id"))
	if err != nil {
		return nil, err
	}
	cargo, err := api.FindConsignments.Do(ctx, s.peers, read.Loads)
	return func(b *boat) error {
		if b.Voyage != nil {
			return unchanged(b.voyageWith(cargo))
		}
		if r.HTTP.Header.Get("If-Match") != "" {
			return fault.Changed
		}
		return nil
	}, err
}

func unconditional(*boat) error { return nil }

// replaceVoyage keeps the arrivals that the input says nothing of, if it is about the same voyage.
func replaceVoyage(before *api.Voyage, in api.VoyageInput) *api.Voyage {
	v := &api.Voyage{Number: in.Number, From: in.From}
	keepsArrivals := isSameVoyage(before, in)
	for i, given := range in.Calls {
		call := api.Call{Port: given.Port, ETA: given.ETA}
		keepsArrivals = keepsArrivals && i < len(before.Calls) && isSamePort(before.Calls[i].Port, given.Port)
		if keepsArrivals {
			call.ArrivedAt = before.Calls[i].ArrivedAt
		}
		api.Set(&call.ArrivedAt, given.ArrivedAt)
		v.Calls = append(v.Calls, call)
	}
	return v
}

// isSameVoyage goes by the number. With none, a voyage from the same port is the same until its last call is reached.
func isSameVoyage(before *api.Voyage, in api.VoyageInput) bool {
	switch {
	case before == nil || before.Number != in.Number:
		return false
	case in.Number != "":
		return true
	}
	isOver := voyages.RouteOf(before).Reached == len(before.Calls)-1
	return !isOver && (before.From == in.From || isSamePort(before.From, in.From))
}

func isSamePort(a, b string) bool { return voyages.PortNamed(a).Is(voyages.PortNamed(b)) }

// voyageOf returns a boat's voyage with what is to land at each call.
func (s *server) voyageOf(ctx context.Context, b *boat) (api.Voyage, error) {
	if b.Voyage == nil {
		return api.Voyage{}, fault.VoyageNotFound
	}
	if len(b.Loads) == 0 {
		return *b.Voyage, nil
	}
	cargo, err := api.FindConsignments.Do(ctx, s.peers, b.Loads)
	return b.voyageWith(cargo), err
}

func (b *boat) voyageWith(cargo []api.Consignment) api.Voyage {
	v, route := *b.Voyage, voyages.RouteOf(b.Voyage)
	v.Calls = slices.Clone(v.Calls)
	for _, c := range cargo {
		if c.Carrier != b.ID {
			continue // It has just left.
		}
		lot := &v.Unrouted
		if i := route.CallFor(voyages.PortNamed(c.Destination)); i != voyages.None {
			lot = &v.Calls[i].Landing
		}
		lot.Add(c.Load, c.Size)
	}
	return v
}
