package owners

import (
	"cmp"
	"context"
	"errors"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

func (s *server) calls() []peer.Route {
	return []peer.Route{
		api.RegisterOwner.Serve(s.registerOwner),
		api.FindOwner.Serve(s.findOwner),
		api.CheckOwners.Serve(s.owners.Fates),
	}
}

func (s *server) registerOwner(ctx context.Context, p api.Person) (api.OwnerRef, error) {
	o, err := s.register(ctx, p)
	if err != nil {
		return api.OwnerRef{}, err
	}
	return o.ref(), nil
}

// errBeingDeleted fails an attempt, and saga.Retry makes another.
var errBeingDeleted = fault.Busy.Withf("the person's earlier record is being deleted")

// register returns a person's record. Someone who is being deleted gets a new
// one, once the old one and all that it had are gone.
func (s *server) register(ctx context.Context, p api.Person) (o *owner, err error) {
	err = saga.Retry(ctx, func(ctx context.Context) (err error) {
		o, err = s.attemptRegister(ctx, p)
		if errors.Is(err, fault.OwnerNotFound) {
			return errBeingDeleted
		}
		return err
	})
	return o, err
}

func (s *server) attemptRegister(ctx context.Context, p api.Person) (*owner, error) {
	o, err := s.owners.Holder(ctx, p.Sub)
	if errors.Is(err, fault.OwnerNotFound) {
		o, _, err = s.owners.Create(ctx, store.Creation{}, func() (*owner, error) { return &owner{Person: p}, nil })
		return o, err
	}
	if err != nil {
		return nil, err
	}
	if o.Deleting != nil {
		err := o.Deleting.FinishIfStalled(ctx, func(ctx context.Context) error { return s.finishDelete(ctx, o) })
		return nil, cmp.Or(err, errBeingDeleted)
	}
	if o.withClaims(p) == o.Person {
		return o, nil
	}
	return s.owners.Amend(ctx, o, func(o *owner) error {
		o.Person = o.withClaims(p)
		return nil
	})
}

func (s *server) findOwner(ctx context.Context, sub string) (api.OwnerRef, error) {
	o, err := s.owners.Holder(ctx, sub)
	if err != nil {
		return api.OwnerRef{}, err
	}
	if o.Deleting != nil {
		return api.OwnerRef{}, fault.OwnerNotFound
	}
	return o.ref(), nil
}
