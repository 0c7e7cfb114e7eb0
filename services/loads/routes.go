package loads

import (
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/manifest"
)

func (s *server) routes() web.Routes {
	return web.Routes{
		"POST /loads":             s.createLoad,
		"GET /loads":              s.listLoads,
		"GET /loads/{load_id}":    s.getLoad,
		"PUT /loads/{load_id}":    s.editLoad,
		"PATCH /loads/{load_id}":  s.editLoad,
		"DELETE /loads/{load_id}": s.deleteLoad,

		"PUT /loads/{load_id}/delivery":    s.deliverLoad,
		"DELETE /loads/{load_id}/delivery": s.reopenLoad,
		"GET /loads/{load_id}/history":     s.showHistory,

		"POST /manifests": s.importManifest,
	}
}

func (s *server) createLoad(ctx context.Context, r *web.Request) error {
	in, conditions, err := web.DecodeNew(r, r.Profile.Loads)
	if err != nil {
		return err
	}
	conditions.Quota = r.Tenant.Quotas.Loads
	l, _, err := s.loads.Create(ctx, conditions, func() (*load, error) {
		l := &load{}
		if err := l.apply(in); err != nil {
			return nil, err
		}
		s.outbox.AddCreated(ctx, l, api.LoadCreated, valuesOf(l.Cargo))
		return l, nil
	})
	if err != nil {
		return err
	}
	return s.show(ctx, r, l)
}

func (s *server) listLoads(ctx context.Context, r *web.Request) error {
	filter, err := readFilter(r)
	if err != nil {
		return err
	}
	return manifest.List(ctx, r, func(ctx context.Context, q store.Query) (store.Page[api.Load], error) {
		page, err := s.list(ctx, filter, q)
		if err != nil {
			return store.Page[api.Load]{}, err
		}
		boats, err := s.carriers(ctx, page.Items...)
		return store.MapPage(page, func(l *load) api.Load { return l.view(boats[l.Carrier]) }), err
	})
}

func (s *server) getLoad(ctx context.Context, r *web.Request) error {
	l, err := s.loads.Get(ctx, r.ID("load_id"))
	if err != nil {
		return err
	}
	return s.show(ctx, r, l)
}

func (s *server) show(ctx context.Context, r *web.Request, l *load) error {
	boats, err := s.carriers(ctx, l)
	if err != nil {
		return err
	}
	return web.Show(r, r.Profile.Loads, l.ID, l.view(boats[l.Carrier]))
}

func (s *server) editLoad(ctx context.Context, r *web.Request) error {
	id := r.ID("load_id")
	in, err := web.DecodeEdit(r, r.Profile.Loads, id)
	if err != nil {
		return err
	}
	c := change{id: id, actor: r.BoatActor(), precondition: precondition(r), apply: func(l *load) error { return l.apply(in) }}
	c.setsSize = in.Weight != nil || in.Volume != nil
	var edited api.Load
	if in.Carrier == nil {
		edited, err = s.edit(ctx, c)
	} else {
		edited, err = s.move(ctx, move{change: c, saga: "move", to: *in.Carrier})
	}
	if err != nil {
		return err
	}
	return web.Show(r, r.Profile.Loads, id, edited)
}

func (s *server) deleteLoad(ctx context.Context, r *web.Request) error {
	c := change{id: r.ID("load_id"), actor: r.BoatActor(), precondition: precondition(r), apply: (*load).markDeleted}
	_, err := s.move(ctx, move{change: c, saga: "delete-load", to: ashore})
	return r.Done(err)
}

func (s *server) deliverLoad(ctx context.Context, r *web.Request) error {
	_, err := s.move(ctx, move{change: setDelivered(r, true), saga: "deliver", to: ashore})
	return r.Done(err)
}

func (s *server) reopenLoad(ctx context.Context, r *web.Request) error {
	_, err := s.edit(ctx, setDelivered(r, false))
	return r.Done(err)
}

func setDelivered(r *web.Request, delivered bool) change {
	return change{id: r.ID("load_id"), actor: r.BoatActor(), precondition: precondition(r), apply: func(l *load) error {
		l.Delivered = delivered
		return nil
	}}
}

func precondition(r *web.Request) func(api.Load) error {
	return func(l api.Load) error { return web.Unchanged(r, r.Profile.Loads, l) }
}
