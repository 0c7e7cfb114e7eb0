package loads

import (
	"context"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/manifest"
)

func (s *server) routes() web.Routes {
	all := web.Routes{}
	serve.Add(all, routes.CreateLoad, s.createLoad)
	serve.Add(all, routes.ListLoads, s.listLoads)
	serve.Add(all, routes.GetLoad, s.getLoad)
	serve.Add(all, routes.ReplaceLoad, s.editLoad)
	serve.Add(all, routes.PatchLoad, s.editLoad)
	serve.Add(all, routes.DeleteLoad, s.deleteLoad)
	serve.Add(all, routes.DeliverLoad, s.deliverLoad)
	serve.Add(all, routes.ReopenLoad, s.reopenLoad)
	serve.Add(all, routes.LoadHistory, s.showHistory)
	serve.Add(all, routes.ImportManifest, s.importManifest)
	return all
}

func (s *server) createLoad(ctx context.Context, r serve.Load) error {
	in, conditions, err := r.DecodeNew()
	if err != nil {
		return err
	}
	conditions.Quota = r.Tenant.Quotas.Loads
	l, _, err := s.loads.Create(ctx, conditions, func() (*load, error) {
		l := &load{}
		if err := l.apply(in); err != nil {
			return nil, err
		}
		s.outbox.AddCreated(ctx, l, api.LoadCreated, values(l.Cargo))
		return l, nil
	})
	if err != nil {
		return err
	}
	return s.show(ctx, r, l)
}

func (s *server) listLoads(ctx context.Context, r serve.Load) error {
	filter, err := s.readFilter(ctx, r.Request)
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

func (s *server) getLoad(ctx context.Context, r serve.Load) error {
	l, err := s.loads.Get(ctx, r.ID("load_id"))
	if err != nil {
		return err
	}
	return s.show(ctx, r, l)
}

func (s *server) show(ctx context.Context, r serve.Load, l *load) error {
	boats, err := s.carriers(ctx, l)
	if err != nil {
		return err
	}
	return r.Show(l.ID, l.view(boats[l.Carrier]))
}

func (s *server) editLoad(ctx context.Context, r serve.Load) error {
	id := r.ID("load_id")
	in, err := r.DecodeEdit(id)
	if err != nil {
		return err
	}
	c := change{id: id, actor: r.BoatActor(), precondition: r.Unchanged, apply: func(l *load) error { return l.apply(in) }}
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
	return r.Show(id, edited)
}

func (s *server) deleteLoad(ctx context.Context, r serve.Load) error {
	c := change{id: r.ID("load_id"), actor: r.BoatActor(), precondition: r.Unchanged, apply: (*load).markDeleted}
	_, err := s.move(ctx, move{change: c, saga: "delete-load", to: ashore})
	return err
}

func (s *server) deliverLoad(ctx context.Context, r serve.Load) error {
	_, err := s.move(ctx, move{change: setDelivered(r, true), saga: "deliver", to: ashore})
	return err
}

func (s *server) reopenLoad(ctx context.Context, r serve.Load) error {
	_, err := s.edit(ctx, setDelivered(r, false))
	return err
}

func setDelivered(r serve.Load, delivered bool) change {
	return change{id: r.ID("load_id"), actor: r.BoatActor(), precondition: r.Unchanged, apply: func(l *load) error {
		l.Delivered = delivered
		return nil
	}}
}
