package playlists

import (
	"cmp"
	"context"
	"errors"
	"slices"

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
		known, err := s.available(ctx, []store.ID{songID})
		if err != nil {
			return err
		}
		// 1. The playlist notes the addition. Undo: step 2 drops it.
		p, err := s.playlists.Update(ctx, id, func(p *playlist) error {
			if len(known) == 0 {
				return fault.SongNotFound
			}
			if err := actor.May(p.Owner); err != nil {
				return err
			}
			if slices.Contains(p.Songs, songID) || slices.ContainsFunc(p.Additions, func(a addition) bool { return a.Song == songID }) {
				return nil
			}
			if len(p.Songs)+len(p.Additions) >= api.MaxSongs {
				return fault.LimitReached.Withf("a playlist has at most %d songs", api.MaxSongs)
			}
			p.Additions = append(p.Additions, addition{store.NewID(), saga.Begin(ctx, "add-song"), songID})
			return nil
		})
		if err != nil || slices.Contains(p.Songs, songID) {
			return err
		}
		// 2. It is confirmed if the song is still there. If it is not, it
		// was there when the request began, and its deletion came after.
		return s.finish(ctx, p)
	})
}

// finish confirms or drops each addition that p had when it was read.
func (s *server) finish(ctx context.Context, p *playlist) error {
	additions, songs := p.Additions, make([]store.ID, len(p.Additions))
	for i, a := range additions {
		songs[i] = a.Song
	}
	known, err := s.available(ctx, songs)
	if err != nil {
		return err
	}
	_, err = s.playlists.Amend(ctx, p, func(p *playlist) error {
		p.Additions = slices.DeleteFunc(p.Additions, func(a addition) bool {
			checked := slices.ContainsFunc(additions, func(was addition) bool { return was.ID == a.ID })
			if checked && slices.Contains(known, a.Song) {
				p.Songs = append(p.Songs, a.Song)
			}
			return checked
		})
		return nil
	})
	if errors.Is(err, fault.PlaylistNotFound) {
		return nil
	}
	return err
}

// available returns those of the songs that exist and are not being deleted.
func (s *server) available(ctx context.Context, ids []store.ID) ([]store.ID, error) {
	songs, err := s.songs.GetMany(ctx, ids)
	return store.IDs(slices.DeleteFunc(songs, func(s *song) bool { return s.Withdrawing != nil })), err
}

// delete is the saga that deletes a song. It has no undo: once the mark is
// stored, the rest is retried until it is done.
func (s *server) delete(ctx context.Context, id store.ID, unchanged func(*song) error) error {
	return saga.Run(ctx, "delete-song", func(ctx context.Context) error {
		// 1. The song is marked.
		var again error
		marked, err := s.songs.Update(ctx, id, func(song *song) error {
			if again = nil; song.Withdrawing != nil {
				again = fault.SongNotFound
				return nil
			}
			song.Withdrawing = saga.Begin(ctx, "delete-song")
			return unchanged(song)
		})
		if err != nil {
			return err
		}
		return cmp.Or(s.withdraw(ctx, marked), again)
	})
}

func (s *server) withdraw(ctx context.Context, marked *song) error {
	// 2. It is taken off every playlist, a batch at a time.
	for batch, err := range s.playlists.Walk(ctx, songTag(marked.ID), 100) {
		if err == nil {
			_, err = s.playlists.UpdateMany(ctx, store.IDs(batch), func(p *playlist) { p.drop(marked.ID) })
		}
		if err != nil {
			return err
		}
	}
	// 3. It is deleted.
	_, err := s.songs.UpdateMany(ctx, []store.ID{marked.ID}, (*song).Delete)
	return err
}
