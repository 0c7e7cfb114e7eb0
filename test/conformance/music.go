package conformance

import "slices"

const (
	song     = `{"id":"<number>","name":"Shanty","artist":"Crew","album":"Live","length":219,"playlists":[],"self":"$base/songs/$id"}`
	playlist = `{"id":"<number>","name":"Watch","shuffle":"true","description":"For the night","owner":"{me}","songs":[],"self":"$base/playlists/$id"}`

	noSong       = "No song with this song_id exists"
	noPlaylist   = "No playlist with this playlist_id exists"
	unrecognized = "The request object is missing any recognized attributes"
	lengths      = "Valid song lengths are between 1 and 1048576"
	notListed    = "The specified playlist does not contain the specified song"
	noSuchPair   = "The specified playlist and/or song does not exist"
)

var (
	noMatch    = says(406, "No match was found between the request's Accept header and the available options for this endpoint", wantsHTML)
	onlyJSON   = says(415, "Only application/json MIMEtype is accepted", sendsText)
	wrongVerb  = says(405, "Invalid method for this endpoint", using("DELETE"), sendsText, sending(`{}`))
	music401   = slices.Concat(says(401, "Invalid token", noToken), says(401, "Invalid token", badToken))
	notMine    = gives(403, "", stranger)
	badLength  = slices.Concat(says(400, lengths, sending(like(songBody, "219", "1048577"))), says(400, lengths, sending(like(songBody, "219", `"long"`))))
	badShuffle = says(400, "Valid shuffle values are true and false", sending(like(playlistBody, "true", "maybe")))
	incomplete = says(400, missing, sending(`{"name":"Shanty"}`))
)

var music = suite{load: datedLoadBody, sections: []section{
	op("GET /users", "",
		gives(200, `{"users":["<each>",{"id":"<string>","firstname":"<string>","lastname":"<string>","email":"<string>","self":"<string>"}],
			"next":"$base/users?limit=5&offset=5"}`, noToken, having("{sixUsers}"), paged("users", 5)),
		wrongVerb, noMatch),
	op("GET /users/me", "",
		gives(200, `{"id":"{me}","firstname":"{me}","lastname":"<string>","email":"{me}@example.com","self":"<string>"}`)),

	op("POST /songs", songBody,
		gives(201, song, badToken),
		gives(201, like(song, "Live", " "), sending(like(songBody, "album", "ignored"))),
		incomplete, badLength, noMatch, onlyJSON),
	op("GET /songs", "",
		gives(200, `{"songs":`+anyOne(song, `"Live"`, `"<string>"`, "[]", `"<any>"`)+`,"next":"$base/songs?limit=5&offset=5"}`, noToken, having("{sixSongs}"), paged("songs", 5)),
		wrongVerb, noMatch),
	op("PATCH /songs/{song}", `{"length":218,"id":1}`,
		gives(200, like(song, "219", "218"), noToken),
		says(400, unrecognized, sending(`{}`)), badLength,
		says(404, noSong, at("/songs/1")), says(404, noSong, at("/songs/1"), sending("")), noMatch, onlyJSON),
	op("PUT /songs/{song}", like(songBody, "album", "ignored"),
		gives(303, `{"self":"$base/songs/{song}"}`, noToken, carrying("Location", "$base/songs/{song}"), then("/songs/{song}", like(song, "Live", " "))),
		incomplete, badLength, says(404, noSong, at("/songs/1")), noMatch, onlyJSON),
	op("GET /songs/{song}", "",
		gives(200, song, noToken),
		says(404, noSong, at("/songs/1")), noMatch),
	op("DELETE /songs/{listed}", "",
		gives(204, "", noToken, gone("/songs/{listed}"), then("/playlists/{playlist}", playlist)),
		says(404, noSong, at("/songs/1"))),

	op("POST /playlists", playlistBody,
		gives(201, playlist),
		incomplete, badShuffle, music401, noMatch, onlyJSON),
	op("GET /playlists", "",
		gives(200, `{"playlists":`+anyOne(playlist)+`,"next":"$base/playlists?limit=5&offset=5"}`, having("{sixPlaylists}"), paged("playlists", 5)),
		gives(200, `{"playlists":[]}`, having("{playlist}"), stranger),
		music401, wrongVerb, noMatch),
	op("GET /playlists/{playlist}", "",
		gives(200, playlist),
		notMine, says(404, noPlaylist, at("/playlists/1"))),
	op("PATCH /playlists/{playlist}", `{"shuffle":false}`,
		gives(200, like(playlist, "true", "false")),
		says(400, unrecognized, sending(`{"id":1}`)), badShuffle, music401, notMine,
		says(404, noPlaylist, at("/playlists/1")), noMatch, onlyJSON),
	op("PUT /playlists/{playlist}", like(playlistBody, "Watch", "Dawn"),
		gives(303, `{"self":"$base/playlists/{playlist}"}`, carrying("Location", "$base/playlists/{playlist}"), then("/playlists/{playlist}", like(playlist, "Watch", "Dawn"))),
		incomplete, says(400, missing, sending(`{}`)), badShuffle, notMine,
		says(404, noPlaylist, at("/playlists/1")), noMatch, onlyJSON),
	op("DELETE /playlists/{playlist}", "",
		gives(204, "", wantsHTML, having("{listed}"), gone("/playlists/{playlist}"), then("/songs/{listed}", song)),
		music401, notMine, says(404, noPlaylist, at("/playlists/1"))),

	op("POST /loads", datedLoadBody,
		gives(201, datedLoad, noToken),
		says(400, missing, sending(`{"volume":5}`))),
	op("GET /loads/{load}", "",
		gives(200, datedLoad, noToken),
		says(404, noLoad, at("/loads/1"))),
	op("DELETE /loads/{load}", "",
		gives(204, "", noToken, gone("/loads/{load}")),
		says(404, noLoad, at("/loads/1"))),
	op("GET /loads", "",
		gives(200, `{"loads":`+anyOne(datedLoad)+`,"next":"$base/loads?limit=3&offset=3"}`, noToken, having("{sixLoads}"), paged("loads", 3))),

	op("PUT /playlists/{playlist}/songs/{song}", "",
		gives(204, "", then("/playlists/{playlist}", like(playlist, "[]", "[{song}]")), then("/songs/{song}", like(song, "[]", "[{playlist}]"))),
		says(401, "Invalid token", noToken), notMine, gives(403, "", badToken),
		says(404, noSuchPair, at("/playlists/1/songs/{song}")), says(404, noSuchPair, at("/playlists/{playlist}/songs/1")), noMatch),
	op("DELETE /playlists/{playlist}/songs/{listed}", "",
		gives(204, "", then("/playlists/{playlist}", playlist), then("/songs/{listed}", song)),
		notMine, says(404, notListed, at("/playlists/{playlist}/songs/{song}")),
		says(404, notListed, at("/playlists/{playlist}/songs/1")), says(404, notListed, at("/playlists/1/songs/1"))),
}}
