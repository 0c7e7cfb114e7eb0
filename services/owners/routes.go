package owners

import (
	"context"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
)

func (s *server) routes() web.Routes {
	all := web.Routes{}
	serve.Add(all, routes.ListOwners, s.listOwners)
	serve.Add(all, routes.ListUsers, s.listOwners)
	serve.Add(all, routes.GetOwner, s.getOwner)
	serve.Add(all, routes.GetUser, s.getOwner)
	serve.Add(all, routes.DeleteOwner, s.deleteOwner)
	serve.Add(all, routes.ClaimBoat, s.claimBoat)
	serve.Add(all, routes.ReleaseBoat, s.releaseBoat)
	return all
}

func (s *server) listOwners(ctx context.Context, r serve.Owner) error {
	return r.List(ctx, func(ctx context.Context, q store.Query) (store.Page[api.Owner], error) {
		q.Tag = store.All
		page, err := s.owners.Page(ctx, q)
		if err != nil {
			return store.Page[api.Owner]{}, err
		}
		views, err := s.views(ctx, r.Request, page.Items...)
		return store.Page[api.Owner]{Items: views, Total: page.Total, Next: page.Next}, err
	})
}

func (s *server) getOwner(ctx context.Context, r serve.Owner) error {
	o, err := s.callerInPath(ctx, r.Request)
	if err != nil {
		return err
	}
	views, err := s.views(ctx, r.Request, o)
	if err != nil {
		return err
	}
	return r.Show(o.ID, views[0])
}

func (s *server) deleteOwner(ctx context.Context, r serve.Owner) error {
	o, err := s.callerInPath(ctx, r.Request)
	if err != nil {
		return err
	}
	if r.Conditional() {
		views, err := s.views(ctx, r.Request, o)
		if err != nil {
			return err
		}
		if err := r.Unchanged(views[0]); err != nil {
			return err
		}
	}
	return s.delete(ctx, o)
}

func (s *server) callerInPath(ctx context.Context, r *web.Request) (*owner, error) {
	o, err := s.ownerInPath(ctx, r)
	if err != nil {
		return nil, err
	}
	return o, requireCaller(r, o)
}

func (s *server) claimBoat(ctx context.Context, r serve.Bare) error {
	o, err := s.activeOwnerInPath(ctx, r.Request)
	if err != nil {
		return err
	}
	allow := func(b api.BoatSummary) error {
		if err := requireCaller(r.Request, o); err != nil {
			return err
		}
		if b.Owner.ID != 0 {
			return fault.HasOwner
		}
		return nil
	}
	return s.changeOwner(ctx, ownerChange{saga: "claim", boat: r.ID("boat_id"), to: o.ref(), allow: allow})
}

func (s *server) releaseBoat(ctx context.Context, r serve.Bare) error {
	o, err := s.activeOwnerInPath(ctx, r.Request)
	if err != nil {
		return err
	}
	allow := func(b api.BoatSummary) error {
		if err := requireCaller(r.Request, o); err != nil {
			return err
		}
		return r.Actor().May(b.Owner)
	}
	return s.changeOwner(ctx, ownerChange{saga: "release", boat: r.ID("boat_id"), allow: allow})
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
