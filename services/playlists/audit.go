package playlists

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// auditSongs looks for songs that a playlist has and that do not exist.
func (s *server) auditSongs(ctx context.Context, report func(saga.Finding)) error {
	for playlists, err := range s.playlists.Walk(ctx, store.All, 20) {
		if err != nil {
			return err
		}
		if err := s.auditBatch(ctx, playlists, report); err != nil {
			return err
		}
	}
	return nil
}

func (s *server) auditBatch(ctx context.Context, playlists []*playlist, report func(saga.Finding)) error {
	listed := lists.FlatMap(playlists, func(p *playlist) []store.ID { return p.Songs })
	fates, err := s.songs.Fates(ctx, listed)
	if err != nil {
		return err
	}
	// A deletion that ended meanwhile has taken its song off them.
	playlists, err = s.playlists.GetMany(ctx, store.IDs(playlists))
	if err != nil {
		return err
	}
	for _, p := range playlists {
		for _, song := range p.Songs {
			if fates[song] == store.Present || !slices.Contains(listed, song) {
				continue
			}
			report(saga.Finding{
				Problem: fmt.Sprintf("playlists %d: its song %d does not exist", p.ID, song),
				Remedy:  "took it off",
				Repair:  func(ctx context.Context) error { return s.removeFrom(ctx, []store.ID{p.ID}, song) },
			})
		}
	}
	return nil
}

// Validate checks a playlist that is imported.
func (p *playlist) Validate() error {
	switch {
	case p.Name == "" || p.Description == "" || p.Owner.ID == 0 || p.Owner.Sub == "":
		return errors.New("a playlist needs a name, a description and an owner")
	case api.Repeats(p.Index().Tags):
		return errors.New("a song is listed twice")
	case slices.Contains(p.Marks(), nil):
		return errors.New("an addition needs a mark")
	}
	return nil
}

// Validate checks a song that is imported.
func (s *song) Validate() error {
	if s.Name == "" || s.Artist == "" || s.Length < 1 {
		return errors.New("a song needs a name, an artist and a length")
	}
	return nil
}
