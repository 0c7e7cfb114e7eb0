// Package owners is the service that owns the people who have signed in. Which
// boats they have is the boats service's fact, so this one asks for it.
package owners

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
	"github.com/marina-freight/marina/services/owners/portal"
)

type server struct {
	owners    *store.Collection[*owner]
	directory *roster.Directory
	peers     *peer.Client
}

// Open opens the owners service.
func Open(ctx context.Context, env service.Env) (*service.Service, error) {
	// A sub is taken when two registrations race, and the loser looks again.
	owners, err := store.Open[*owner](ctx, env.DB, store.Spec{Name: "owners", Missing: fault.OwnerNotFound, Taken: fault.Busy})
	if err != nil {
		return nil, err
	}
	s := &server{owners: owners, peers: env.Peers}
	s.directory = roster.NewDirectory(s.registerOwner)
	pages, deleteEndedSessions, err := portal.Open(ctx, env, s.registerOwner)
	if err != nil {
		return nil, err
	}
	return &service.Service{
		Public:     web.Site{Service: api.Owners, API: s.routes(), Pages: pages, SignedIn: s.directory.Note},
		Internal:   s.calls(),
		Recoveries: []saga.Recovery{saga.Recover(owners, s.finishDelete), deleteEndedSessions},
		Audits:     []saga.Audit{saga.Stored(owners), saga.Pending(owners, s.finishDelete)},
		Archives:   []store.Archive{store.ArchiveOf(owners)},
	}, nil
}
