package boats

import (
	"cmp"
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/manifest"
)

func (s *server) routes() web.Routes {
	return web.Routes{
		"POST /boats":                s.createBoat,
		"GET /boats":                 s.listBoats,
		"GET /boats/{boat_id}":       s.getBoat,
		"PUT /boats/{boat_id}":       s.editBoat,
		"PATCH /boats/{boat_id}":     s.editBoat,
		"DELETE /boats/{boat_id}":    s.deleteBoat,
		"GET /boats/{boat_id}/loads": s.listLoads,

		"PUT /boats/{boat_id}/loads/{load_id}":    s.assignLoad,
		"PATCH /boats/{boat_id}/loads/{load_id}":  s.assignLoad,
		"DELETE /boats/{boat_id}/loads/{load_id}": s.unassignLoad,
		"POST /boats/{boat_id}/loads":             s.boardLoads,
		"POST /boats/{boat_id}/unload":            s.unloadLoads,

		"GET /boats/{boat_id}/capacity": s.getCapacity,
		"PUT /boats/{boat_id}/capacity": s.setCapacity,
		"GET /boats/{boat_id}/history":  s.showHistory,
	}
}

func (s *server) createBoat(ctx context.Context, r *web.Request) error {
	in, conditions, err := web.DecodeNew(r, r.Profile.Boats)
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
	return web.Show(r, r.Profile.Boats, b.ID, b.view())
}

func (s *server) listBoats(ctx context.Context, r *web.Request) error {
	filter, err := readFilter(r)
	if err != nil {
		return err
	}
	return web.ListContext(ctx, r, r.Profile.Boats, func(ctx context.Context, q store.Query) (store.Page[api.Boat], error) {
		page, err := s.list(ctx, filter, q)
		if err != nil {
			return store.Page[api.Boat]{}, err
		}
		views, err := s.views(ctx, r, page.Items...)
		return store.Page[api.Boat]{Items: views, Total: page.Total, Capped: page.Capped, Next: page.Next}, err
	})
}

func (s *server) getBoat(ctx context.Context, r *web.Request) error {
	b, err := s.getReadable(ctx, r)
	if err != nil {
		return err
	}
	views, err := s.views(ctx, r, b)
	if len(views) == 0 {
		return cmp.Or(err, error(fault.BoatNotFound))
	}
	return web.Show(r, r.Profile.Boats, b.ID, views[0])
}

func (s *server) listLoads(ctx context.Context, r *web.Request) error {
	return manifest.List(ctx, r, func(ctx context.Context, q store.Query) (store.Page[api.Load], error) {
		b, err := s.getReadable(ctx, r)
		if err != nil {
			return store.Page[api.Load]{}, err
		}
		page, err := api.ListLoads.Do(ctx, s.peers, api.LoadQuery{Carrier: b.ID, Page: q})
		for i, l := range page.Items {
			if l.Status == "" {
				return page, errFirstRelease
			}
			page.Items[i].CarrierName = b.Name
		}
		return page, err
	})
}

func (s *server) getReadable(ctx context.Context, r *web.Request) (*boat, error) {
	b, err := s.getVisible(ctx, r.ID("boat_id"))
	if err != nil {
		return nil, err
	}
	return b, r.MayRead(b.Owner, b.Public)
}

func (s *server) editBoat(ctx context.Context, r *web.Request) error {
	id := r.ID("boat_id")
	in, err := web.DecodeEdit(r, r.Profile.Boats, id)
	if err != nil {
		return err
	}
	b, err := s.edit(ctx, editRequest{
		BoatInput: in, id: id, actor: r.BoatActor(), uniqueName: r.Route.UniqueName, precondition: precondition(r),
	})
	if err != nil {
		return err
	}
	return web.Show(r, r.Profile.Boats, b.ID, b.view())
}

func (s *server) deleteBoat(ctx context.Context, r *web.Request) error {
	err := s.delete(ctx, r.ID("boat_id"), r.BoatActor(), precondition(r))
	return r.Done(err)
}

func precondition(r *web.Request) func(*boat) error {
	return func(b *boat) error { return web.Unchanged(r, r.Profile.Boats, b.view()) }
}

func (s *server) assignLoad(ctx context.Context, r *web.Request) error {
	err := s.assign(ctx, r.BoatActor(), r.ID("boat_id"), r.ID("load_id"))
	return r.Done(err)
}

func (s *server) unassignLoad(ctx context.Context, r *web.Request) error {
	err := s.unassign(ctx, r.BoatActor(), r.ID("boat_id"), r.ID("load_id"))
	return r.Done(err)
}

func (s *server) boardLoads(ctx context.Context, r *web.Request) error {
	in, err := web.DecodeEdit(r, r.Profile.Boardings, 0)
	if err != nil {
		return err
	}
	err = s.board(ctx, r.BoatActor(), r.ID("boat_id"), *in.Loads)
	return r.Done(err)
}

func (s *server) unloadLoads(ctx context.Context, r *web.Request) error {
	in, err := web.DecodeEdit(r, r.Profile.Unloadings, 0)
	if err != nil {
		return err
	}
	err = s.unload(ctx, r.BoatActor(), r.ID("boat_id"), in)
	return r.Done(err)
}
