package loads

import (
	"context"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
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
	serve.Add(all, routes.GetLoads, s.getLoads)
	serve.Add(all, routes.EditLoads, s.editLoads)
	serve.Add(all, routes.DeleteLoads, s.deleteLoads)
	serve.Add(all, routes.ImportManifest, s.importManifest)
	serve.Add(all, routes.ListManifests, s.listImports)
	serve.Add(all, routes.GetManifest, s.getImport)
	serve.Add(all, routes.UndoManifest, s.undoImport)
	serve.Add(all, routes.MakePlan, s.makePlan)
	serve.Add(all, routes.ShareLoad, s.shareLoad)
	serve.Add(all, routes.RevokeLink, s.revokeLink)
	serve.Add(all, routes.Track, s.track)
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
		s.outbox.AddCreated(ctx, l, api.LoadCreated, values{Cargo: l.Cargo})
		return l, nil
	})
	if err != nil {
		return err
	}
	return s.show(ctx, r, l)
}

func (s *server) listLoads(ctx context.Context, r serve.Load) error {
	order, err := s.readOrder(r.Request)
	if err != nil {
		return err
	}
	filter, err := s.readFilter(ctx, r.Request)
	if err != nil {
		return err
	}
	list := listing{server: s, filter: filter, order: order, sums: r.Includes("sum") && r.Route.FileFormat(r.HTTP.URL) == ""}
	return manifest.List(ctx, r, list.fetch, list.fetchDetailed)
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
	return r.Show(l.ID, l.view(ctx, boats[l.Carrier]))
}

func (s *server) editLoad(ctx context.Context, r serve.Load) error {
	id := r.ID("load_id")
	in, err := r.DecodeEdit(id)
	if err != nil {
		return err
	}
	c := change{id: id, actor: r.BoatActor(), precondition: r.Unchanged}.setting(in)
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
	return s.delete(ctx, change{id: r.ID("load_id"), actor: r.BoatActor(), precondition: r.Unchanged})
}
