package profile

import (
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

func noPermissionTo(verb string) answers {
	text := "You do not have permission to " + verb + " this boat as you are not the owner of this boat."
	return answers{}.on(say(403, text), fault.NotOwner, fault.NoOwner)
}

// marina2022 is the Marina REST API of 2022. Every boat route is the owner's,
// and an edit answers with no body.
var marina2022 = Profile{
	Name:     "marina-2022",
	pages:    pages{size: 5, total: "total_items"},
	seeOther: seeOther{header: "Content-Location"},

	routes: routeTable{
		"GET /users":            {Who: Open, pages: bareArray, ShowAll: true},
		"GET /users/{owner_id}": {Who: Owner},

		"POST /boats":             {Who: SignedIn},
		"GET /boats":              {Who: SignedIn},
		"GET /boats/{boat_id}":    {Who: Owner, errors: noPermissionTo("view")},
		"PUT /boats/{boat_id}":    {Who: Owner, errors: noPermissionTo("delete"), UniqueName: true, status: 303},
		"PATCH /boats/{boat_id}":  {Who: Owner, errors: noPermissionTo("delete"), UniqueName: true, status: 204},
		"DELETE /boats/{boat_id}": {Who: Owner, errors: noPermissionTo("delete")},

		"POST /loads":             {Who: Open},
		"GET /loads":              {Who: Open},
		"GET /loads/{load_id}":    {Who: Open},
		"PUT /loads/{load_id}":    {Who: Open, status: 303},
		"PATCH /loads/{load_id}":  {Who: Open, status: 204},
		"DELETE /loads/{load_id}": {Who: Open},

		"PUT /boats/{boat_id}/loads/{load_id}": {Who: Owner, errors: noPermissionTo("change").
			on(noBoatOrLoad[fault.BoatNotFound], fault.BoatNotFound, fault.LoadNotFound)},
		"DELETE /boats/{boat_id}/loads/{load_id}": {Who: Owner, errors: noPermissionTo("change").
			on(notAboard, fault.BoatNotFound, fault.LoadNotFound, fault.NotAboard)},
	},

	Boats: boats{
		form: boatForm{mostOnEdit: 3, attributes: boatAttributes{
			setBoatName("name", plainText),
			setBoatType("type", plainText),
			setBoatLength("length", feet),
		}},
		view: view[api.Boat]{boatID, boatName, boatType, boatLength, boatOwner, boatLoads, boatSelf},
	},
	Loads: loads{
		form: loadForm{mostOnEdit: 3, attributes: datedLoadFields},
		view: datedLoadView,
	},
	Owners: owners{view: view[api.Owner]{
		ownerID, ownerFirstName.or("null"), ownerLastName.or("null"), ownerEmail.or("null"), ownerSub.as("unique_id"), userSelf,
	}},

	errors: answers{
		fault.MethodNotAllowed: literal(405, "text/html; charset=utf-8",
			"<!doctype html>\n<title>405 Method Not Allowed</title>\n<h1>Method Not Allowed</h1>\n<p>The method is not allowed for the requested URL.</p>\n"),
		fault.NotAcceptable:     say(406, "This MIME type is not supported by this endpoint."),
		fault.TokenMissing:      literal(401, jsonType, `{"code":"no auth header","description":"Authorization header is missing"}`),
		fault.TooManyAttributes: say(400, "The request object has too many attributes"),
		fault.BoatNotFound:      noBoat,
		fault.LoadNotFound:      noLoad,
	}.
		on(literal(401, jsonType, `{"code":"invalid_header","description":"Invalid header. Use an RS256 signed JWT Access Token"}`),
			fault.TokenInvalid, fault.TokenExpired).
		on(missingAttribute, fault.EmptyBody, fault.MissingAttribute, fault.NoKnownAttribute).
		on(say(403, "The load is already on another boat"), fault.LoadTaken, fault.AlreadyAboard),
}

// The music profile has these loads too.
var (
	datedLoadFields = loadAttributes{
		setLoadVolume("volume", measure),
		setLoadItem("item", plainText),
		setLoadCreation("creation_date", anyDate),
	}
	datedLoadView = view[api.Load]{loadID, loadVolume.or("null"), loadItem, loadCreation.or("null"), loadCarrier, loadSelf}
)
