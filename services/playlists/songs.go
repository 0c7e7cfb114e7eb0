package playlists

import (
	"context"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// maxShown is the most playlists that are shown with a song.
const maxShown = 10_000

func (s *server) createSong(ctx context.Context, r serve.Song) error {
	in, conditions, err := r.DecodeNew()
	if err != nil {
		return err
	}
	created, fresh, err := s.songs.Create(ctx, conditions, func() (*song, error) {
		created := &song{}
		created.apply(in)
		return created, nil
	})
	if err != nil {
		return err
	}
	if fresh {
		return r.Show(created.ID, created.view(nil))
	}
	return s.showSong(ctx, r, created)
}

func (s *server) listSongs(ctx context.Context, r serve.Song) error {
	return r.List(ctx, func(ctx context.Context, q store.Query) (store.Page[api.Song], error) {
		q.Tag = store.All
		page, err := s.songs.Page(ctx, q)
		if err != nil {
			return store.Page[api.Song]{}, err
		}
		view, err := s.viewer(ctx, store.IDs(page.Items)...)
		return store.MapPage(page, view), err
	})
}

func (s *server) getSong(ctx context.Context, r serve.Song) error {
	found, err := s.songs.Get(ctx, r.ID("song_id"))
	if err != nil {
		return err
	}
	if found.Deleting != nil {
		return fault.SongNotFound
	}
	return s.showSong(ctx, r, found)
}

func (s *server) showSong(ctx context.Context, r serve.Song, shown *song) error {
	view, err := s.viewer(ctx, shown.ID)
	if err != nil {
		return err
	}
	return r.Show(shown.ID, view(shown))
}

func (s *server) editSong(ctx context.Context, r serve.Song) error {
	id := r.ID("song_id")
	in, err := r.DecodeEdit(id)
	if err != nil {
		return err
	}
	view, err := s.viewer(ctx, id)
	if err != nil {
		return err
	}
	edited, err := s.songs.Update(ctx, id, func(song *song) error {
		if song.Deleting != nil {
			return fault.SongNotFound
		}
		if err := r.Unchanged(view(song)); err != nil {
			return err
		}
		song.apply(in)
		return nil
	})
	if err != nil {
		return err
	}
	return r.Show(id, view(edited))
}

func (s *server) deleteSong(ctx context.Context, r serve.Song) error {
	id := r.ID("song_id")
	view, err := s.viewer(ctx, id)
	if err != nil {
		return err
	}
	return s.delete(ctx, id, func(song *song) error { return r.Unchanged(view(song)) })
}

// viewer finds, in one query, the playlists that have some songs, and returns
// the function that shows those songs.
func (s *server) viewer(ctx context.Context, ids ...store.ID) (func(*song) api.Song, error) {
	playlists, err := s.playlists.Groups(ctx, lists.Map(ids, songTag), maxShown)
	return func(song *song) api.Song { return song.view(playlists[songTag(song.ID)]) }, err
}
