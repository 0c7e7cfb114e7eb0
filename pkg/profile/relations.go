package profile

import (
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/body"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// relation is a member that a body may repeat, as a GET showed it, but cannot change.
type relation[Out any] struct {
	key string
	// changes reports whether a value asks for a change.
	changes func(given jsontext.Value, current Out, act routes.Action) bool
	advice  string
}

const (
	useBoarding = "use PUT or DELETE /boats/{boat_id}/loads/{load_id}"
	useListing  = "use PUT or DELETE /playlists/{playlist_id}/songs/{song_id}"
)

var (
	carrierRelation = relation[api.Load]{"carrier", isAnotherCarrier, useBoarding}
	// The example in marina-2020's document has a current_boat that is no id, and is accepted.
	currentBoatRelation = relation[api.Load]{"current_boat", func(given jsontext.Value, l api.Load, act routes.Action) bool {
		_, err := readID(given)
		return (err == nil || blank(given)) && isAnotherCarrier(given, l, act)
	}, useBoarding}

	loadsRelation     = listRelation("loads", func(b api.Boat) []store.ID { return b.Loads }, useBoarding)
	songsRelation     = listRelation("songs", func(p api.Playlist) []store.ID { return p.Songs }, useListing)
	playlistsRelation = listRelation("playlists", func(s api.Song) []store.ID { return s.Playlists }, useListing)

	playlistOwnerRelation = relation[api.Playlist]{"owner", func(given jsontext.Value, p api.Playlist, act routes.Action) bool {
		sub, _ := subject.read(given)
		return act != routes.Creates && sub != p.Owner.Sub
	}, "a playlist stays with the owner who created it"}
)

func isAnotherCarrier(given jsontext.Value, l api.Load, _ routes.Action) bool {
	if blank(given) {
		return l.Carrier != 0
	}
	id, err := readID(given)
	return err != nil || id != l.Carrier
}

// listRelation lets a PUT leave ids out, as the first release did: its list may be from before they were added.
func listRelation[Out any](key string, of func(Out) []store.ID, advice string) relation[Out] {
	changes := func(given jsontext.Value, current Out, act routes.Action) bool {
		var items []jsontext.Value
		if !blank(given) && json.Unmarshal(given, &items) != nil {
			return true
		}
		listed := map[store.ID]bool{}
		for _, item := range items {
			id, _ := readID(item) // zero, which nothing has
			if !slices.Contains(of(current), id) {
				return true
			}
			listed[id] = true
		}
		return act == routes.Patches && len(listed) < len(of(current))
	}
	return relation[Out]{key, changes, advice}
}

// CheckRelations returns an error if a body asks for a change that only another
// route can make. For a resource that is being created, current is the zero value.
func (res Resource[In, Out]) CheckRelations(route *Route, members []body.Member, current Out) (err error) {
	for _, m := range members {
		r := res.relation(m.Name)
		if r != nil && !res.form.reads(m.Name, route.spec.Action) && r.changes(m.Value, current, route.spec.Action) {
			err = fault.AddField(err, r.key, "cannot be changed here; "+r.advice)
		}
	}
	return err
}

func (res Resource[In, Out]) relation(key string) *relation[Out] {
	for i, r := range res.relations {
		if strings.EqualFold(r.key, key) {
			return &res.relations[i]
		}
	}
	return nil
}
