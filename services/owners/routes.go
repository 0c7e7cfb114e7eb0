package owners

import (
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
)

func (s *server) routes() web.Routes {
	return web.Routes{
		"GET /owners":               s.listOwners,
		"GET /users":                s.listOwners,
		"GET /owners/{owner_id}":    s.getOwner,
		"GET /users/{owner_id}":     s.getOwner,
		"DELETE /owners/{owner_id}": s.deleteOwner,

		"PUT /owners/{owner_id}/boats/{boat_id}":    s.claimBoat,
		"PATCH /owners/{owner_id}/boats/{boat_id}":  s.claimBoat,
		"DELETE /owners/{owner_id}/boats/{boat_id}": s.releaseBoat,
	}
}

func (s *server) listOwners(ctx context.Context, r *web.Request) error {
	return web.List(r, r.Profile.Owners, func(q store.Query) (store.Page[api.Owner], error) {
		q.Tag = store.All
		page, err := s.owners.Page(ctx, q)
		if err != nil {
			return store.Page[api.Owner]{}, err
		}
		views, err := s.views(ctx, r, page.Items...)
		return store.Page[api.Owner]{Items: views, Total: page.Total, Next: page.Next}, err
	})
}

func (s *server) getOwner(ctx context.Context, r *web.Request) error {
	o, err := s.named(ctx, r)
	if err == nil {
		err = isCaller(r, o)
	}
	if err != nil {
		return err
	}
	views, err := s.views(ctx, r, o)
	if err != nil {
		return err
	}
	return web.Show(r, r.Profile.Owners, o.ID, views[0])
}

func (s *server) deleteOwner(ctx context.Context, r *web.Request) error {
	o, err := s.named(ctx, r)
	if err == nil {
		err = isCaller(r, o)
	}
	if err == nil && r.Conditional() {
		var views []api.Owner
		if views, err = s.views(ctx, r, o); err == nil {
			err = web.Unchanged(r, r.Profile.Owners, views[0])
		}
	}
	if err != nil {
		return err
	}
	return r.Done(s.delete(ctx, o))
}

func (s *server) claimBoat(ctx context.Context, r *web.Request) error {
	o, err := present(s.named(ctx, r))
	if err != nil {
		return err
	}
	return r.Done(s.deed(ctx, "claim", r.ID("boat_id"), func(b api.BoatSummary) (api.OwnerRef, error) {
		err := isCaller(r, o)
		if err == nil && b.Owner.ID != 0 {
			err = fault.HasOwner
		}
		return o.ref(), err
	}))
}

func (s *server) releaseBoat(ctx context.Context, r *web.Request) error {
	o, err := present(s.named(ctx, r))
	if err != nil {
		return err
	}
	return r.Done(s.deed(ctx, "release", r.ID("boat_id"), func(b api.BoatSummary) (api.OwnerRef, error) {
		err := isCaller(r, o)
		if err == nil {
			err = r.Actor().May(b.Owner)
		}
		return api.OwnerRef{}, err
	}))
}

// named returns the owner in the path. "me" is handled here and not by a route
// of its own, because Gin can panic on a fixed segment beside a parameter.
func (s *server) named(ctx context.Context, r *web.Request) (*owner, error) {
	if r.Param("owner_id") == "me" {
		return s.register(ctx, r.Caller)
	}
	return s.owners.Get(ctx, r.ID("owner_id"))
}

func isCaller(r *web.Request, o *owner) error {
	if o.Sub != r.Caller.Sub {
		return fault.WrongUser
	}
	return nil
}

// views shows owners as the caller may see them, with one call for all their boats.
func (s *server) views(ctx context.Context, r *web.Request, owners ...*owner) ([]api.Owner, error) {
	views, asked := make([]api.Owner, len(owners)), make([]api.FleetQuery, len(owners))
	for i, o := range owners {
		views[i], asked[i] = api.Owner{ID: o.ID, Person: o.Person}, api.FleetQuery{Owner: o.ref()}
		if !r.Route.ShowAll && o.Sub != r.Caller.Sub {
			views[i].Person, asked[i].PublicOnly = api.Person{Sub: o.Sub}, true
		}
	}
	if len(owners) == 0 || !r.Profile.Owners.Shows("boats") {
		return views, nil
	}
	fleets, err := api.FindFleets.Do(ctx, s.peers, asked)
	for i, fleet := range fleets {
		views[i].Fleet = fleet
	}
	return views, err
}
