package profile

import (
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

// freight is the Boat Freight API. Boats are private and may share a name,
// and anyone may load them.
var freight = Profile{
	Name: "freight",

	routes: routeTable{
		"GET /users": {Who: Open, pages: bareArray, ShowAll: true},

		"POST /boats":             {Who: SignedIn},
		"GET /boats":              {Who: SignedIn, pages: &pages{size: 5, total: "total_number_of_boats"}},
		"GET /boats/{boat_id}":    {Who: Owner},
		"PUT /boats/{boat_id}":    {Who: Owner},
		"PATCH /boats/{boat_id}":  {Who: Owner},
		"DELETE /boats/{boat_id}": {Who: Owner},

		"POST /loads":             {Who: Open},
		"GET /loads":              {Who: Open, pages: &pages{size: 5, total: "total_number_of_loads"}},
		"GET /loads/{load_id}":    {Who: Open},
		"PUT /loads/{load_id}":    {Who: Open},
		"PATCH /loads/{load_id}":  {Who: Open},
		"DELETE /loads/{load_id}": {Who: Open},

		"PUT /boats/{boat_id}/loads/{load_id}":    {Who: Open, errors: noBoatOrLoad},
		"DELETE /boats/{boat_id}/loads/{load_id}": {Who: Open, errors: noBoatOrLoad},
	},

	Boats: boats{
		form: boatForm{attributes: boatAttributes{
			setBoatName("name", text(60, ascii)),
			setBoatType("type", text(60, ascii)),
			setBoatLength("length", feet),
		}},
		view: view[api.Boat]{boatID, boatName, boatType, boatLength, boatOwner, boatLoads, boatSelf},
	},
	Loads: loads{
		form: loadForm{attributes: loadAttributes{
			setLoadVolume("volume", whole(6000)),
			setLoadItem("item", text(60, ascii)),
			setLoadCreation("creation_date", date(usDate)),
		}},
		view: view[api.Load]{loadID, loadVolume.or("null"), loadItem, loadCreation.or("null"), loadCarrierLink, loadSelf},
	},
	Owners: owners{view: view[api.Owner]{ownerID, ownerSub.as("user_id"), ownerBoats}},

	errors: answers{
		fault.MethodNotAllowed: literal(405, "text/html; charset=utf-8", ""),
		fault.NotAcceptable:    say(406, "The request object does not have an Accept header that includes 'application/json'"),
		fault.BoatNotFound:     noBoat,
		fault.LoadNotFound:     noLoad,
		fault.NotAboard:        notAboard,
	}.
		on(badToken, fault.TokenMissing, fault.TokenInvalid, fault.TokenExpired).
		on(missingAttribute, fault.EmptyBody, fault.MissingAttribute).
		on(notYourBoat, fault.NotOwner, fault.NoOwner).
		on(loadTaken, fault.LoadTaken, fault.AlreadyAboard),
}
