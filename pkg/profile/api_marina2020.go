package profile

import (
	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

var (
	badAttributes    = codes{fault.EmptyBody, fault.MissingAttribute, fault.InvalidAttribute, fault.NoKnownAttribute}
	missingOrInvalid = say(400, "The request object is missing at least one of the required attributes, or they are invalid")
	onlyMissing      = answers{}.on(missingAttribute, badAttributes...)
)

// marina2020 is the Marina API of 2020. A boat's owner and a load's boat are
// attributes that a client sends.
var marina2020 = Profile{
	Name:       "marina-2020",
	TypedReads: true,
	stringIDs:  true,
	pages:      pages{size: 5, total: "count", echo: true},
	seeOther:   seeOther{header: "Location", body: true},

	routes: routeTable{
		"GET /users":            {Who: Open, pages: bareArray},
		"GET /users/{owner_id}": {Who: Owner},

		"POST /boats":                {Who: SignedIn, UniqueName: true},
		"GET /boats":                 {Who: Anyone},
		"GET /boats/{boat_id}":       {Who: OwnerOrAnonymous},
		"PUT /boats/{boat_id}":       {Who: Owner, UniqueName: true, status: 303},
		"PATCH /boats/{boat_id}":     {Who: Owner, UniqueName: true},
		"DELETE /boats/{boat_id}":    {Who: Owner},
		"GET /boats/{boat_id}/loads": {Who: Open, pages: bareArray},

		"POST /loads":             {Who: Open, errors: onlyMissing},
		"GET /loads":              {Who: Open},
		"GET /loads/{load_id}":    {Who: Open},
		"PUT /loads/{load_id}":    {Who: Open, status: 303, errors: answers{fault.LoadNotFound: noBoat}},
		"PATCH /loads/{load_id}":  {Who: Open, status: 201, errors: onlyMissing},
		"DELETE /loads/{load_id}": {Who: Open},

		"PUT /boats/{boat_id}/loads/{load_id}": {Who: Open, errors: noBoatOrLoad},
		"DELETE /boats/{boat_id}/loads/{load_id}": {Who: Open, errors: answers{}.
			on(say(404, "No load with this load_id is at the boat with this boat_id"), fault.BoatNotFound, fault.LoadNotFound, fault.NotAboard)},
	},

	Boats: boats{
		form: boatForm{attributes: boatAttributes{
			setBoatName("name", plainText),
			setBoatType("type", plainText),
			setBoatLength("length", feet),
			setBoatPublic("public", boolean),
			setBoatOwner("owner", subject),
			setBoatLoads("loads", idList(api.MaxLoads)).optional().on(routes.Creates),
		}},
		view: view[api.Boat]{boatID, boatName, boatType, boatLength, boatPublic, boatOwner, boatLoads, boatSelf},
	},
	Loads: loads{
		form: loadForm{attributes: loadAttributes{
			setLoadWeight("weight", measure),
			setLoadItem("content", plainText),
			setLoadDelivery("delivery_date", anyDate),
			setLoadCarrier("current_boat", boatOrNone).on(routes.Replaces, routes.Patches),
		}},
		view: view[api.Load]{
			loadID, loadWeight.or("null"), loadItem.as("content"), loadDelivery.or("null"), carrierID.as("current_boat").or("null"), loadSelf,
		},
	},
	Owners: owners{view: view[api.Owner]{ownerID, ownerSub.as("uuid"), userSelf}},

	errors: answers{
		fault.MethodNotAllowed: say(405, "Unsupported method called on endpoint"),
		fault.NotAcceptable:    say(406, "Requested a content type that is not supported"),
		fault.UnsupportedMedia: say(415, "Request includes an unsupported media type"),
		fault.NameTaken:        say(403, "The supplied name is already in use"),
		fault.BoatNotFound:     noBoat,
		fault.LoadNotFound:     noLoad,
	}.
		on(badToken, fault.TokenMissing, fault.TokenInvalid, fault.TokenExpired).
		on(say(401, notYourBoat.text), fault.NotOwner, fault.NoOwner).
		on(missingOrInvalid, badAttributes...).
		on(say(403, "The load is already assigned to another boat_id"), fault.LoadTaken, fault.AlreadyAboard),
}
