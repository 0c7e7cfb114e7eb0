package boats

import (
	"cmp"
	"context"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/manifest"
	"github.com/marina-freight/marina/services/internal/voyages"
)

func (s *server) routes() web.Routes {
	all := web.Routes{}
	serve.Add(all, routes.CreateBoat, s.createBoat)
	serve.Add(all, routes.ListBoats, s.listBoats)
	serve.Add(all, routes.GetBoat, s.getBoat)
	serve.Add(all, routes.ReplaceBoat, s.editBoat)
	serve.Add(all, routes.PatchBoat, s.editBoat)
	serve.Add(all, routes.DeleteBoat, s.deleteBoat)
	serve.Add(all, routes.ListBoatLoads, s.listLoads)
	serve.Add(all, routes.AssignLoad, s.assignLoad)
	serve.Add(all, routes.UnassignLoad, s.unassignLoad)
	serve.Add(all, routes.BoardLoads, s.boardLoads)
	serve.Add(all, routes.UnloadLoads, s.unloadLoads)
	serve.Add(all, routes.GetCapacity, s.getCapacity)
	serve.Add(all, routes.SetCapacity, s.setCapacity)
	serve.Add(all, routes.BoatHistory, s.showHistory)
	serve.Add(all, routes.GetVoyage, s.getVoyage)
	serve.Add(all, routes.SetVoyage, s.setVoyage)
	serve.Add(all, routes.EndVoyage, s.endVoyage)
	serve.Add(all, routes.Arrive, s.reportArrival)
	serve.Add(all, routes.PrintManifest, s.printManifest)
	return all
}

func (s *server) createBoat(ctx context.Context, r serve.Boat) error {
	in, conditions, err := r.DecodeNew()
	if in.Owner != nil && *in.Owner != r.Caller.Sub {
		return fault.AddField(err, "owner", "must be your own sub")
	}
	if err != nil {
		return err
	}
	conditions.Quota = r.Tenant.Quotas.Boats
	var b *boat
	err = s.roster.Create(ctx, r.Caller, conditions, func(owner api.OwnerRef, conditions store.Creation) (err error) {
		b, err = s.create(ctx, createRequest{BoatInput: in, owner: owner, conditions: conditions, uniqueName: r.Route.UniqueName})
		if err != nil {
			return err
		}
		if b.Owner != owner {
			return fault.KeySpent // A repeat must not show what is someone else's now.
		}
		return nil
	})
	if err != nil {
		return err
	}
	return r.Show(b.ID, b.view())
}

func (s *server) listBoats(ctx context.Context, r serve.Boat) error {
	filter, err := s.readFilter(ctx, r.Request)
	if err != nil {
		return err
	}
	return r.List(ctx, func(ctx context.Context, q store.Query) (store.Page[api.Boat], error) {
		page, err := s.list(ctx, filter, q)
		if err != nil {
			return store.Page[api.Boat]{}, err
		}
		views, err := s.views(ctx, r.Request, page.Items...)
		return store.Page[api.Boat]{Items: views, Total: page.Total, Capped: page.Capped, Next: page.Next}, err
	})
}

func (s *server) getBoat(ctx context.Context, r serve.Boat) error {
	b, err := s.getReadable(ctx, r.Request)
	if err != nil {
		return err
	}
	views, err := s.views(ctx, r.Request, b)
	if len(views) == 0 {
		return cmp.Or(err, error(fault.BoatNotFound))
	}
	return r.Show(b.ID, views[0])
}

func (s *server) listLoads(ctx context.Context, r serve.Load) error {
	fetch := func(ctx context.Context, q store.Query) (store.Page[api.Load], error) {
		b, err := s.getReadable(ctx, r.Request)
		if err != nil {
			return store.Page[api.Load]{}, err
		}
		page, err := api.ListLoads.Do(ctx, s.peers, api.LoadQuery{Carrier: b.ID, Page: q})
		route := voyages.RouteOf(b.Voyage)
		for i, l := range page.Items {
			if l.Status == "" {
				return page, errFirstRelease
			}
			page.Items[i].CarrierName = b.Name
			route.Expect(&page.Items[i], r.Tenant.TimeZone)
		}
		return page, err
	}
	return manifest.List(ctx, r, fetch, fetch)
}

func (s *server) getReadable(ctx context.Context, r *web.Request) (*boat, error) {
	b, err := s.getVisible(ctx, r.ID("boat_id"))
	if err != nil {
		return nil, err
	}
	return b, r.MayRead(b.Owner, b.Public)
}

func (s *server) editBoat(ctx context.Context, r serve.Boat) error {
	id := r.ID("boat_id")
	in, err := r.DecodeEdit(id)
	if err != nil {
		return err
	}
	b, err := s.edit(ctx, editRequest{
		BoatInput: in, id: id, actor: r.BoatActor(), uniqueName: r.Route.UniqueName, precondition: precondition(r),
	})
	if err != nil {
		return err
	}
	return r.Show(b.ID, b.view())
}

func (s *server) deleteBoat(ctx context.Context, r serve.Boat) error {
	return s.delete(ctx, r.ID("boat_id"), r.BoatActor(), precondition(r))
}

func precondition(r serve.Boat) func(*boat) error {
	return func(b *boat) error { return r.Unchanged(b.view()) }
}

func (s *server) assignLoad(ctx context.Context, r serve.Bare) error {
	return s.assign(ctx, r.BoatActor(), r.ID("boat_id"), r.ID("load_id"))
}

func (s *server) unassignLoad(ctx context.Context, r serve.Bare) error {
	return s.unassign(ctx, r.BoatActor(), r.ID("boat_id"), r.ID("load_id"))
}

func (s *server) boardLoads(ctx context.Context, r serve.LoadIDs) error {
	in, err := r.DecodeEdit(0)
	if err != nil {
		return err
	}
	if in.From != nil {
		return s.transship(ctx, r.BoatActor(), transshipment{From: *in.From, To: r.ID("boat_id")}, *in.Loads)
	}
	return s.board(ctx, r.BoatActor(), r.ID("boat_id"), *in.Loads)
}

func (s *server) unloadLoads(ctx context.Context, r serve.LoadIDs) error {
	in, err := r.DecodeEdit(0)
	if err != nil {
		return err
	}
	return s.unload(ctx, r.BoatActor(), r.ID("boat_id"), in)
}

func (s *server) getCapacity(ctx context.Context, r serve.Capacity) error {
	b, err := s.getReadable(ctx, r.Request)
	if err != nil {
		return err
	}
	b, err = s.withSizes(ctx, b)
	if err != nil {
		return err
	}
	return r.Show(b.ID, b.capacity())
}

// setCapacity is one write, since the boat knows what is aboard and what is on its way.
func (s *server) setCapacity(ctx context.Context, r serve.Capacity) error {
	id := r.ID("boat_id")
	in, err := r.DecodeEdit(id)
	if err != nil {
		return err
	}
	var b *boat
	err = s.retry(ctx, func(ctx context.Context) (err error) {
		b, err = s.update(ctx, id, r.BoatActor(), s.recorded(ctx, func(b *boat) error {
			if err := b.checkHasSizes(); err != nil {
				return err
			}
			if err := r.Unchanged(b.capacity()); err != nil {
				return err
			}
			return b.setLimit(api.Size{Weight: *in.Weight, Volume: *in.Volume})
		}))
		return err
	})
	if err != nil {
		return err
	}
	return r.Show(b.ID, b.capacity())
}
