package loads

import (
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/store"
)

func (s *server) calls() []peer.Route {
	return []peer.Route{
		api.FindLoads.Serve(s.findLoads),
		api.MoveLoads.Serve(s.moveLoads),
		api.FenceLoads.Serve(s.fenceLoads),
		api.ReleaseLoads.Serve(s.releaseLoads),
		api.ListLoads.Serve(s.pageLoads),
	}
}

func (s *server) findLoads(ctx context.Context, ids []store.ID) ([]api.Berth, error) {
	return berths(s.loads.GetMany(ctx, ids))
}

func (s *server) moveLoads(ctx context.Context, m api.Move) ([]api.Berth, error) {
	loads, err := s.update(ctx, m.From, func(l *load, from api.Berth) {
		if l.Fence.Pass(from.Epoch, m.Attempt) {
			l.Carrier = m.To
		}
	})
	now, err := berths(loads, err)
	for i := range now {
		now[i].Moved = loads[i].Fence.Admitted(m.Attempt)
	}
	if err != nil || len(now) == len(m.From) {
		return now, err
	}
	// An earlier copy of this call may have moved a load that has since been deleted.
	wakes, err := s.wakes(ctx, loadsOf(m.From)...)
	for id, w := range wakes {
		if w.Fence.Admitted(m.Attempt) {
			now = append(now, api.Berth{Load: id, Moved: true})
		}
	}
	return now, err
}

func (s *server) fenceLoads(ctx context.Context, expected []api.Berth) ([]api.Berth, error) {
	return berths(s.update(ctx, expected, func(l *load, at api.Berth) { l.Fence.End(at.Epoch) }))
}

func (s *server) releaseLoads(ctx context.Context, aboard []api.Berth) (peer.None, error) {
	_, err := s.update(ctx, aboard, func(l *load, at api.Berth) {
		if l.Carrier == at.Carrier {
			l.Carrier, at.Epoch = 0, l.Fence.Epoch
		}
		l.Fence.End(at.Epoch)
	})
	return peer.None{}, err
}

func (s *server) pageLoads(ctx context.Context, q api.LoadQuery) (store.Page[api.Load], error) {
	if q.Page.Tag = store.All; q.Carrier != 0 {
		q.Page.Tag = carrierTag(q.Carrier)
	}
	page, err := s.loads.Page(ctx, q.Page)
	return store.MapPage(page, func(l *load) api.Load { return l.view(api.BoatSummary{ID: l.Carrier}) }), err
}

// update applies a step to a batch of loads, once for each berth that names one.
func (s *server) update(ctx context.Context, batch []api.Berth, step func(*load, api.Berth)) ([]*load, error) {
	byLoad := make(map[store.ID][]api.Berth, len(batch))
	for _, at := range batch {
		byLoad[at.Load] = append(byLoad[at.Load], at)
	}
	return s.loads.UpdateMany(ctx, loadsOf(batch), func(l *load) {
		for _, at := range byLoad[l.ID] {
			step(l, at)
		}
	})
}

func loadsOf(batch []api.Berth) []store.ID {
	ids := make([]store.ID, len(batch))
	for i, at := range batch {
		ids[i] = at.Load
	}
	return ids
}

func berths(loads []*load, err error) ([]api.Berth, error) {
	if err != nil {
		return nil, err
	}
	found := make([]api.Berth, len(loads))
	for i, l := range loads {
		found[i] = l.berth()
	}
	return found, nil
}
