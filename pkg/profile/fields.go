package profile

import (
	"slices"
	"strconv"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
)

// This file is the vocabulary of the profiles: each field that a body can
// set, and each member that a resource can be shown with.

type (
	boats     = Resource[api.BoatInput, api.Boat]
	loads     = Resource[api.LoadInput, api.Load]
	owners    = Resource[struct{}, api.Owner]
	songs     = Resource[api.SongInput, api.Song]
	playlists = Resource[api.PlaylistInput, api.Playlist]

	capacities = Resource[api.CapacityInput, api.Capacity]
	manyLoads  = Resource[api.LoadsInput, struct{}]

	boatForm     = form[api.BoatInput]
	loadForm     = form[api.LoadInput]
	songForm     = form[api.SongInput]
	playlistForm = form[api.PlaylistInput]

	boatAttributes     = []attribute[api.BoatInput]
	loadAttributes     = []attribute[api.LoadInput]
	songAttributes     = []attribute[api.SongInput]
	playlistAttributes = []attribute[api.PlaylistInput]
)

var (
	setBoatName   = field(func(in *api.BoatInput) **string { return &in.Name })
	setBoatType   = field(func(in *api.BoatInput) **string { return &in.Type })
	setBoatLength = field(func(in *api.BoatInput) **int64 { return &in.Length })
	setBoatPublic = field(func(in *api.BoatInput) **bool { return &in.Public })
	setBoatOwner  = field(func(in *api.BoatInput) **string { return &in.Owner })
	setBoatLoads  = field(func(in *api.BoatInput) **[]store.ID { return &in.Loads })

	boatID      = showID("id", func(b api.Boat) store.ID { return b.ID })
	boatName    = showText("name", func(b api.Boat) string { return b.Name })
	boatType    = showText("type", func(b api.Boat) string { return b.Type })
	boatLength  = showNumber("length", func(b api.Boat) int64 { return b.Length })
	boatPublic  = showBool("public", func(b api.Boat) bool { return b.Public })
	boatLoads   = showLinks("loads", "/loads/", func(b api.Boat) []store.ID { return b.Loads })
	boatSelf    = showSelf("/boats/", func(b api.Boat) store.ID { return b.ID })
	boatOwner   = sparse(showText, "owner", func(b api.Boat) string { return b.Owner.Sub }).or("null")
	boatOwnerID = func(b api.Boat) store.ID { return b.Owner.ID }

	boatOwnerObject = showObject("owner",
		showText("sub", func(b api.Boat) string { return b.Owner.Sub }),
		showID("id", boatOwnerID),
		showSelf("/owners/", boatOwnerID),
	).unless(boatOwner.absent).or("null")

	boatExtras = member[api.Boat]{write: func(w *writer, b api.Boat) {
		for _, extra := range b.Extras {
			if (extra.Name == "capacity" && b.Capacity != nil) || (extra.Name == "voyage" && b.Voyage != nil) {
				continue
			}
			w.key(extra.Name)
			w.raw(extra.JSON)
		}
	}}
)

func setBoatExtras(in *api.BoatInput, extras []api.Extra, patch, merge bool) {
	extras = slices.DeleteFunc(extras, isIncluded)
	switch {
	case merge:
		in.MergePatch = &extras
	case patch:
		in.Amendments = extras
	default:
		in.Extras = &extras
	}
}

// isIncluded reports whether a member is what ?include added to a boat that is now sent back. Kept, it would be a stale copy.
func isIncluded(e api.Extra) bool {
	var shown struct {
		Weight struct {
			Max  jsontext.Value `json:"max"`
			Used jsontext.Value `json:"used"`
		} `json:"weight"`
		Calls    jsontext.Value `json:"calls"`
		Unrouted jsontext.Value `json:"unrouted"`
	}
	if (e.Name != "capacity" && e.Name != "voyage") || json.Unmarshal([]byte(e.JSON), &shown) != nil {
		return false
	}
	return (shown.Weight.Max != nil && shown.Weight.Used != nil) || (shown.Calls != nil && shown.Unrouted != nil)
}

// loadAttribute is how the unified API reads a field of a load.
func loadAttribute(f *loadfield.Field, units api.Units) (a attribute[api.LoadInput]) {
	switch f.Kind {
	case loadfield.Text:
		a = setter(f.Give)(f.Name, plainText)
	case loadfield.Date:
		a = setter(f.Give)(f.Name, anyDate)
	case loadfield.Count:
		a = setter(f.Give)(f.Name, digits)
	case loadfield.Amount:
		a = setExact(f)(f.Name, amountIn(f.Unit(units)))
	}
	a.alias = f.Alias
	a.presence = map[loadfield.Absence]presence{
		loadfield.Kept: keptOrCleared, loadfield.Cleared: cleared, loadfield.Refused: required,
	}[f.IfAbsent]
	return a
}

// loadMember shows a field of a load. An amount with no unit is rounded up.
func loadMember(f *loadfield.Field, units api.Units) member[api.Load] {
	if f.Kind == loadfield.Amount && f.Unit(units) == "" {
		return sparse(showNumber, f.Name, func(l api.Load) int64 { return f.Amount(l.Size()).RoundedUp() })
	}
	return cargoMember(f, func(l api.Load) api.Cargo { return l.Cargo })
}

func cargoMember[T any](f *loadfield.Field, cargoOf func(T) api.Cargo) member[T] {
	text := func(v T) string { return f.Get(cargoOf(v)) }
	switch {
	case f.Kind == loadfield.Amount:
		return sparse(showAmount, f.Name, func(v T) api.Amount { return f.Amount(cargoOf(v).Size()) })
	case f.Kind == loadfield.Count:
		m := sparse(showText, f.Name, text)
		m.schema.Type = types{"integer"}
		m.write = func(w *writer, v T) { w.raw(text(v)) }
		return m
	case f.IfAbsent == loadfield.Refused:
		return showText(f.Name, text)
	}
	return sparse(showText, f.Name, text)
}

// The documented APIs have some of a load's fields, under their own names and rules.
var (
	setLoadItem     = setter(loadfield.All[loadfield.Item].Give)
	setLoadCreation = setter(loadfield.All[loadfield.CreationDate].Give)
	setLoadOrigin   = setter(loadfield.All[loadfield.Origin].Give)
	setLoadDelivery = setter(loadfield.All[loadfield.DeliveryDate].Give)
	setLoadVolume   = field(func(in *api.LoadInput) **int64 { return &in.Volume })
	setLoadWeight   = field(func(in *api.LoadInput) **int64 { return &in.Weight })
	setLoadCarrier  = field(func(in *api.LoadInput) **store.ID { return &in.Carrier })

	loadItem     = loadMember(&loadfield.All[loadfield.Item], api.Units{})
	loadVolume   = loadMember(&loadfield.All[loadfield.Volume], api.Units{})
	loadWeight   = loadMember(&loadfield.All[loadfield.Weight], api.Units{})
	loadCreation = loadMember(&loadfield.All[loadfield.CreationDate], api.Units{})
	loadOrigin   = loadMember(&loadfield.All[loadfield.Origin], api.Units{})
	loadDelivery = loadMember(&loadfield.All[loadfield.DeliveryDate], api.Units{})
)

var (
	setManyLoads = field(func(in *api.LoadsInput) **[]store.ID { return &in.Loads })
	setDeliver   = field(func(in *api.LoadsInput) **bool { return &in.Deliver })

	statuses      = []string{string(api.Waiting), string(api.Aboard), string(api.Delivered)}
	loadID        = showID("id", func(l api.Load) store.ID { return l.ID })
	loadStatus    = showOneOf("status", statuses, func(l api.Load) string { return string(l.Status) })
	loadCreatedAt = showTime("created_at", func(l api.Load) time.Time { return l.Created })
	loadSelf      = showSelf("/loads/", func(l api.Load) store.ID { return l.ID })

	carrierOf   = func(l api.Load) store.ID { return l.Carrier }
	carrierID   = sparse(showID, "id", carrierOf)
	carrierName = showText("name", func(l api.Load) string { return l.CarrierName })

	loadCarrier = showObject("carrier", showID("id", carrierOf), carrierName, showSelf("/boats/", carrierOf)).
			unless(carrierID.absent).or("null")
	loadCarrierLink = showObject("carrier", showID("id", carrierOf), showSelf("/boats/", carrierOf)).
			unless(carrierID.absent).or("null")
)

var (
	ownerID        = showID("id", func(o api.Owner) store.ID { return o.ID })
	ownerSub       = showText("sub", func(o api.Owner) string { return o.Sub })
	ownerNickname  = sparse(showText, "nickname", func(o api.Owner) string { return o.Nickname })
	ownerEmail     = sparse(showText, "email", func(o api.Owner) string { return o.Email })
	ownerFirstName = sparse(showText, "first_name", func(o api.Owner) string { return o.FirstName })
	ownerLastName  = sparse(showText, "last_name", func(o api.Owner) string { return o.LastName })
	ownerBoats     = showLinks("boats", "/boats/", func(o api.Owner) []store.ID { return o.Boats })
	ownerTotal     = showNumber("boats_total", func(o api.Owner) int64 { return int64(o.Total) })
	ownerSelf      = showSelf("/owners/", func(o api.Owner) store.ID { return o.ID })
	userSelf       = showSelf("/users/", func(o api.Owner) store.ID { return o.ID })
)

var (
	setSongName   = field(func(in *api.SongInput) **string { return &in.Name })
	setSongArtist = field(func(in *api.SongInput) **string { return &in.Artist })
	setSongAlbum  = field(func(in *api.SongInput) **string { return &in.Album })
	setSongLength = field(func(in *api.SongInput) **int64 { return &in.Length })

	songID        = showID("id", func(s api.Song) store.ID { return s.ID })
	songName      = showText("name", func(s api.Song) string { return s.Name })
	songArtist    = showText("artist", func(s api.Song) string { return s.Artist })
	songAlbum     = sparse(showText, "album", func(s api.Song) string { return s.Album })
	songLength    = showNumber("length", func(s api.Song) int64 { return s.Length })
	songPlaylists = showIDs("playlists", func(s api.Song) []store.ID { return s.Playlists })
	songSelf      = showSelf("/songs/", func(s api.Song) store.ID { return s.ID })
)

var (
	setPlaylistName        = field(func(in *api.PlaylistInput) **string { return &in.Name })
	setPlaylistDescription = field(func(in *api.PlaylistInput) **string { return &in.Description })
	setPlaylistShuffle     = field(func(in *api.PlaylistInput) **bool { return &in.Shuffle })

	playlistID          = showID("id", func(p api.Playlist) store.ID { return p.ID })
	playlistName        = showText("name", func(p api.Playlist) string { return p.Name })
	playlistDescription = showText("description", func(p api.Playlist) string { return p.Description })
	playlistShuffle     = showBool("shuffle", func(p api.Playlist) bool { return p.Shuffle })
	playlistShuffleText = showText("shuffle", func(p api.Playlist) string { return strconv.FormatBool(p.Shuffle) })
	playlistOwner       = showText("owner", func(p api.Playlist) string { return p.Owner.Sub })
	playlistSongs       = showIDs("songs", func(p api.Playlist) []store.ID { return p.Songs })
	playlistSelf        = showSelf("/playlists/", func(p api.Playlist) store.ID { return p.ID })
)
