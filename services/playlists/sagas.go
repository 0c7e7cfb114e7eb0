package playlists

import (
	"context"
	"errors"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// Adding stores its intent and then looks at the song. Deleting marks the song
// and then looks for playlists. Whichever comes second sees the other.

// add is the saga that puts a song on a playlist.
func (s *server) add(ctx context.Context, actor api.Actor, id, songID store.ID) error {
	return saga.Run(ctx, "add-song", func(ctx context.Context) error {
		existing, err := s.existingSongs(ctx, []store.ID{songID})
		if err != nil {
			return err
		}
		// 1. The playlist notes the addition. Undo: step 2 drops it.
		p, err := s.playlists.Update(ctx, id, func(p *playlist) error {
			if len(existing) == 0 {
				return fault.SongNotFound
			}
			if err := actor.May(p.Owner); err != nil {
				return err
			}
			return p.addSong(addition{ID: store.NewID(), Mark: saga.Begin(ctx, "add-song"), Song: songID})
		})
		if err != nil {
			return err
		}
		if slices.Contains(p.Songs, songID) {
			return nil
		}
		// 2. It is confirmed if the song is still there. If it is not, it
		// was there when the request began, and its deletion came after.
		return s.finishAdditions(ctx, p)
	})
}

// finishAdditions confirms or drops each addition that a playlist had when it was read.
func (s *server) finishAdditions(ctx context.Context, read *playlist) error {
	songs := lists.Map(read.Additions, func(a addition) store.ID { return a.Song })
	existing, err := s.existingSongs(ctx, songs)
	if err != nil {
		return err
	}
	_, err = s.playlists.Amend(ctx, read, func(p *playlist) error {
		p.settle(read.Additions, existing)
		return nil
	})
	if errors.Is(err, fault.PlaylistNotFound) {
		return nil
	}
	return err
}

// existingSongs returns those of the songs that exist and are not being deleted.
func (s *server) existingSongs(ctx context.Context, ids []store.ID) ([]store.ID, error) {
	songs, err := s.songs.GetMany(ctx, ids)
	if err != nil {
		return nil, err
	}
	songs = slices.DeleteFunc(songs, func(s *song) bool { return s.Deleting != nil })
	return store.IDs(songs), nil
}

// delete is the saga that deletes a song. It has no undo: once the mark is
// stored, the rest is retried until it is done.
func (s *server) delete(ctx context.Context, id store.ID, precondition func(*song) error) error {
	return saga.Run(ctx, "delete-song", func(ctx context.Context) error {
		// 1. The song is marked.
		var alreadyMarked bool
		marked, err := s.songs.Update(ctx, id, func(song *song) error {
			alreadyMarked = song.Deleting != nil
			if alreadyMarked {
				return nil
			}
			song.Deleting = saga.Begin(ctx, "delete-song")
			return precondition(song)
		})
		if err != nil {
			return err
		}
		if err := s.finishDeleteSong(ctx, marked); err != nil {
			return err
		}
		if alreadyMarked {
			return fault.SongNotFound
		}
		return nil
	})
}

func (s *server) finishDeleteSong(ctx context.Context, marked *song) error {
	// 2. It is taken off every playlist, a batch at a time.
	for batch, err := range s.playlists.Walk(ctx, songTag(marked.ID), 100) {
		if err != nil {
			return err
		}
		if err := s.removeFrom(ctx, store.IDs(batch), marked.ID); err != nil {
			return err
		}
	}
	// 3. It is deleted.
	_, err := s.songs.UpdateMany(ctx, []store.ID{marked.ID}, (*song).Delete)
	return err
}

func (s *server) removeFrom(ctx context.Context, playlists []store.ID, song store.ID) error {
	_, err := s.playlists.UpdateMany(ctx, playlists, func(p *playlist) { p.removeSong(song) })
	return err
}
