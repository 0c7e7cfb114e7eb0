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
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/outbox"
)

type server struct {
	boats  *store.Collection[*boat]
	outbox *outbox.Outbox[*boat]
	roster *roster.Roster
	peers  *peer.Client
}

// Open opens the boats service.
func Open(ctx context.Context, env service.Env) (*service.Service, error) {
	spec := store.Spec{Name: "boats", Missing: fault.BoatNotFound, Taken: fault.NameTaken, Format: 3, Previous: 2}
	boats, err := store.Open[*boat](ctx, env.DB, spec)
	if err != nil {
		return nil, err
	}
	s := &server{boats: boats, outbox: outbox.Of(boats, env.Peers), peers: env.Peers}
	s.roster, err = roster.Open(ctx, env.DB, env.Peers, boats, s.deleteOwned)
	if err != nil {
		return nil, err
	}
	return &service.Service{
		Public:   web.Site{Service: api.Boats, API: s.routes(), SignedIn: s.roster.Note},
		Internal: s.calls(),
		Recoveries: []saga.Recovery{
			saga.Recover(boats, s.finishSagas), s.roster.Patrol, saga.Migration(boats), s.outbox.Announce,
		},
		Audits: []saga.Audit{
			saga.Stored(boats),
			saga.Pending(boats, s.finishSagas),
			roster.Audit(s.roster, s.peers, boats, func(b *boat) *api.OwnerRef { return &b.Owner }),
			s.auditLists,
			s.auditCarriers,
			s.auditCapacities,
			s.auditVoyages,
		},
		Archives: []store.Archive{store.ArchiveOf(boats)},
	}, nil
}

// getVisible returns a boat that clients can see.
func (s *server) getVisible(ctx context.Context, id store.ID) (*boat, error) {
	b, err := s.boats.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	if !b.visible() {
		return nil, fault.BoatNotFound
	}
	return b, nil
}

// finishSagas ends every saga that a boat holds. A creation that is found
// unfinished is undone, because its client has had no answer.
func (s *server) finishSagas(ctx context.Context, b *boat) error {
	switch {
	case b.Creating != nil:
		return s.undoCreate(ctx, b)
	case b.Deleting != nil:
		return s.finishDelete(ctx, b)
	}
	return s.finishIntents(ctx, b, b.Intents...)
}

// finishIntents carries the sagas of many loads on, and ends single moves where they are.
func (s *server) finishIntents(ctx context.Context, b *boat, intents ...intent) (err error) {
	var moves []intent
	for _, in := range intents {
		ctx := scope.WithActor(ctx, in.Mark.Actor)
		switch name := in.Mark.Saga; {
		case name == boardSaga:
			_, err = s.finishBoarding(ctx, b, in)
		case name == unloadSaga && in.Port != "":
			_, err = s.finishArrival(ctx, b, in)
		case name == unloadSaga:
			err = s.finishUnloading(ctx, b, in)
		case name == transshipSaga:
			err = s.finishTransshipping(ctx, in)
		default:
			moves = append(moves, in)
		}
		if err != nil {
			return err
		}
	}
	if len(moves) == 0 {
		return nil
	}
	return s.fenceAndSettle(ctx, b, moves...)
}
