// Package playlists is the service that owns playlists and songs. A playlist's
// document is the only record of which songs it has.
package playlists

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
	playlists *store.Collection[*playlist]
	songs     *store.Collection[*song]
	owners    *roster.Roster
}

// Open opens the playlists service.
func Open(ctx context.Context, env service.Env) (_ *service.Service, err error) {
	s := &server{}
	if s.playlists, err = store.Open[*playlist](ctx, env.DB, store.Spec{Name: "playlists", Missing: fault.PlaylistNotFound}); err != nil {
		return nil, err
	}
	if s.songs, err = store.Open[*song](ctx, env.DB, store.Spec{Name: "songs", Missing: fault.SongNotFound}); err != nil {
		return nil, err
	}
	if s.owners, err = roster.Open(ctx, env.DB, env.Peers, s.playlists, s.removeOwned); err != nil {
		return nil, err
	}
	return &service.Service{
		Public:     web.Site{Service: api.Playlists, API: s.routes(), SignedIn: s.owners.Note},
		Internal:   []peer.Route{api.Depart(api.Playlists).Serve(s.owners.Depart)},
		Recoveries: []saga.Recovery{saga.Recover(s.playlists, s.finish), saga.Recover(s.songs, s.withdraw), s.owners.Patrol},
		Audits: []saga.Audit{
			saga.Stored(s.playlists), saga.Stored(s.songs),
			saga.Pending(s.playlists, s.finish), saga.Pending(s.songs, s.withdraw),
			roster.Audit(s.owners, env.Peers, s.playlists, func(p *playlist) *api.OwnerRef { return &p.Owner }), s.auditSongs,
		},
		Archives: []store.Archive{store.ArchiveOf(s.songs), store.ArchiveOf(s.playlists)},
	}, nil
}

// removeOwned deletes playlists because their owners have been deleted. A
// playlist never changes hands, so there is nothing to check.
func (s *server) removeOwned(ctx context.Context, ids, _ []store.ID) error {
	_, err := s.playlists.UpdateMany(ctx, ids, (*playlist).Delete)
	return err
}
