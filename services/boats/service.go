// Package boats is the service that owns boats. It drives the sagas that put
// loads on them, and it alone records who owns a boat.
package boats

import (
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/roster"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
)

type server struct {
	boats  *store.Collection[*boat]
	owners *roster.Roster
	peers  *peer.Client
}

// Open opens the boats service.
func Open(ctx context.Context, env service.Env) (_ *service.Service, err error) {
	s := &server{peers: env.Peers}
	if s.boats, err = store.Open[*boat](ctx, env.DB, store.Spec{Name: "boats", Missing: fault.BoatNotFound, Taken: fault.NameTaken}); err != nil {
		return nil, err
	}
	if s.owners, err = roster.Open(ctx, env.DB, env.Peers, s.boats, s.scrapOwned); err != nil {
		return nil, err
	}
	return &service.Service{
		Public:     web.Site{Service: api.Boats, API: s.routes(), SignedIn: s.owners.Note},
		Internal:   s.calls(),
		Recoveries: []saga.Recovery{saga.Recover(s.boats, s.finish), s.owners.Patrol},
		Audits: []saga.Audit{
			saga.Stored(s.boats), saga.Pending(s.boats, s.finish),
			roster.Audit(s.owners, s.peers, s.boats, func(b *boat) *api.OwnerRef { return &b.Owner }),
			s.auditLists, s.auditCarriers,
		},
		Archives: []store.Archive{store.ArchiveOf(s.boats)},
	}, nil
}

// afloat returns a boat that clients can see.
func (s *server) afloat(ctx context.Context, id store.ID) (*boat, error) {
	b, err := s.boats.Get(ctx, id)
	if err == nil && !b.afloat() {
		return nil, fault.BoatNotFound
	}
	return b, err
}

// finish ends every saga that a boat holds. A creation that is found
// unfinished is undone, because its client has had no answer.
func (s *server) finish(ctx context.Context, b *boat) error {
	switch {
	case b.Launching != nil:
		return s.abandon(ctx, b)
	case b.Scrapping != nil:
		return s.scrap(ctx, b)
	}
	return s.resolve(ctx, b, b.Intents...)
}

// yield makes way for a saga of b, and returns fault.Busy or a failure.
func (s *server) yield(ctx context.Context, b *boat, obstacle *saga.Mark) error {
	return obstacle.Yield(ctx, func(ctx context.Context) error { return s.finish(ctx, b) })
}
