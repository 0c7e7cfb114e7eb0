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
	return web.ListContext(ctx, r, r.Profile.Owners, func(ctx context.Context, q store.Query) (store.Page[api.Owner], error) {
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
	o, err := s.ownerInPath(ctx, r)
	if err != nil {
		return err
	}
	if err := requireCaller(r, o); err != nil {
		return err
	}
	views, err := s.views(ctx, r, o)
	if err != nil {
		return err
	}
	return web.Show(r, r.Profile.Owners, o.ID, views[0])
}

func (s *server) deleteOwner(ctx context.Context, r *web.Request) error {
	o, err := s.ownerInPath(ctx, r)
	if err != nil {
		return err
	}
	if err := requireCaller(r, o); err != nil {
		return err
	}
	if err := s.checkPrecondition(ctx, r, o); err != nil {
		return err
	}
	err = s.delete(ctx, o)
	return r.Done(err)
}

// checkPrecondition checks the request's If-Match and If-None-Match, if it has one.
func (s *server) checkPrecondition(ctx context.Context, r *web.Request, o *owner) error {
	if !r.Conditional() {
		return nil
	}
	views, err := s.views(ctx, r, o)
	if err != nil {
		return err
	}
	return web.Unchanged(r, r.Profile.Owners, views[0])
}

func (s *server) claimBoat(ctx context.Context, r *web.Request) error {
	o, err := s.activeOwnerInPath(ctx, r)
	if err != nil {
		return err
	}
	allow := func(b api.BoatSummary) error {
		if err := requireCaller(r, o); err != nil {
			return err
		}
		if b.Owner.ID != 0 {
			return fault.HasOwner
		}
		return nil
	}
	err = s.changeOwner(ctx, ownerChange{saga: "claim", boat: r.ID("boat_id"), to: o.ref(), allow: allow})
	return r.Done(err)
}

func (s *server) releaseBoat(ctx context.Context, r *web.Request) error {
	o, err := s.activeOwnerInPath(ctx, r)
	if err != nil {
		return err
	}
	allow := func(b api.BoatSummary) error {
		if err := requireCaller(r, o); err != nil {
			return err
		}
		return r.Actor().May(b.Owner)
	}
	err = s.changeOwner(ctx, ownerChange{saga: "release", boat: r.ID("boat_id"), allow: allow})
	return r.Done(err)
}

// ownerInPath handles "me" itself, because Gin can panic on a route with a fixed segment beside a parameter.
func (s *server) ownerInPath(ctx context.Context, r *web.Request) (*owner, error) {
	if r.Param("owner_id") == "me" {
		return s.register(ctx, r.Caller)
	}
	return s.owners.Get(ctx, r.ID("owner_id"))
}

// activeOwnerInPath treats an owner who is being deleted as gone.
func (s *server) activeOwnerInPath(ctx context.Context, r *web.Request) (*owner, error) {
	o, err := s.ownerInPath(ctx, r)
	if err != nil {
		return nil, err
	}
	if o.Deleting != nil {
		return nil, fault.OwnerNotFound
	}
	return o, nil
}

// requireCaller returns an error unless the owner is the caller.
func requireCaller(r *web.Request, o *owner) error {
	if o.Sub != r.Caller.Sub {
		return fault.WrongUser
	}
	return nil
}

// views shows owners as the caller may see them, with one call for all their boats.
func (s *server) views(ctx context.Context, r *web.Request, owners ...*owner) ([]api.Owner, error) {
	views := make([]api.Owner, len(owners))
	queries := make([]api.FleetQuery, len(owners))
	for i, o := range owners {
		publicOnly := !r.Route.ShowAll && o.Sub != r.Caller.Sub
		views[i] = api.Owner{ID: o.ID, Person: o.Person}
		if publicOnly {
			views[i].Person = api.Person{Sub: o.Sub}
		}
		queries[i] = api.FleetQuery{Owner: o.ref(), PublicOnly: publicOnly}
	}
	if len(owners) == 0 || !r.Profile.Owners.Shows("boats") {
		return views, nil
	}
	fleets, err := api.FindFleets.Do(ctx, s.peers, queries)
	if err != nil {
		return nil, err
	}
	for i, fleet := range fleets {
		views[i].Fleet = fleet
	}
	return views, nil
}
