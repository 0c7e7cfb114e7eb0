package playlists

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
	serve.Add(all, routes.CreatePlaylist, s.createPlaylist)
	serve.Add(all, routes.ListPlaylists, s.listPlaylists)
	serve.Add(all, routes.GetPlaylist, s.getPlaylist)
	serve.Add(all, routes.ReplacePlaylist, s.editPlaylist)
	serve.Add(all, routes.PatchPlaylist, s.editPlaylist)
	serve.Add(all, routes.DeletePlaylist, s.deletePlaylist)
	serve.Add(all, routes.AddSong, s.addSong)
	serve.Add(all, routes.RemoveSong, s.removeSong)
	serve.Add(all, routes.CreateSong, s.createSong)
	serve.Add(all, routes.ListSongs, s.listSongs)
	serve.Add(all, routes.GetSong, s.getSong)
	serve.Add(all, routes.ReplaceSong, s.editSong)
	serve.Add(all, routes.PatchSong, s.editSong)
	serve.Add(all, routes.DeleteSong, s.deleteSong)
	return all
}

func (s *server) createPlaylist(ctx context.Context, r serve.Playlist) error {
	in, conditions, err := r.DecodeNew()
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
	return r.Show(p.ID, p.view())
}

func (s *server) listPlaylists(ctx context.Context, r serve.Playlist) error {
	fetch := func(ctx context.Context, q store.Query) (store.Page[api.Playlist], error) {
		q.Tag = subTag(r.Caller.Sub)
		page, err := s.playlists.Page(ctx, q)
		return store.MapPage(page, (*playlist).view), err
	}
	return r.List(ctx, fetch)
}

func (s *server) getPlaylist(ctx context.Context, r serve.Playlist) error {
	p, err := s.playlists.Get(ctx, r.ID("playlist_id"))
	if err != nil {
		return err
	}
	if err := r.Actor().May(p.Owner); err != nil {
		return err
	}
	return r.Show(p.ID, p.view())
}

func (s *server) editPlaylist(ctx context.Context, r serve.Playlist) error {
	in, err := r.DecodeEdit(r.ID("playlist_id"))
	if err != nil {
		return err
	}
	p, err := s.changePlaylist(ctx, r, func(p *playlist) { p.apply(in) })
	if err != nil {
		return err
	}
	return r.Show(p.ID, p.view())
}

func (s *server) deletePlaylist(ctx context.Context, r serve.Playlist) error {
	_, err := s.changePlaylist(ctx, r, (*playlist).Delete)
	return err
}

func (s *server) addSong(ctx context.Context, r serve.Bare) error {
	return s.add(ctx, r.Actor(), r.ID("playlist_id"), r.ID("song_id"))
}

func (s *server) removeSong(ctx context.Context, r serve.Bare) error {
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
	return err
}

// changePlaylist makes a change that the playlist's owner asks for.
func (s *server) changePlaylist(ctx context.Context, r serve.Playlist, change func(*playlist)) (*playlist, error) {
	return s.playlists.Update(ctx, r.ID("playlist_id"), func(p *playlist) error {
		if err := r.Actor().May(p.Owner); err != nil {
			return err
		}
		if err := r.Unchanged(p.view()); err != nil {
			return err
		}
		change(p)
		return nil
	})
}
