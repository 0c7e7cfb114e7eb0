package playlists

import (
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
)

func (s *server) routes() web.Routes {
	return web.Routes{
		"POST /playlists":                 s.createPlaylist,
		"GET /playlists":                  s.listPlaylists,
		"GET /playlists/{playlist_id}":    s.getPlaylist,
		"PUT /playlists/{playlist_id}":    s.editPlaylist,
		"PATCH /playlists/{playlist_id}":  s.editPlaylist,
		"DELETE /playlists/{playlist_id}": s.deletePlaylist,

		"PUT /playlists/{playlist_id}/songs/{song_id}":    s.addSong,
		"DELETE /playlists/{playlist_id}/songs/{song_id}": s.removeSong,

		// These are in songs.go.
		"POST /songs":             s.createSong,
		"GET /songs":              s.listSongs,
		"GET /songs/{song_id}":    s.getSong,
		"PUT /songs/{song_id}":    s.editSong,
		"PATCH /songs/{song_id}":  s.editSong,
		"DELETE /songs/{song_id}": s.deleteSong,
	}
}

func (s *server) createPlaylist(ctx context.Context, r *web.Request) error {
	in, conditions, err := web.DecodeNew(r, r.Profile.Playlists)
	if err != nil {
		return err
	}
	var p *playlist
	err = s.roster.Create(ctx, r.Caller, conditions, func(owner api.OwnerRef, conditions store.Creation) (err error) {
		p, _, err = s.playlists.Create(ctx, conditions, func() (*playlist, error) {
			p := &playlist{Owner: owner}
			p.apply(in)
			return p, nil
		})
		return err
	})
	if err != nil {
		return err
	}
	return web.Show(r, r.Profile.Playlists, p.ID, p.view())
}

func (s *server) listPlaylists(ctx context.Context, r *web.Request) error {
	fetch := func(ctx context.Context, q store.Query) (store.Page[api.Playlist], error) {
		q.Tag = subTag(r.Caller.Sub)
		page, err := s.playlists.Page(ctx, q)
		return store.MapPage(page, (*playlist).view), err
	}
	return web.ListContext(ctx, r, r.Profile.Playlists, fetch)
}

func (s *server) getPlaylist(ctx context.Context, r *web.Request) error {
	p, err := s.playlists.Get(ctx, r.ID("playlist_id"))
	if err != nil {
		return err
	}
	if err := r.Actor().May(p.Owner); err != nil {
		return err
	}
	return web.Show(r, r.Profile.Playlists, p.ID, p.view())
}

func (s *server) editPlaylist(ctx context.Context, r *web.Request) error {
	in, err := web.DecodeEdit(r, r.Profile.Playlists, r.ID("playlist_id"))
	if err != nil {
		return err
	}
	p, err := s.changePlaylist(ctx, r, func(p *playlist) { p.apply(in) })
	if err != nil {
		return err
	}
	return web.Show(r, r.Profile.Playlists, p.ID, p.view())
}

func (s *server) deletePlaylist(ctx context.Context, r *web.Request) error {
	_, err := s.changePlaylist(ctx, r, (*playlist).Delete)
	return r.Done(err)
}

func (s *server) addSong(ctx context.Context, r *web.Request) error {
	err := s.add(ctx, r.Actor(), r.ID("playlist_id"), r.ID("song_id"))
	return r.Done(err)
}

func (s *server) removeSong(ctx context.Context, r *web.Request) error {
	_, err := s.playlists.Update(ctx, r.ID("playlist_id"), func(p *playlist) error {
		if err := r.Actor().May(p.Owner); err != nil {
			return err
		}
		removed := p.removeSong(r.ID("song_id"))
		if !removed {
			return fault.NotOnPlaylist
		}
		return nil
	})
	return r.Done(err)
}

// changePlaylist makes a change that the playlist's owner asks for.
func (s *server) changePlaylist(ctx context.Context, r *web.Request, change func(*playlist)) (*playlist, error) {
	return s.playlists.Update(ctx, r.ID("playlist_id"), func(p *playlist) error {
		if err := r.Actor().May(p.Owner); err != nil {
			return err
		}
		if err := web.Unchanged(r, r.Profile.Playlists, p.view()); err != nil {
			return err
		}
		change(p)
		return nil
	})
}
