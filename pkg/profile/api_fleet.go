package profile

import (
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

const fleetPrefix = "INVALID REQUEST: "

func fleetSays(status int, text string) answer { return say(status, fleetPrefix+text) }

var (
	// Three routes spell the 401 with a small u.
	fleetSmallU      = answers{}.on(fleetSays(401, "Unauthorized user."), fault.TokenMissing, fault.TokenInvalid)
	fleetNoRelation  = fleetSays(401, "This owner_id has no relation with this boat_id.")
	fleetEditing     = answers{}.on(fleetNoRelation, fault.NotOwner, fault.NoOwner)
	fleetLoading     = answers{}.on(fleetSays(404, "The specified boat and/or load does not exist."), fault.BoatNotFound, fault.LoadNotFound)
	fleetUnknownKeys = codes{fault.NoKnownAttribute}
)

// fleet is the API with owners as a resource: boats can be given up and
// claimed, have extra attributes, and can be seen as HTML.
var fleet = Profile{
	Name:        "fleet",
	AcceptAlias: "Accepts",
	stringIDs:   true,
	pages:       pages{size: 5, total: "total", cursor: true},

	routes: routeTable{
		"POST /boats": {Who: SignedIn, UniqueName: true},
		"GET /boats":  {Who: Anyone, CountAll: true},
		"GET /boats/{boat_id}": {Who: Owner, HTML: true, errors: answers{}.
			on(fleetSays(401, "This owner_id does not own this boat."), fault.NotOwner, fault.NoOwner)},
		"PUT /boats/{boat_id}":   {Who: Owner, UniqueName: true, status: 201, errors: fleetEditing, BodyFirst: true},
		"PATCH /boats/{boat_id}": {Who: Owner, UniqueName: true, status: 201, errors: fleetEditing},
		"DELETE /boats/{boat_id}": {Who: Owner, errors: fleetSmallU.
			on(fleetSays(403, "This owner does not own this boat."), fault.NotOwner)},

		"POST /loads":             {Who: Open},
		"GET /loads":              {Who: Open},
		"GET /loads/{load_id}":    {Who: Open},
		"PUT /loads/{load_id}":    {Who: Open, status: 201},
		"PATCH /loads/{load_id}":  {Who: Open, status: 201, Late: fleetUnknownKeys},
		"DELETE /loads/{load_id}": {Who: Open},

		"PATCH /boats/{boat_id}/loads/{load_id}": {Who: Owner, errors: fleetLoading.on(fleetNoRelation, fault.NotOwner)},
		"DELETE /boats/{boat_id}/loads/{load_id}": {Who: Owner, errors: fleetLoading.
			on(fleetSays(401, "This valid user has no relation with this boat."), fault.NotOwner)},

		"GET /owners":            {Who: Open, pages: &pages{total: "total"}, ShowAll: true},
		"GET /owners/{owner_id}": {Who: Owner, HTML: true},
		"PATCH /owners/{owner_id}/boats/{boat_id}": {Who: Owner, errors: fleetSmallU.
			on(fleetSays(401, "JWT does not match the given user_id."), fault.WrongUser)},
		"DELETE /owners/{owner_id}/boats/{boat_id}": {Who: Owner, errors: fleetSmallU.
			on(fleetSays(401, "This authorized user has no relation with this boat_id."), fault.WrongUser, fault.NotOwner).
			on(fleetSays(404, "Non-existent owner_id given."), fault.OwnerNotFound)},
	},

	Boats: boats{
		form: boatForm{extras: setBoatExtras, attributes: boatAttributes{
			setBoatName("name", text(50, alphanumeric)),
			setBoatType("type", text(50, alphanumeric)),
			setBoatLength("length", measure),
			setBoatPublic("public", boolean),
		}},
		view: view[api.Boat]{boatID, boatName, boatType, boatLength, boatPublic, boatExtras, boatOwnerObject, boatLoads, boatSelf},
	},
	Loads: loads{
		form: loadForm{attributes: loadAttributes{
			setLoadItem("item", text(50, letters)),
			setLoadVolume("volume", measure),
			setLoadOrigin("origin", text(50, letters)),
		}},
		view: view[api.Load]{loadID, loadItem, loadVolume.or("null"), loadOrigin.or("null"), loadCarrier, loadSelf},
	},
	Owners: owners{view: view[api.Owner]{ownerID, ownerSub, ownerNickname.or("null"), ownerEmail.or("null"), ownerBoats, ownerSelf}},

	errorPrefix: fleetPrefix,
	errors: answers{
		fault.MethodNotAllowed: fleetSays(405, "This method is not supported at this endpoint."),
		fault.NotAcceptable:    fleetSays(406, "Not an Acceptable Media Type."),
		fault.UnsupportedMedia: fleetSays(415, "The server accepts 'application/json' requests only."),
		fault.TokenExpired:     say(401, "INVALID TOKEN: Please renew token by logging in again. "),
		fault.EmptyBody:        fleetSays(400, "Empty body is not allowed."),
		fault.InvalidAttribute: fleetSays(400, "An invalid attribute value detected."),
		fault.IDChanged:        fleetSays(400, "The id cannot be edited."),
		fault.BoatNotFound:     fleetSays(404, "No boat with this boat_id exists."),
		fault.LoadNotFound:     fleetSays(404, "No load with this load_id exists."),
		fault.OwnerNotFound:    fleetSays(404, "This owner_id does not exist."),
		fault.NotAboard:        fleetSays(404, "No boat with this boat_id is loaded with the load with this load_id."),
		fault.NameTaken:        fleetSays(403, "The request object does not have a unique name value."),
		fault.NoOwner:          fleetSays(403, "This boat has no owner."),
		fault.HasOwner:         fleetSays(403, "This boat already has an owner."),
		fault.WrongUser:        fleetSays(403, "This verified user is not authorized for this request."),
	}.
		on(fleetSays(401, "Unauthorized User."), fault.TokenMissing, fault.TokenInvalid).
		on(fleetSays(400, "The request object is missing an attribute."), fault.MissingAttribute, fault.NoKnownAttribute).
		on(fleetSays(403, "The load is already loaded on another boat."), fault.LoadTaken, fault.AlreadyAboard),
}
