package profile

import (
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

var (
	forbidden      = literal(403, "", "")
	emptyBodyLast  = codes{fault.EmptyBody, fault.NoKnownAttribute}
	nothingToPatch = answers{}.on(say(400, "The request object is missing any recognized attributes"), emptyBodyLast...)
)

// music is the API of playlists and songs. It has loads, but no boats.
var music = Profile{
	Name:     "music",
	pages:    pages{size: 5},
	seeOther: seeOther{header: "Location", body: true},

	routes: routeTable{
		"GET /users":            {Who: Open, ShowAll: true},
		"GET /users/{owner_id}": {Who: Owner},

		"POST /songs":             {Who: Open},
		"GET /songs":              {Who: Open},
		"GET /songs/{song_id}":    {Who: Open},
		"PUT /songs/{song_id}":    {Who: Open, Late: emptyBodyLast, status: 303},
		"PATCH /songs/{song_id}":  {Who: Open, Late: emptyBodyLast, errors: nothingToPatch},
		"DELETE /songs/{song_id}": {Who: Open},

		"POST /playlists":                 {Who: SignedIn},
		"GET /playlists":                  {Who: SignedIn},
		"GET /playlists/{playlist_id}":    {Who: Owner},
		"PUT /playlists/{playlist_id}":    {Who: Owner, Late: emptyBodyLast, status: 303},
		"PATCH /playlists/{playlist_id}":  {Who: Owner, Late: emptyBodyLast, errors: nothingToPatch},
		"DELETE /playlists/{playlist_id}": {Who: Owner, AnyAccept: true},

		"PUT /playlists/{playlist_id}/songs/{song_id}": {Who: Owner, errors: answers{}.
			on(say(404, "The specified playlist and/or song does not exist"), fault.PlaylistNotFound, fault.SongNotFound).
			on(forbidden, fault.TokenInvalid, fault.TokenExpired)},
		"DELETE /playlists/{playlist_id}/songs/{song_id}": {Who: Owner, errors: answers{}.
			on(say(404, "The specified playlist does not contain the specified song"), fault.PlaylistNotFound, fault.NotOnPlaylist)},

		"POST /loads":             {Who: Open},
		"GET /loads":              {Who: Open, pages: &pages{size: 3}},
		"GET /loads/{load_id}":    {Who: Open},
		"DELETE /loads/{load_id}": {Who: Open},
	},

	Songs: songs{
		form: songForm{ignoresID: true, attributes: songFields},
		view: view[api.Song]{songID, songName, songArtist, songAlbum.or(`" "`), songLength, songPlaylists, songSelf},
	},
	Playlists: playlists{
		form: playlistForm{ignoresID: true, attributes: playlistFields},
		view: view[api.Playlist]{playlistID, playlistName, playlistShuffleText, playlistDescription, playlistOwner, playlistSongs, playlistSelf},
	},
	Loads: loads{form: loadForm{attributes: datedLoadFields}, view: datedLoadView},
	Owners: owners{view: view[api.Owner]{
		ownerSub.as("id"), ownerFirstName.as("firstname").or("null"), ownerLastName.as("lastname").or("null"), ownerEmail.or("null"), userSelf,
	}},

	invalid: map[string]answer{
		"length":  say(400, "Valid song lengths are between 1 and 1048576"),
		"shuffle": say(400, "Valid shuffle values are true and false"),
	},
	errors: answers{
		fault.MethodNotAllowed: say(405, "Invalid method for this endpoint"),
		fault.NotAcceptable:    say(406, "No match was found between the request's Accept header and the available options for this endpoint"),
		fault.UnsupportedMedia: say(415, "Only application/json MIMEtype is accepted"),
		fault.SongNotFound:     say(404, "No song with this song_id exists"),
		fault.PlaylistNotFound: say(404, "No playlist with this playlist_id exists"),
		fault.LoadNotFound:     noLoad,
		fault.NotOwner:         forbidden,
	}.
		on(say(401, "Invalid token"), fault.TokenMissing, fault.TokenInvalid, fault.TokenExpired).
		on(missingAttribute, fault.EmptyBody, fault.MissingAttribute),
}
