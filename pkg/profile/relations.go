package profile

import (
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/body"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// relation is a member that a body may repeat, as a GET showed it, but cannot change.
type relation[Out any] struct {
	key string
	// changes reports whether a value asks for a change.
	changes func(given jsontext.Value, current Out) bool
	// routes are the ones to use instead.
	routes string
}

const (
	boardingRoutes = "PUT or DELETE /boats/{boat_id}/loads/{load_id}"
	listingRoutes  = "PUT or DELETE /playlists/{playlist_id}/songs/{song_id}"
)

var (
	carrierRelation = relation[api.Load]{"carrier", isAnotherCarrier, boardingRoutes}
	// The example in marina-2020's document has a current_boat that is no id, and is accepted.
	currentBoatRelation = relation[api.Load]{"current_boat", func(given jsontext.Value, l api.Load) bool {
		_, err := readID(given)
		return (err == nil || blank(given)) && isAnotherCarrier(given, l)
	}, boardingRoutes}

	loadsRelation     = listRelation("loads", func(b api.Boat) []store.ID { return b.Loads }, boardingRoutes)
	songsRelation     = listRelation("songs", func(p api.Playlist) []store.ID { return p.Songs }, listingRoutes)
	playlistsRelation = listRelation("playlists", func(s api.Song) []store.ID { return s.Playlists }, listingRoutes)
)

func isAnotherCarrier(given jsontext.Value, l api.Load) bool {
	if blank(given) {
		return l.Carrier != 0
	}
	id, err := readID(given)
	return err != nil || id != l.Carrier
}

// listRelation lets a list leave ids out, because a whole one may not fit in a body.
func listRelation[Out any](key string, of func(Out) []store.ID, routes string) relation[Out] {
	addsAny := func(given jsontext.Value, current Out) bool {
		var items []jsontext.Value
		if json.Unmarshal(given, &items) != nil {
			return !blank(given)
		}
		return slices.ContainsFunc(items, func(item jsontext.Value) bool {
			id, err := readID(item)
			return err != nil || !slices.Contains(of(current), id)
		})
	}
	return relation[Out]{key, addsAny, routes}
}

// CheckRelations returns an error if a body asks for a change that only another
// route can make. For a resource that is being created, current is the zero value.
func (res Resource[In, Out]) CheckRelations(route *Route, members []body.Member, current Out) (err error) {
	for _, m := range members {
		r := res.relation(m.Name)
		if r != nil && !res.form.reads(m.Name, route.action) && r.changes(m.Value, current) {
			err = fault.AddField(err, r.key, "cannot be changed here; use "+r.routes)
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
