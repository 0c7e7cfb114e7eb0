package loads

import (
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
)

func (s *server) routes() web.Routes {
	return web.Routes{
		"POST /loads":             s.createLoad,
		"GET /loads":              s.listLoads,
		"GET /loads/{load_id}":    s.getLoad,
		"PUT /loads/{load_id}":    s.editLoad,
		"PATCH /loads/{load_id}":  s.editLoad,
		"DELETE /loads/{load_id}": s.deleteLoad,
	}
}

func (s *server) createLoad(ctx context.Context, r *web.Request) error {
	in, terms, err := web.DecodeNew(r, r.Profile.Loads)
	if err != nil {
		return err
	}
	terms.Quota = r.Tenant.Quotas.Loads
	l, _, err := s.loads.Create(ctx, terms, func() (*load, error) {
		l := &load{}
		return l, l.apply(in)
	})
	if err != nil {
		return err
	}
	return s.show(ctx, r, l)
}

func (s *server) listLoads(ctx context.Context, r *web.Request) error {
	tag := store.All
	switch carrier := r.HTTP.URL.Query().Get("carrier"); {
	case carrier == "none" || store.ParseID(carrier) != 0:
		tag = carrierTag(store.ParseID(carrier))
	case carrier != "":
		return fault.InvalidParameter.At("carrier", "must be the id of a boat, or none")
	}
	return web.List(r, r.Profile.Loads, func(q store.Query) (store.Page[api.Load], error) {
		q.Tag = tag
		page, err := s.loads.Page(ctx, q)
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
	edited, err := s.change(ctx, id, change{
		saga: "move", actor: r.Actor(), to: in.Carrier, check: unchanged(r),
		apply: func(l *load) error { return l.apply(in) },
	})
	if err != nil {
		return err
	}
	return web.Show(r, r.Profile.Loads, id, edited)
}

func (s *server) deleteLoad(ctx context.Context, r *web.Request) error {
	_, err := s.change(ctx, r.ID("load_id"), change{
		saga: "delete-load", actor: r.Actor(), to: new(store.ID), check: unchanged(r),
		apply: (*load).discard,
	})
	return r.Done(err)
}

func unchanged(r *web.Request) func(api.Load) error {
	return func(l api.Load) error { return web.Unchanged(r, r.Profile.Loads, l) }
}
