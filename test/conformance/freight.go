package conformance

import "slices"

const (
	missing = "The request object is missing at least one of the required attributes"
	noBoat  = "No boat with this boat_id exists"
	noLoad  = "No load with this load_id exists"
	neither = "The specified boat and/or load does not exist"
	notOnIt = "No boat with this boat_id is loaded with the load with this load_id"

	// The 2022 document has the same boats and loads, and the music one these loads.
	plainBoatBody = `{"name":"{name}","type":"Airboat","length":30}`
	plainBoat     = `{"id":"<number>","name":"{boatName}","type":"Airboat","length":30,"owner":"{me}","loads":[],"self":"$base/boats/$id"}`
	datedLoadBody = `{"volume":8,"item":"Wooden planks","creation_date":"4/6/2021"}`
	datedLoad     = `{"id":"<number>","volume":8,"item":"Wooden planks","creation_date":"4/6/2021","carrier":null,"self":"$base/loads/$id"}`
)

var (
	renamedBoat = like(plainBoat, "{boatName}", "{name}")
	loadedBoat  = like(plainBoat, `[]`, `[{"id":{load},"self":"$base/loads/{load}"}]`)
	otherLoad   = []string{"8", "32", "Wooden planks", "Linen sheets", "4/6/2021", "05/06/2022"}

	freight406 = says(406, "The request object does not have an Accept header that includes 'application/json'", wantsXML)
	freight401 = slices.Concat(says(401, freightJWT, noToken), says(401, freightJWT, badToken), says(401, freightJWT, expired))
	freight403 = says(403, "The boat belongs to someone else", stranger)
)

const freightJWT = "The request object has a missing or invalid JWT"

var freight = suite{boat: plainBoatBody, load: datedLoadBody, assign: "PUT", sections: []section{
	op("GET /users", "",
		gives(200, `["<some>",{"id":"<number>","user_id":"{me}","boats":[{"id":{boat},"self":"$base/boats/{boat}"}]}]`, noToken, having("{boat}")),
		freight406),
	op("POST /boats", plainBoatBody,
		gives(201, renamedBoat),
		gives(201, plainBoat, having("{boat}"), sending(like(plainBoatBody, "{name}", "{boatName}"))),
		says(400, missing, sending(`{"name":"Ahoy","type":"Airboat"}`)),
		gives(400, `{"Error":"<string>","code":"invalid_attribute","fields":{"name":"may contain only printable ASCII characters","length":"must be between 1 and 6000"}}`,
			sending(`{"name":"Café","type":"Airboat","length":6001}`)),
		freight401, freight406),
	op("GET /boats/{boat}", "",
		gives(200, plainBoat),
		freight401, freight403, says(404, noBoat, at("/boats/1")), freight406),
	op("GET /boats", "",
		gives(200, `{"boats":`+anyOne(plainBoat)+`,"next":"$base/boats?limit=5&offset=5","total_number_of_boats":6}`, having("{sixBoats}"), paged("boats", 5)),
		gives(200, `{"boats":[],"total_number_of_boats":0}`, having("{boat}"), stranger),
		freight401, freight406),
	op("PATCH /boats/{boat}", `{"name":"{name}"}`,
		gives(200, renamedBoat),
		freight401, freight403, says(404, noBoat, at("/boats/1")), freight406),
	op("PUT /boats/{boat}", plainBoatBody,
		gives(200, renamedBoat),
		says(400, missing, sending(`{"name":"Ahoy"}`)),
		freight401, freight403, says(404, noBoat, at("/boats/1")), freight406),
	op("DELETE /boats/{boat}", "",
		gives(204, "", having("{aboard}"), gone("/boats/{boat}"), then("/loads/{aboard}", datedLoad)),
		freight401, freight403, says(404, noBoat, at("/boats/1")), freight406),

	op("POST /loads", datedLoadBody,
		gives(201, datedLoad, noToken),
		gives(201, datedLoad, badToken),
		says(400, missing, sending(`{"volume":8,"item":"Wooden planks"}`)),
		freight406),
	op("GET /loads/{load}", "",
		gives(200, datedLoad, noToken),
		says(404, noLoad, at("/loads/1")), freight406),
	op("GET /loads", "",
		gives(200, `{"loads":`+anyOne(datedLoad, "null", `"<any>"`)+`,"next":"$base/loads?limit=5&offset=5","total_number_of_loads":"<number>"}`,
			noToken, having("{sixLoads}"), paged("loads", 5)),
		freight406),
	op("PATCH /loads/{load}", `{"volume":16}`,
		gives(200, like(datedLoad, "8", "16"), noToken),
		says(404, noLoad, at("/loads/1")), freight406),
	op("PUT /loads/{load}", like(datedLoadBody, otherLoad...),
		gives(200, like(datedLoad, otherLoad...), noToken),
		says(404, noLoad, at("/loads/1")), freight406),
	op("DELETE /loads/{aboard}", "",
		gives(204, "", noToken, gone("/loads/{aboard}"), then("/boats/{boat}", plainBoat)),
		says(404, noLoad, at("/loads/1")), freight406),
	op("DELETE /loads", "",
		gives(405, "", showing())),

	op("PUT /boats/{boat}/loads/{load}", "",
		gives(204, "", noToken, then("/boats/{boat}", loadedBoat),
			then("/loads/{load}", like(datedLoad, "null", `{"id":{boat},"self":"$base/boats/{boat}"}`))),
		says(403, "The load is already loaded on another boat", at("/boats/{secondBoat}/loads/{aboard}")),
		says(403, "The load is already loaded on another boat", at("/boats/{boat}/loads/{aboard}")),
		says(404, neither, at("/boats/1/loads/{load}")),
		says(404, neither, at("/boats/{boat}/loads/1")),
		freight406),
	op("DELETE /boats/{boat}/loads/{aboard}", "",
		gives(204, "", noToken, then("/boats/{boat}", plainBoat), then("/loads/{aboard}", datedLoad)),
		says(404, neither, at("/boats/1/loads/{load}")),
		says(404, neither, at("/boats/{boat}/loads/1")),
		says(404, notOnIt, at("/boats/{boat}/loads/{load}")),
		freight406),
}}
