package loads

import (
	"context"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/store"
)

func (s *server) calls() []peer.Route {
	return []peer.Route{
		api.InspectLoads.Serve(s.inspectLoads),
		api.FindLoads.Serve(s.findLoads),
		api.MoveLoads.Serve(s.moveLoads),
		api.ReturnLoads.Serve(s.returnLoads),
		api.FenceLoads.Serve(s.fenceLoads),
		api.ReleaseLoads.Serve(s.releaseLoads),
		api.FindConsignments.Serve(s.findConsignments),
		api.ListLoads.Serve(s.pageLoads),
		s.outbox.Call(),
	}
}

func (s *server) inspectLoads(ctx context.Context, ids []store.ID) ([]api.Berth, error) {
	loads, err := s.loads.GetMigrated(ctx, ids)
	return positionsOf(loads), err
}

func (s *server) findLoads(ctx context.Context, ids []store.ID) ([]api.Berth, error) {
	loads, err := s.loads.GetMigrated(ctx, ids)
	if err != nil {
		return nil, err
	}
	// Every move onto a boat begins here, and cannot be refused later.
	return positionsOf(loads), s.outbox.CheckRoom(loads...)
}

// findConsignments reads a part at a time, because a load can be large and its consignment is not.
func (s *server) findConsignments(ctx context.Context, ids []store.ID) (found []api.Consignment, err error) {
	for some := range slices.Chunk(ids, 200) {
		loads, err := s.loads.GetMany(ctx, some)
		if err != nil {
			return nil, err
		}
		byID := lists.ByKey(loads, func(l *load) store.ID { return l.ID })
		for _, id := range some {
			if l := byID[id]; l != nil {
				found = append(found, api.Consignment{Berth: l.position(), Destination: l.Destination})
			}
		}
	}
	return found, nil
}

func (s *server) moveLoads(ctx context.Context, m api.Move) ([]api.Berth, error) {
	loads, err := s.updateEach(ctx, m.From, func(l *load, from api.Berth) {
		before := *l
		l.pass(m, from)
		s.dateMove(&before, l, m.CarrierName)
	})
	if err != nil {
		return nil, err
	}
	positions := positionsOf(loads)
	for i, l := range loads {
		positions[i].Moved = l.Fence.Admitted(m.Attempt)
	}
	if len(positions) == len(m.From) {
		return positions, nil
	}
	// An earlier copy of this call may have moved a load that has since been deleted.
	tombstones, err := s.tombstones(ctx, idsOf(m.From)...)
	if err != nil {
		return nil, err
	}
	for id, moves := range tombstones {
		if moves.Fence.Admitted(m.Attempt) {
			positions = append(positions, api.Berth{Load: id, Moved: true})
		}
	}
	return positions, nil
}

func (s *server) returnLoads(ctx context.Context, m api.Move) ([]api.Berth, error) {
	loads, err := s.updateEach(ctx, m.From, func(l *load, from api.Berth) { l.undo(m, from) })
	return positionsOf(loads), err
}

func (s *server) fenceLoads(ctx context.Context, positions []api.Berth) ([]api.Berth, error) {
	loads, err := s.updateEach(ctx, positions, func(l *load, from api.Berth) { l.Fence.End(from.Epoch) })
	return positionsOf(loads), err
}

func (s *server) releaseLoads(ctx context.Context, positions []api.Berth) (peer.None, error) {
	_, err := s.updateEach(ctx, positions, (*load).release)
	return peer.None{}, err
}

func (s *server) pageLoads(ctx context.Context, q api.LoadQuery) (store.Page[api.Load], error) {
	q.Page.Tag = store.All
	if q.Carrier != 0 {
		q.Page.Tag = carrierTag(q.Carrier)
	}
	page, err := s.loads.Page(ctx, q.Page)
	return store.MapPage(page, func(l *load) api.Load { return l.view(ctx, api.BoatSummary{ID: l.Carrier}) }), err
}

// updateEach changes a batch of loads, once for each position that names one.
func (s *server) updateEach(ctx context.Context, positions []api.Berth, change func(*load, api.Berth)) ([]*load, error) {
	byLoad := lists.GroupBy(positions, func(position api.Berth) store.ID { return position.Load })
	return s.loads.UpdateMany(ctx, idsOf(positions), func(l *load) {
		before := *l
		for _, position := range byLoad[l.ID] {
			change(l, position)
		}
		s.record(ctx, &before, l)
	})
}

func idsOf(positions []api.Berth) []store.ID {
	return lists.Map(positions, func(position api.Berth) store.ID { return position.Load })
}

func positionsOf(loads []*load) []api.Berth { return lists.Map(loads, (*load).position) }
