package conformance

import "slices"

var (
	noHeader  = `{"code":"no auth header","description":"Authorization header is missing"}`
	badHeader = `{"code":"invalid_header","description":"Invalid header. Use an RS256 signed JWT Access Token"}`
	both401s  = slices.Concat(gives(401, noHeader, noToken), gives(401, noHeader, emptyToken), gives(401, badHeader, badToken), gives(401, badHeader, expired))
	mimeType  = says(406, "This MIME type is not supported by this endpoint.", wantsHTML)
	tooMany   = "The request object has too many attributes"
	nameTaken = gives(403, `{"Error":"<string>","code":"name_taken"}`, having("{secondBoat}"), sending(like(plainBoatBody, "{name}", "{takenName}")))
)

func mayNot(verb string) []row {
	return says(403, "You do not have permission to "+verb+" this boat as you are not the owner of this boat.", stranger)
}

var marina2022 = suite{boat: plainBoatBody, load: datedLoadBody, assign: "PUT", sections: []section{
	op("GET /users", "",
		gives(200, `["<some>",{"id":"<number>","first_name":"{me}","last_name":"<string>","email":"{me}@example.com","unique_id":"{me}","self":"<string>"}]`,
			noToken, having("{boat}"))),
	op("GET /users/me", "",
		gives(200, `{"id":"<number>","first_name":"{me}","last_name":"<string>","email":"<string>","unique_id":"{me}","self":"$base/users/$id"}`)),
	op("POST /boats", plainBoatBody,
		gives(201, renamedBoat),
		gives(201, plainBoat, having("{boat}"), sending(like(plainBoatBody, "{name}", "{boatName}"))),
		says(400, missing, sending(`{"name":"Sea Witch","length":28}`)),
		both401s, mimeType),
	op("GET /boats/{boat}", "",
		gives(200, plainBoat),
		both401s, mayNot("view"), says(404, noBoat, at("/boats/1")), mimeType),
	op("GET /boats", "",
		gives(200, `{"boats":`+anyOne(plainBoat)+`,"total_items":6,"next":"$base/boats?limit=5&offset=5"}`, having("{sixBoats}"), paged("boats", 5)),
		both401s, mimeType),
	op("DELETE /boats/{boat}", "",
		gives(204, "", having("{aboard}"), gone("/boats/{boat}"), then("/loads/{aboard}", datedLoad)),
		both401s, mayNot("delete"), says(404, noBoat, at("/boats/1"))),
	op("PUT /boats/{boat}", plainBoatBody,
		gives(303, "", carrying("Content-Location", "$base/boats/{boat}"), carrying("Location", ""), then("/boats/{boat}", renamedBoat)),
		gives(303, "", sending(like(plainBoatBody, "{name}", "{boatName}"))),
		says(400, missing, sending(`{"name":"Sea boat"}`)),
		says(400, tooMany, sending(like(plainBoatBody, "30", `30,"color":"red"`))),
		both401s, mayNot("delete"), nameTaken, says(404, noBoat, at("/boats/1"))),
	op("PATCH /boats/{boat}", `{"name":"{name}"}`,
		gives(204, "", then("/boats/{boat}", renamedBoat)),
		says(400, missing, sending(`{"color":"red"}`)),
		says(400, tooMany, sending(like(plainBoatBody, "30", `30,"color":"red"`))),
		both401s, mayNot("delete"), nameTaken, says(404, noBoat, at("/boats/1"))),

	op("POST /loads", datedLoadBody,
		gives(201, datedLoad, noToken),
		says(400, missing, sending(`{"volume":5}`)), mimeType),
	op("GET /loads/{load}", "",
		gives(200, datedLoad, noToken),
		says(404, noLoad, at("/loads/1")), mimeType),
	op("GET /loads", "",
		gives(200, `{"loads":`+anyOne(datedLoad, "null", `"<any>"`)+`,"total_items":"<number>","next":"$base/loads?limit=5&offset=5"}`,
			noToken, having("{sixLoads}"), paged("loads", 5)),
		mimeType),
	op("DELETE /loads/{aboard}", "",
		gives(204, "", noToken, gone("/loads/{aboard}"), then("/boats/{boat}", plainBoat)),
		says(404, noLoad, at("/loads/1"))),
	op("PUT /loads/{load}", like(datedLoadBody, otherLoad...),
		gives(303, "", noToken, carrying("Content-Location", "$base/loads/{load}"), then("/loads/{load}", like(datedLoad, otherLoad...))),
		says(400, missing, sending(`{"volume":45}`)),
		says(400, tooMany, sending(like(datedLoadBody, "8", `8,"color":"red"`))),
		says(404, noLoad, at("/loads/1"))),
	op("PATCH /loads/{load}", `{"volume":5}`,
		gives(204, "", noToken, then("/loads/{load}", like(datedLoad, "8", "5"))),
		says(400, missing, sending(`{}`)),
		says(400, tooMany, sending(like(datedLoadBody, "8", `8,"color":"red"`))),
		says(404, noLoad, at("/loads/1"))),

	op("PUT /boats/{boat}/loads/{load}", "",
		gives(204, "", header("Content-Type", "application/json"), then("/boats/{boat}", loadedBoat),
			then("/loads/{load}", like(datedLoad, "null", `{"id":{boat},"name":"{boatName}","self":"$base/boats/{boat}"}`))),
		both401s, mayNot("change"),
		says(403, "The load is already on another boat", at("/boats/{secondBoat}/loads/{aboard}")),
		says(403, "The load is already on another boat", at("/boats/{boat}/loads/{aboard}")),
		says(404, neither, at("/boats/1/loads/{load}")),
		says(404, neither, at("/boats/{boat}/loads/1"))),
	op("DELETE /boats/{boat}/loads/{aboard}", "",
		gives(204, "", then("/boats/{boat}", plainBoat), then("/loads/{aboard}", datedLoad)),
		both401s, mayNot("change"),
		says(404, notOnIt, at("/boats/1/loads/{load}")),
		says(404, notOnIt, at("/boats/{boat}/loads/1")),
		says(404, notOnIt, at("/boats/{boat}/loads/{load}"))),
	op("POST /boats/{boat}", "",
		gives(405, page, showing("Method Not Allowed", "The method is not allowed for the requested URL."))),
}}
