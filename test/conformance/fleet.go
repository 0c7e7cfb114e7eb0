package conformance

import "slices"

const (
	fleetBoatBody = `{"name":"{name}","type":"Yacht","length":99,"public":true}`
	fleetOwner    = `{"sub":"{me}","id":"{owner}","self":"$base/owners/{owner}"}`
	fleetBoat     = `{"id":"$id","name":"{boatName}","type":"Yacht","length":99,"public":true,"owner":` + fleetOwner + `,"loads":[],"self":"$base/boats/$id"}`
	fleetLoadBody = `{"volume":1,"item":"Water Bottles","origin":"France"}`
	fleetLoad     = `{"id":"$id","volume":1,"item":"Water Bottles","origin":"France","carrier":null,"self":"$base/loads/$id"}`
	fleetUser     = `{"id":"{owner}","sub":"{me}","nickname":"{me}","email":"{me}@example.com","boats":[{"id":"{boat}","self":"$base/boats/{boat}"}],"self":"$base/owners/{owner}"}`

	noRelation = "This owner_id has no relation with this boat_id."
)

func invalid(status int, text string, options ...option) []row {
	return says(status, "INVALID REQUEST: "+text, options...)
}

func unauthorized(user string) []row {
	return slices.Concat(invalid(401, "Unauthorized "+user+".", noToken), invalid(401, "Unauthorized "+user+".", badToken), renew)
}

func badValue(body string, pairs ...string) []row {
	return invalid(400, "An invalid attribute value detected.", sending(like(body, pairs...)))
}

var (
	renew       = says(401, "INVALID TOKEN: Please renew token by logging in again. ", expired)
	emptyBody   = invalid(400, "Empty body is not allowed.", sending(`{}`))
	noAttribute = invalid(400, "The request object is missing an attribute.", sending(`{"name":"Odyssey","volume":1}`))
	idEdited    = invalid(400, "The id cannot be edited.", sending(`{"id":123}`))
	notUnique   = invalid(403, "The request object does not have a unique name value.", having("{secondBoat}"), sending(like(fleetBoatBody, "{name}", "{takenName}")))
	fleetNoBoat = invalid(404, noBoat+".", at("/boats/1"))
	fleetNoLoad = invalid(404, noLoad+".", at("/loads/1"))
	fleet406    = invalid(406, "Not an Acceptable Media Type.", wantsXML)
	fleet415    = invalid(415, "The server accepts 'application/json' requests only.", sendsText)
	fleet405    = invalid(405, "This method is not supported at this endpoint.")

	withExtras = []string{"99", `99,"color":"Red","location":null,"weight":1`, "{boatName}", "{name}"}
)

var fleet = suite{boat: fleetBoatBody, load: fleetLoadBody, assign: "PATCH", sections: []section{
	op("POST /boats", fleetBoatBody,
		gives(201, like(fleetBoat, "{boatName}", "{name}")),
		gives(201, like(fleetBoat, withExtras...), sending(like(fleetBoatBody, withExtras...))),
		noAttribute, emptyBody, invalid(400, "Empty body is not allowed.", sending("")),
		badValue(fleetBoatBody, "Yacht", "Yacht!"), badValue(fleetBoatBody, "99", "12345678901"),
		unauthorized("User"), invalid(401, "Unauthorized User.", noToken, sending(`{}`)), notUnique,
		fleet406, invalid(406, "Not an Acceptable Media Type.", header("Accept", "*/*"), header("Accepts", "text/html")), fleet415),
	op("GET /boats/{boat}", "",
		gives(200, fleetBoat),
		gives(200, page, wantsHTML, showing(`<li id="name" class="boat-attribute">name: {boatName}</li>`, `id: {boat}`)),
		unauthorized("User"), invalid(401, "This owner_id does not own this boat.", stranger),
		fleetNoBoat, invalid(404, noBoat+".", at("/boats/1"), wantsHTML),
		invalid(406, "Not an Acceptable Media Type.", wantsXML, noToken)),
	op("PATCH /boats/{boat}", `{"length":111,"color":"Red"}`,
		gives(201, like(fleetBoat, "99", "111")),
		emptyBody, idEdited, invalid(400, "The request object is missing an attribute.", sending(`{"color":"Red"}`)),
		unauthorized("User"), invalid(401, noRelation, stranger), invalid(401, noRelation, at("/boats/{strayBoat}")),
		notUnique, fleetNoBoat, fleet406, fleet415),
	op("PUT /boats/{boat}", like(fleetBoatBody, withExtras...),
		gives(201, like(fleetBoat, withExtras...)),
		noAttribute, badValue(fleetBoatBody, "true", `"maybe"`), idEdited, emptyBody, invalid(400, "Empty body is not allowed.", sending(`{}`), noToken),
		unauthorized("User"), invalid(401, noRelation, stranger),
		notUnique, fleetNoBoat, fleet406, fleet415),
	op("DELETE /boats/{boat}", "",
		gives(204, "", having("{aboard}"), gone("/boats/{boat}"), then("/loads/{aboard}", fleetLoad)),
		gives(204, "", at("/boats/{strayBoat}"), stranger),
		unauthorized("user"), invalid(403, "This owner does not own this boat.", stranger), fleetNoBoat, fleet406),
	op("PUT /boats", "", fleet405),
	op("DELETE /boats", "", fleet405),
	op("DELETE /loads", "", fleet405),
	op("GET /boats/{boat}/loads/{load}", "", fleet405),
	op("GET /boats", "",
		gives(200, `{"total":6,"boats":`+anyOne(fleetBoat)+`,"next":"<string>"}`, having("{sixBoats}"), paged("boats", 5)),
		gives(200, `{"total":"<number>","boats":["<some>",`+like(fleetBoat, `"$id"`, `"<string>"`, `"$base/boats/$id"`, `"<string>"`,
			`"{boatName}"`, `"<string>"`, fleetOwner, `"<any>"`)+`],"next":"<string>"}`, noToken, having("{sixBoats}")),
		renew),

	op("POST /loads", like(fleetLoadBody, "1", `1,"company":"ignored"`),
		gives(201, fleetLoad, noToken),
		noAttribute, fleet406, fleet415),
	op("GET /loads/{load}", "",
		gives(200, fleetLoad, noToken),
		gives(200, like(fleetLoad, "null", `{"id":"{boat}","name":"{boatName}","self":"$base/boats/{boat}"}`), at("/loads/{aboard}")),
		fleetNoLoad),
	op("GET /loads", "",
		gives(200, `{"total":"<number>","loads":`+anyOne(fleetLoad, "null", `"<any>"`)+`,"next":"<string>"}`, noToken, having("{sixLoads}"), paged("loads", 5))),
	op("PATCH /loads/{load}", `{"volume":20}`,
		gives(201, like(fleetLoad, "1", "20"), noToken),
		emptyBody, idEdited, invalid(400, "The request object is missing an attribute.", sending(`{"color":"Red"}`)),
		fleetNoLoad, invalid(404, noLoad+".", at("/loads/1"), sending(`{"color":"Red"}`)), fleet406, fleet415),
	op("PUT /loads/{load}", like(fleetLoadBody, "France", `Peru","creation_date":"ignored`),
		gives(201, like(fleetLoad, "France", "Peru"), noToken),
		noAttribute, emptyBody, idEdited, badValue(fleetLoadBody, "France", "Area 51"), fleetNoLoad, fleet406, fleet415),
	op("DELETE /loads/{aboard}", "",
		gives(204, "", noToken, gone("/loads/{aboard}"), then("/boats/{boat}", fleetBoat)),
		fleetNoLoad),

	// The document describes this operation twice; these are the rows of both.
	op("PATCH /boats/{boat}/loads/{load}", "",
		gives(204, "", then("/boats/{boat}", like(fleetBoat, `[]`, `[{"id":"{load}","self":"$base/loads/{load}"}]`))),
		unauthorized("User"), invalid(401, noRelation, stranger),
		invalid(403, "The load is already loaded on another boat.", at("/boats/{secondBoat}/loads/{aboard}")),
		invalid(403, "The load is already loaded on another boat.", at("/boats/{boat}/loads/{aboard}")),
		invalid(403, "This boat has no owner.", at("/boats/{strayBoat}/loads/{load}")),
		invalid(404, neither+".", at("/boats/1/loads/{load}")), invalid(404, neither+".", at("/boats/{boat}/loads/1"))),
	op("DELETE /boats/{boat}/loads/{aboard}", "",
		gives(204, "", then("/boats/{boat}", fleetBoat), then("/loads/{aboard}", fleetLoad)),
		unauthorized("User"), invalid(401, "This valid user has no relation with this boat.", stranger, at("/boats/{boat}/loads/{load}")),
		invalid(403, "This boat has no owner.", at("/boats/{strayBoat}/loads/{load}")),
		invalid(404, notOnIt+".", at("/boats/{boat}/loads/{load}")), invalid(404, neither+".", at("/boats/{boat}/loads/1"))),

	op("GET /owners/{owner}", "",
		gives(200, fleetUser, having("{boat}")),
		gives(200, page, wantsHTML, showing(`<li id="sub" class="boat-attribute">sub: {me}</li>`)),
		unauthorized("User"), invalid(403, "This verified user is not authorized for this request.", stranger),
		invalid(404, "This owner_id does not exist.", at("/owners/1")), fleet406),
	op("GET /owners", "",
		gives(200, `{"total":"<number>","owners":["<some>",`+fleetUser+`]}`, noToken, having("{sixUsers}{boat}"))),
	op("PATCH /owners/{owner}/boats/{strayBoat}", "",
		gives(204, "", then("/boats/{strayBoat}", like(fleetBoat, `"{boatName}"`, `"<string>"`))),
		unauthorized("user"), invalid(401, "JWT does not match the given user_id.", stranger, at("/owners/{owner}/boats/{boat}")),
		invalid(403, "This boat already has an owner.", at("/owners/{owner}/boats/{boat}")),
		invalid(404, "This owner_id does not exist.", at("/owners/1/boats/1")), invalid(404, noBoat+".", stranger, at("/owners/{owner}/boats/1"))),
	op("DELETE /owners/{owner}/boats/{boat}", "",
		gives(204, "", then("/boats", `{"total":0,"boats":[]}`)),
		unauthorized("user"), invalid(401, "This authorized user has no relation with this boat_id.", stranger),
		invalid(403, "This boat has no owner.", at("/owners/{owner}/boats/{strayBoat}")),
		invalid(404, "Non-existent owner_id given.", at("/owners/1/boats/1")), invalid(404, noBoat+".", at("/owners/{owner}/boats/1"))),
}}
