package profile

import (
	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

// What several profiles say in the same words.
var (
	missingAttribute = say(400, "The request object is missing at least one of the required attributes")
	noBoat           = say(404, "No boat with this boat_id exists")
	noLoad           = say(404, "No load with this load_id exists")
	noBoatOrLoad     = answers{}.on(say(404, "The specified boat and/or load does not exist"), fault.BoatNotFound, fault.LoadNotFound)
	notAboard        = say(404, "No boat with this boat_id is loaded with the load with this load_id")
)

var (
	plainText = text(100, anyCharacter)
	anyDate   = date(usDate, isoDate)
	feet      = whole(6000)
	measure   = whole(api.MaxAmount)

	assignAgain = noBoatOrLoad.on(literal(204, "", ""), fault.AlreadyAboard)
)

// unified is the default API: the union of the others, with the safer or more
// usual choice wherever they disagree.
var unified = Profile{
	Name:      "unified",
	FleetPage: true,

	isUnified: true,
	pages:     pages{size: 5, total: "total", cursor: true},

	// It has every route that is declared for a tenant. These differ from the usual.
	routes: routeTable{
		"POST /boats":            {UniqueName: true},
		"GET /boats/{boat_id}":   {HTML: true},
		"PUT /boats/{boat_id}":   {UniqueName: true},
		"PATCH /boats/{boat_id}": {UniqueName: true},

		"PUT /boats/{boat_id}/loads/{load_id}":    {errors: assignAgain},
		"PATCH /boats/{boat_id}/loads/{load_id}":  {errors: assignAgain},
		"DELETE /boats/{boat_id}/loads/{load_id}": {errors: noBoatOrLoad},
		"POST /manifests":                         {errors: manifestErrors},
		"GET /manifests":                          {pages: &pages{size: 20, total: "total", cursor: true}},
		"POST /loads/get":                         {pages: &pages{key: "loads"}},
		"PUT /loads/{load_id}/delivery":           {BlankBody: true},
		"GET /boats/{boat_id}/manifest":           {AnyAccept: true},
		"GET /track/{token}":                      {HTML: true},

		"GET /boats/{boat_id}/history": {pages: historyPages},
		"GET /loads/{load_id}/history": {pages: historyPages},
		"GET /events":                  {pages: feedPages},
		"GET /webhooks":                {pages: &pages{size: 20, total: "total", cursor: true}},

		"GET /owners/{owner_id}":    {HTML: true},
		"GET /users/{owner_id}":     {HTML: true},
		"DELETE /owners/{owner_id}": {Unrecorded: true},

		"GET /playlists/{playlist_id}":                    {errors: notYourPlaylist},
		"PUT /playlists/{playlist_id}":                    {errors: notYourPlaylist},
		"PATCH /playlists/{playlist_id}":                  {errors: notYourPlaylist},
		"DELETE /playlists/{playlist_id}":                 {errors: notYourPlaylist},
		"PUT /playlists/{playlist_id}/songs/{song_id}":    {errors: notYourPlaylist},
		"DELETE /playlists/{playlist_id}/songs/{song_id}": {errors: notYourPlaylist},
	},

	Boats: boats{
		form: boatForm{extras: setBoatExtras, attributes: boatAttributes{
			setBoatName("name", plainText),
			setBoatType("type", plainText),
			setBoatLength("length", feet),
			setBoatPublic("public", boolean).optional(),
			setBoatOwner("owner", subject).keptIfAbsent(),
			setBoatLoads("loads", idList(api.MaxLoads)).optional().on(routes.Creates),
		}},
		view: view[api.Boat]{boatID, boatName, boatType, boatLength, boatPublic, boatExtras, boatOwner, boatLoads, boatCapacity, boatVoyage, boatSelf},

		relations: []relation[api.Boat]{loadsRelation},
	},
	Boardings: manyLoads{form: form[api.LoadsInput]{closed: true, attributes: []attribute[api.LoadsInput]{
		setManyLoads("loads", idsGiven(api.MaxLoads)),
		setFromBoat("from", boatToLeave).keptIfAbsent().needs(3),
	}}},
	Unloadings: manyLoads{form: form[api.LoadsInput]{closed: true, mayBeEmpty: true, attributes: []attribute[api.LoadsInput]{
		setManyLoads("loads", idsGiven(api.MaxLoads)).keptIfAbsent(),
		setDeliver("deliver", boolean).optional(),
	}}},
	Events:      Resource[struct{}, api.Event]{view: eventView},
	Webhooks:    Resource[api.WebhookInput, api.Webhook]{form: webhookForm, view: webhookView},
	bulkDeletes: bulkOf("deleted"),
	imports:     Resource[struct{}, api.Import]{view: importView},
	removals:    Resource[struct{}, api.Removal]{view: removalView(func(r api.Removal) api.Removal { return r })},
	links:       links,
	trackings:   trackings,
	Owners: owners{
		view: view[api.Owner]{ownerID, ownerSub, ownerNickname, ownerEmail, ownerFirstName, ownerLastName, ownerBoats, ownerTotal, ownerSelf},
	},
	Songs: songs{
		form: songForm{attributes: songFields},
		view: view[api.Song]{songID, songName, songArtist, songAlbum, songLength, songPlaylists, songSelf},

		relations: []relation[api.Song]{playlistsRelation},
	},
	Playlists: playlists{
		form: playlistForm{attributes: playlistFields},
		view: view[api.Playlist]{playlistID, playlistName, playlistDescription, playlistShuffle, playlistOwner, playlistSongs, playlistSelf},

		relations: []relation[api.Playlist]{songsRelation, playlistOwnerRelation},
	},

	errors: answers{
		fault.UnknownHost:      say(404, "No tenant is served on this host"),
		fault.RouteNotFound:    say(404, "There is nothing at this path"),
		fault.MethodNotAllowed: say(405, "This method is not supported at this path"),
		fault.NotAcceptable:    say(406, "The request object does not have an Accept header that includes 'application/json'"),
		fault.TokenMissing:     badToken,
		fault.TokenInvalid:     badToken,
		fault.TokenExpired:     badToken,
		fault.RoleMissing:      say(403, "The token has no role that allows this"),
		fault.TenantSuspended:  say(403, "This tenant is suspended"),
		fault.RateLimited:      say(429, "Too many requests"),
		fault.UnsupportedMedia: say(415, "The request body must be sent as application/json"),
		fault.BodyTooLarge:     say(413, "The request body is larger than the limit of 64 KiB"),
		fault.InvalidParameter: say(400, "The request has an invalid parameter"),
		fault.Changed:          say(412, "The resource has changed since the ETag in If-Match was given"),
		fault.KeyReused:        say(422, "This Idempotency-Key was used with another body"),
		fault.KeySpent:         say(410, "What this Idempotency-Key created has been deleted or given away"),

		fault.MalformedBody:     say(400, "The request body cannot be read"),
		fault.EmptyBody:         missingAttribute,
		fault.MissingAttribute:  missingAttribute,
		fault.InvalidAttribute:  say(400, "The request object has an invalid attribute"),
		fault.TooManyAttributes: say(400, "The request object has too many attributes"),
		fault.NoKnownAttribute:  say(400, "The request object has no attribute that can be changed"),
		fault.IDChanged:         say(400, "The id cannot be changed"),

		fault.BoatNotFound:     noBoat,
		fault.LoadNotFound:     noLoad,
		fault.OwnerNotFound:    say(404, "No owner with this owner_id exists"),
		fault.SongNotFound:     say(404, "No song with this song_id exists"),
		fault.PlaylistNotFound: say(404, "No playlist with this playlist_id exists"),
		fault.NotOwner:         notYourBoat,
		fault.NoOwner:          say(403, "The boat has no owner"),
		fault.HasOwner:         say(403, "The boat already has an owner"),
		fault.WrongUser:        say(403, "This owner_id is someone else's"),
		fault.NameTaken:        say(403, "Another boat has this name"),
		fault.LoadTaken:        loadTaken,
		fault.AlreadyAboard:    loadTaken,
		fault.NotAboard:        notAboard,
		fault.LoadDelivered:    say(403, "The load has been delivered"),
		fault.OverCapacity:     say(403, "The boat's loads would exceed its capacity"),
		fault.NotOnPlaylist:    say(404, "The specified playlist does not contain the specified song"),
		fault.LimitReached:     say(403, "A limit has been reached"),
		fault.QuotaExceeded:    say(403, "The tenant has reached a quota"),
		fault.WebhookNotFound:  say(404, "No webhook with this webhook_id exists"),
		fault.ManifestNotFound: say(404, "No import with this manifest_id exists"),
		fault.VoyageNotFound:   say(404, "The boat has no voyage"),
		fault.LinkNotFound:     say(404, "This tracking link is wrong, or has been revoked"),
		fault.CursorExpired:    say(410, "Events after this cursor are no longer kept"),
		fault.UpgradePending:   say(409, "This needs an upgrade of the server that is not finished"),

		fault.Unavailable: say(503, "A service that this request needs is unavailable; it is safe to try again"),
		fault.Overloaded:  say(503, "The server is overloaded; nothing was changed"),
		fault.Internal:    say(500, "The server met an unexpected error"),
		fault.Unreadable:  say(500, "A stored record that this request needs is damaged, and the operator must mend it"),
	},
}

// setUnits adds the resources that depend on the tenant's units.
func (p *Profile) setUnits(units api.Units) {
	p.units = units
	p.Loads = unifiedLoads(units)
	p.Capacities = unifiedCapacities(units)
	p.Manifests = unifiedManifests(units)
	p.voyages = unifiedVoyages(units)
	p.arrivals = arrivalsOf(p.voyages.view)
	p.plans = unifiedPlans(units)
	p.receipts = receiptsOf(p.Loads)
	p.selections = Resource[api.LoadsInput, api.Load]{form: bulkOf("").form, view: p.Loads.view}
	p.bulkEdits = bulkOf("updated", setChanges("set", changesTo(p.Loads)))
}

func unifiedLoads(units api.Units) loads {
	res := loads{
		form:      loadForm{atLeastOne: [][]string{{"volume", "weight"}, {"creation_date", "origin", "delivery_date"}}},
		view:      view[api.Load]{loadID},
		relations: []relation[api.Load]{carrierRelation, currentBoatRelation},
	}
	for _, f := range loadfield.InAPI {
		res.form.attributes = append(res.form.attributes, loadAttribute(f, units).needs(f.Format))
		res.view = append(res.view, loadMember(f, units))
		if f == &loadfield.All[loadfield.Weight] {
			res.view = append(res.view, showUnits[api.Load](units)...)
		}
	}
	res.form.attributes = append(res.form.attributes, detailAttributes()...)
	res.view = append(res.view, loadDetails, loadStatus, loadETA, loadLate, loadDelivered, loadCreatedAt, loadCarrier, loadSelf)
	return res
}

func unifiedCapacities(units api.Units) capacities {
	return capacities{
		form: form[api.CapacityInput]{closed: true, ignored: []string{"units"}, attributes: []attribute[api.CapacityInput]{
			setLimitWeight("weight", limitIn(units.Weight)).optional(),
			setLimitVolume("volume", limitIn(units.Volume)).optional(),
		}},
		view: append(view[api.Capacity]{capacityWeight, capacityVolume}, showUnits[api.Capacity](units)...),
	}
}

var (
	badToken        = say(401, "The request object has a missing or invalid JWT")
	notYourBoat     = say(403, "The boat belongs to someone else")
	stillMatches    = say(412, "The resource exists, or has an ETag in If-None-Match")
	loadTaken       = say(403, "The load is already loaded on another boat")
	notYourPlaylist = answers{fault.NotOwner: say(403, "The playlist belongs to someone else")}

	songFields = songAttributes{
		setSongName("name", plainText),
		setSongArtist("artist", plainText),
		setSongAlbum("album", plainText).optional(),
		setSongLength("length", whole(1<<20)),
	}
	playlistFields = playlistAttributes{
		setPlaylistName("name", plainText),
		setPlaylistDescription("description", text(1000, anyCharacter)),
		setPlaylistShuffle("shuffle", boolean),
	}
)
