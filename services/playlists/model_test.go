package playlists

import (
	"errors"
	"fmt"
	"testing"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

func want(t *testing.T, what string, got any, expected string) {
	t.Helper()
	if fmt.Sprint(got) != expected {
		t.Errorf("%s:\n got %v\nwant %s", what, got, expected)
	}
}

// withSongs returns a playlist that has song 1, and others on their way.
func withSongs(t *testing.T, adding ...store.ID) *playlist {
	p := &playlist{Name: "Watch", Description: "For the night", Owner: api.OwnerRef{ID: 3, Sub: "me"}, Songs: []store.ID{1}}
	for _, song := range adding {
		if err := p.addSong(addition{ID: store.NewID(), Mark: &saga.Mark{}, Song: song}); err != nil {
			t.Fatal(err)
		}
	}
	return p
}

func TestASongOnItsWayIsFoundByItsDeletionAndNotShown(t *testing.T) {
	p := withSongs(t, 1, 2, 2)
	want(t, "the tags", p.Index().Tags, "[owner:3 sub:me song:1 song:2 pending]")
	want(t, "the songs", p.view().Songs, "[1]")
}

func TestSettlingEndsOnlyTheAdditionsThatWereChecked(t *testing.T) {
	p := withSongs(t, 2, 3, 4)
	checked := []addition{p.Additions[0], p.Additions[1]}
	for range 2 { // Recovery may do it again.
		p.settle(checked, []store.ID{2, 4})
		want(t, "the songs", p.Songs, "[1 2]")
		want(t, "the tags", p.Index().Tags, "[owner:3 sub:me song:1 song:2 song:4 pending]")
	}
}

func TestRemovingASongAlsoStopsItsAddition(t *testing.T) {
	p := withSongs(t, 2)
	want(t, "removed", []bool{p.removeSong(1), p.removeSong(2), p.removeSong(2)}, "[true true false]")
	want(t, "the tags", p.Index().Tags, "[owner:3 sub:me]")
}

func TestSongsOnTheirWayCountTowardsTheLimit(t *testing.T) {
	p := withSongs(t, 2)
	p.Songs = make([]store.ID, api.MaxSongs-1)
	want(t, "one more is refused", errors.Is(p.addSong(addition{Song: 3}), fault.LimitReached), "true")
	want(t, "a repeat", p.addSong(addition{Song: 2}), "<nil>")
}

func TestImportedPlaylistsAndSongsMustBeWhole(t *testing.T) {
	p := withSongs(t, 2)
	want(t, "a whole playlist", p.Validate(), "<nil>")
	p.Songs = append(p.Songs, 2)
	want(t, "a song twice", p.Validate(), "a song is listed twice")
	want(t, "a whole song", (&song{Name: "Shanty", Artist: "Crew", Length: 1}).Validate(), "<nil>")
	want(t, "no length", (&song{Name: "Shanty", Artist: "Crew"}).Validate(), "a song needs a name, an artist and a length")
}
