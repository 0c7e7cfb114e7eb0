package conformance

import "slices"

const (
	ownedBoatBody = `{"name":"{name}","type":"Catamaran","length":28,"public":true,"owner":"{me}"}`
	ownedBoat     = `{"id":"$id","name":"{boatName}","type":"Catamaran","length":28,"public":true,"owner":"{me}","loads":[],"self":"$base/boats/$id"}`
	heavyLoadBody = `{"weight":5,"content":"Blocks","delivery_date":"10/31/2020"}`
	heavyLoad     = `{"id":"$id","weight":5,"content":"Blocks","delivery_date":"10/31/2020","current_boat":null,"self":"$base/loads/$id"}`

	orInvalid = missing + ", or they are invalid"
	nameInUse = "The supplied name is already in use"
	badMethod = "Unsupported method called on endpoint"
)

var (
	notSupported = says(406, "Requested a content type that is not supported", wantsHTML)
	badMedia     = says(415, "Request includes an unsupported media type", sendsText)
	usedName     = says(403, nameInUse, having("{secondBoat}"), sending(like(ownedBoatBody, "{name}", "{takenName}")))
	notSignedIn  = gives(401, `{"Error":"<string>"}`, noToken, sending(`{}`))
	notTheOwner  = slices.Concat(notSignedIn, gives(401, `{"Error":"<string>"}`, stranger, having("{boat}")))

	boatWith = func(load string) string {
		return like(ownedBoat, `[]`, `[{"id":"`+load+`","self":"$base/loads/`+load+`"}]`)
	}
	loadOn = func(boat string) string { return like(heavyLoad, "null", `"`+boat+`"`) }
	moveTo = func(boat string) string { return like(heavyLoadBody, "5", `5,"current_boat":`+boat) }
)

var marina2020 = suite{boat: ownedBoatBody, load: heavyLoadBody, assign: "PUT", sections: []section{
	// Its table repeats the 400 and 403 of creating a boat. A GET meets neither.
	op("GET /users", "",
		gives(200, `["<some>",{"id":"<string>","uuid":"{me}","self":"<string>"}]`, noToken, having("{boat}")),
		gives(200, `"<any>"`, sending(`{}`)),
		gives(200, `"<any>"`, having("{secondBoat}"), sending(like(ownedBoatBody, "{name}", "{takenName}"))),
		says(405, badMethod, using("PUT")), says(405, badMethod, using("DELETE")), notSupported),
	op("GET /users/me", "",
		gives(200, `{"id":"$id","uuid":"{me}","self":"$base/users/$id"}`)),
	op("POST /boats", ownedBoatBody,
		gives(201, like(ownedBoat, "{boatName}", "{name}")),
		gives(201, like(boatWith("{load}"), "{boatName}", "{name}"), sending(like(ownedBoatBody, "28", `28,"loads":["{load}"]`))),
		says(400, orInvalid, sending(`{"name":"Sea Witch","type":"Catamaran","length":28}`)),
		says(400, orInvalid, sending(like(ownedBoatBody, "28", `"long"`))),
		says(400, orInvalid, sending(like(ownedBoatBody, "{me}", "{heir}"))),
		notSignedIn, usedName,
		says(405, badMethod, using("PUT")), says(405, badMethod, using("DELETE")), notSupported),
	op("GET /boats/{boat}", "",
		gives(200, ownedBoat),
		gives(200, ownedBoat, noToken),
		gives(401, `{"Error":"<string>"}`, stranger),
		says(404, noBoat, at("/boats/1")), notSupported,
		says(406, "Requested a content type that is not supported", wantsHTML, at("/boats/1")), badMedia),
	op("GET /boats", "",
		gives(200, `{"boats":`+anyOne(ownedBoat)+`,"offset":0,"limit":5,"count":6,"next":"$base/boats?limit=5&offset=5"}`, having("{sixBoats}"), paged("boats", 5)),
		gives(200, `{"boats":`+anyOne(ownedBoat, `"{me}"`, `"<string>"`, `[]`, `"<any>"`)+`,"offset":3,"limit":2,"count":"<number>","next":"$base/boats?limit=2&offset=5"}`,
			noToken, having("{sixBoats}"), at("/boats/?limit=2&offset=3")),
		notSupported),
	op("GET /boats/{boat}/loads", "",
		gives(200, anyOne(loadOn("{boat}")), noToken, having("{aboard}")),
		says(404, noBoat, at("/boats/1/loads"))),
	op("DELETE /boats/{boat}", "",
		gives(204, "", having("{aboard}"), gone("/boats/{boat}"), then("/loads/{aboard}", heavyLoad)),
		notTheOwner, says(404, noBoat, at("/boats/1"))),
	op("PATCH /boats/{boat}", `{"length":30}`,
		gives(200, like(ownedBoat, "28", "30")),
		gives(200, like(ownedBoat, "{me}", "{heir}"), sending(`{"owner":"{heir}"}`)),
		says(400, orInvalid, sending(`{}`)), says(400, orInvalid, sending(`{"public":"maybe"}`)),
		notTheOwner, usedName, says(404, noBoat, at("/boats/1")), notSupported, badMedia),
	op("PUT /boats/{boat}", ownedBoatBody,
		gives(303, `{"self":"$base/boats/{boat}"}`, carrying("Location", "$base/boats/{boat}"), then("/boats/{boat}", like(ownedBoat, "{boatName}", "{name}"))),
		says(400, orInvalid, sending(`{"name":"Sea Witch"}`)),
		notTheOwner, usedName, says(404, noBoat, at("/boats/1")), notSupported, badMedia),

	op("POST /loads", heavyLoadBody,
		gives(201, heavyLoad, noToken),
		says(400, missing, sending(`{"weight":5}`))),
	op("PATCH /loads/{load}", `{"weight":6}`,
		gives(201, like(heavyLoad, "5", "6"), noToken),
		gives(201, loadOn("{secondBoat}"), noToken, at("/loads/{aboard}"), sending(`{"current_boat":"{secondBoat}"}`),
			then("/boats/{boat}", ownedBoat), then("/boats/{secondBoat}", like(boatWith("{aboard}"), "{boatName}", "{takenName}"))),
		says(400, missing, sending(`{}`))),
	// Its table has a 403 for a taken name, but a load has no name, so one is ignored.
	op("PUT /loads/{load}", moveTo(`"{boat}"`),
		gives(303, `{"self":"$base/loads/{load}"}`, noToken, carrying("Location", "$base/loads/{load}"),
			then("/loads/{load}", loadOn("{boat}")), then("/boats/{boat}", boatWith("{load}"))),
		gives(303, `{"self":"<string>"}`, at("/loads/{aboard}"), sending(moveTo("null")), then("/boats/{boat}", ownedBoat)),
		gives(303, `{"self":"<string>"}`, having("{boat}"), sending(like(moveTo("null"), "5", `5,"name":"{boatName}"`))),
		says(400, orInvalid, sending(heavyLoadBody)),
		says(404, noBoat, at("/loads/1")),
		says(404, noBoat, at("/loads/{aboard}"), sending(like(moveTo(`"fdc123"`), "Blocks", "Socks")),
			then("/loads/{aboard}", loadOn("{boat}")), then("/boats/{boat}", boatWith("{aboard}"))),
		notSupported, badMedia),
	op("GET /loads/{load}", "",
		gives(200, heavyLoad, noToken),
		says(404, noLoad, at("/loads/1"))),
	op("GET /loads?limit=3&offset=3", "",
		gives(200, `{"loads":`+anyOne(heavyLoad, "null", `"<any>"`, "5", `"<number>"`)+`,"offset":3,"limit":3,"count":"<number>","next":"$base/loads?limit=3&offset=6"}`,
			noToken, having("{sixLoads}{load}"), paged("loads", 3))),
	op("DELETE /loads/{aboard}", "",
		gives(204, "", noToken, gone("/loads/{aboard}"), then("/boats/{boat}", ownedBoat)),
		says(404, noLoad, at("/loads/1"))),

	op("PUT /boats/{boat}/loads/{load}", "",
		gives(204, "", noToken, then("/boats/{boat}", boatWith("{load}")), then("/loads/{load}", loadOn("{boat}"))),
		says(403, "The load is already assigned to another boat_id", at("/boats/{secondBoat}/loads/{aboard}")),
		says(403, "The load is already assigned to another boat_id", at("/boats/{boat}/loads/{aboard}")),
		says(404, neither, at("/boats/1/loads/{load}")),
		says(404, neither, at("/boats/{boat}/loads/1"))),
	op("DELETE /boats/{boat}/loads/{aboard}", "",
		gives(204, "", noToken, then("/boats/{boat}", ownedBoat), then("/loads/{aboard}", heavyLoad)),
		says(404, "No load with this load_id is at the boat with this boat_id", at("/boats/{boat}/loads/{load}")),
		says(404, "No load with this load_id is at the boat with this boat_id", at("/boats/1/loads/1"))),
}}
