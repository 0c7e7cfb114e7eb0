package playlists

import (
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/roster"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// playlist is a stored document.
type playlist struct {
	store.Meta `json:"-"`

	Name        string       `json:"name"`
	Description string       `json:"description"`
	Shuffle     bool         `json:"shuffle"`
	Owner       api.OwnerRef `json:"owner"`
	Songs       []store.ID   `json:"songs,omitempty"`
	Additions   []addition   `json:"additions,omitempty"`
}

// addition is a song that is added once it is known to exist.
type addition struct {
	ID   store.ID   `json:"id"`
	Mark *saga.Mark `json:"mark"`
	Song store.ID   `json:"song"`
}

func subTag(sub string) string     { return "sub:" + sub }
func songTag(song store.ID) string { return "song:" + song.String() }

func (p *playlist) Index() store.Index {
	tags := []string{roster.Tag(p.Owner.ID), subTag(p.Owner.Sub)}
	for _, song := range p.Songs {
		tags = append(tags, songTag(song))
	}
	for _, a := range p.Additions {
		tags = append(tags, songTag(a.Song))
	}
	if len(p.Additions) > 0 {
		tags = append(tags, saga.PendingTag)
	}
	return store.Index{Tags: tags}
}

func (p *playlist) Marks() []*saga.Mark {
	return lists.Map(p.Additions, func(a addition) *saga.Mark { return a.Mark })
}

func (p *playlist) view() api.Playlist {
	return api.Playlist{ID: p.ID, Name: p.Name, Description: p.Description, Shuffle: p.Shuffle, Owner: p.Owner, Songs: p.Songs}
}

func (p *playlist) apply(in api.PlaylistInput) {
	api.Set(&p.Name, in.Name)
	api.Set(&p.Description, in.Description)
	api.Set(&p.Shuffle, in.Shuffle)
}

// addSong stores an addition, unless the song is there or on its way.
func (p *playlist) addSong(a addition) error {
	onItsWay := slices.ContainsFunc(p.Additions, func(other addition) bool { return other.Song == a.Song })
	if onItsWay || slices.Contains(p.Songs, a.Song) {
		return nil
	}
	if len(p.Songs)+len(p.Additions) >= api.MaxSongs {
		return fault.LimitReached.Withf("a playlist has at most %d songs", api.MaxSongs)
	}
	p.Additions = append(p.Additions, a)
	return nil
}

// settle ends the additions that were checked: those whose song exists are confirmed, and the others dropped.
func (p *playlist) settle(checked []addition, existing []store.ID) {
	var pending []addition
	for _, a := range p.Additions {
		wasChecked := slices.ContainsFunc(checked, func(c addition) bool { return c.ID == a.ID })
		if !wasChecked {
			pending = append(pending, a)
		} else if slices.Contains(existing, a.Song) {
			p.Songs = append(p.Songs, a.Song)
		}
	}
	p.Additions = pending
}

// removeSong takes a song off the playlist, and reports whether it was there or on its way.
func (p *playlist) removeSong(song store.ID) bool {
	before := len(p.Songs) + len(p.Additions)
	p.Songs = slices.DeleteFunc(p.Songs, func(id store.ID) bool { return id == song })
	p.Additions = slices.DeleteFunc(p.Additions, func(a addition) bool { return a.Song == song })
	return len(p.Songs)+len(p.Additions) < before
}

// song is a stored document.
type song struct {
	store.Meta `json:"-"`

	Name   string `json:"name"`
	Artist string `json:"artist"`
	Album  string `json:"album,omitempty"`
	Length int64  `json:"length"`

	// While the mark is set, the song cannot be changed or added.
	Deleting *saga.Mark `json:"withdrawing,omitzero"`
}

func (s *song) Index() store.Index {
	if s.Deleting != nil {
		return store.Index{Tags: []string{saga.PendingTag}}
	}
	return store.Index{}
}

func (s *song) Marks() []*saga.Mark { return []*saga.Mark{s.Deleting} }

func (s *song) view(playlists []store.ID) api.Song {
	return api.Song{ID: s.ID, Name: s.Name, Artist: s.Artist, Album: s.Album, Length: s.Length, Playlists: playlists}
}

func (s *song) apply(in api.SongInput) {
	api.Set(&s.Name, in.Name)
	api.Set(&s.Artist, in.Artist)
	api.Set(&s.Album, in.Album)
	api.Set(&s.Length, in.Length)
}
