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
	roster    *roster.Roster
}

// Open opens the playlists service.
func Open(ctx context.Context, env service.Env) (*service.Service, error) {
	playlists, err := store.Open[*playlist](ctx, env.DB, store.Spec{Name: "playlists", Missing: fault.PlaylistNotFound})
	if err != nil {
		return nil, err
	}
	songs, err := store.Open[*song](ctx, env.DB, store.Spec{Name: "songs", Missing: fault.SongNotFound})
	if err != nil {
		return nil, err
	}
	s := &server{playlists: playlists, songs: songs}
	s.roster, err = roster.Open(ctx, env.DB, env.Peers, playlists, s.deleteOwned)
	if err != nil {
		return nil, err
	}
	return &service.Service{
		Public:   web.Site{Service: api.Playlists, API: s.routes(), SignedIn: s.roster.Note},
		Internal: []peer.Route{api.Depart(api.Playlists).Serve(s.roster.Depart)},
		Recoveries: []saga.Recovery{
			saga.Recover(playlists, s.finishAdditions),
			saga.Recover(songs, s.finishDeleteSong),
			s.roster.Patrol,
		},
		Audits: []saga.Audit{
			saga.Stored(playlists),
			saga.Stored(songs),
			saga.Pending(playlists, s.finishAdditions),
			saga.Pending(songs, s.finishDeleteSong),
			roster.Audit(s.roster, env.Peers, playlists, func(p *playlist) *api.OwnerRef { return &p.Owner }),
			s.auditSongs,
		},
		Archives: []store.Archive{store.ArchiveOf(songs), store.ArchiveOf(playlists)},
	}, nil
}

// deleteOwned deletes playlists because their owners have been deleted. A
// playlist never changes hands, so there is nothing to check.
func (s *server) deleteOwned(ctx context.Context, ids, _ []store.ID) error {
	_, err := s.playlists.UpdateMany(ctx, ids, (*playlist).Delete)
	return err
}
