// Package profile declares the APIs that a tenant can choose from. A profile
// says which routes exist, who may call them, and how inputs, results and
// errors look. Each is one file, api_NAME.go, written in the terms of
// fields.go and values.go. The other files interpret them.
package profile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

var all = bind(&unified, &freight, &fleet, &marina2022, &marina2020, &music)

// Profile is one API.
type Profile struct {
	Name string

	Boats     Resource[api.BoatInput, api.Boat]
	Loads     Resource[api.LoadInput, api.Load]
	Owners    Resource[struct{}, api.Owner]
	Songs     Resource[api.SongInput, api.Song]
	Playlists Resource[api.PlaylistInput, api.Playlist]

	Capacities            Resource[api.CapacityInput, api.Capacity]
	Boardings, Unloadings Resource[api.LoadsInput, struct{}]
	Events                Resource[struct{}, api.Event]
	Webhooks              Resource[api.WebhookInput, api.Webhook]
	Manifests             Resource[struct{}, api.ManifestReport]

	receipts               Resource[api.ReceiptInput, api.Load]
	bulkEdits, bulkDeletes bulk
	selections             Resource[api.LoadsInput, api.Load]
	imports                Resource[struct{}, api.Import]
	removals               Resource[struct{}, api.Removal]

	voyages   Resource[api.VoyageInput, api.Voyage]
	arrivals  Resource[api.ArrivalInput, api.Voyage]
	plans     Resource[api.PlanInput, api.Plan]
	links     Resource[struct{}, string]
	trackings Resource[struct{}, api.Tracking]
	tenants   Resource[api.TenantInput, api.Tenant]

	// AcceptAlias is a header that is read when Accept says nothing.
	AcceptAlias string
	// TypedReads refuses even a GET whose Content-Type is not JSON.
	TypedReads bool
	// FleetPage says that the home page can work the boats and loads of this API.
	FleetPage bool

	units     api.Units
	stringIDs bool
	// isUnified adds the parameters that the documented APIs lack, refuses those that
	// only look meant, and gives every error a code.
	isUnified bool
	routes    routeTable
	pages     pages
	seeOther  seeOther
	// errors has the documented answers. For others the unified API's are
	// given, with errorPrefix before their text.
	errors      answers
	errorPrefix string
	// invalid has the answers for single attributes with a bad value.
	invalid map[string]answer
}

// Resource says how one kind of thing is read from a body and shown.
type Resource[In, Out any] struct {
	form form[In]
	view view[Out]
	// relations are shown with the resource, and changed only by routes of their own.
	relations []relation[Out]
}

// Who says whom a route serves.
type Who int

// Under "access: members" every route but a LinkHolder's needs a token.
const (
	// Open routes ignore a token that is not valid.
	Open = Who(routes.Open)
	// Anyone may call, but a token that is sent must be valid.
	Anyone = Who(routes.Anyone)
	// SignedIn routes need a token.
	SignedIn = Who(routes.SignedIn)
	// Owner routes need the token of the resource's owner.
	Owner = Who(routes.Owner)
	// OwnerOrPublic routes also show a public boat to anyone.
	OwnerOrPublic = Who(routes.OwnerOrPublic)
	// OwnerOrAnonymous routes also show a public boat to a caller with no token.
	OwnerOrAnonymous = Who(routes.OwnerOrAnonymous)
	// Viewer and Admin routes need that role, or a higher one.
	Viewer = Who(routes.Viewer)
	Admin  = Who(routes.Admin)
	// LinkHolder routes have a secret in their path. They look at no token, under any access.
	LinkHolder = Who(routes.LinkHolder)
)

// Route is a profile's treatment of one method and path.
type Route struct {
	Who Who
	// HTML offers the resource as a page too.
	HTML bool
	// AnyAccept skips the check of the Accept header.
	AnyAccept bool
	// BodyFirst refuses a body that is unreadable or empty before a bad token.
	BodyFirst bool
	// BlankBody takes a body that is blank or null for none, whatever its type.
	BlankBody bool
	// Late has the faults of a body that wait until the resource is found.
	Late []fault.Code

	// Unrecorded keeps the call from registering its caller as an owner.
	Unrecorded bool

	// UniqueName refuses a boat's name that another boat has.
	UniqueName bool
	// CountAll counts private boats too in the total of the public list.
	CountAll bool
	// ShowAll shows everyone's details and private boats in the list of owners.
	ShowAll bool

	// status replaces the usual status of a success.
	status int
	// alsoCreates says that a PUT answers 201 if there was nothing to replace.
	alsoCreates bool
	pages       *pages
	errors      answers

	profile           *Profile
	path              string
	spec              *routes.Spec
	resource          described
	parametersInQuery []parameter
	// inQuery and inBody are the parameters and the attributes that need a format.
	inQuery, inBody []need
}

// NeedsToken reports whether the route refuses every caller who has none.
func (r *Route) NeedsToken(membersOnly bool) bool {
	return (membersOnly && r.Who != LinkHolder) || r.Who == SignedIn || r.Who == Owner || r.needsRole()
}

func (r *Route) needsRole() bool { return r.Who == Viewer || r.Who == Admin }

// TakesBody reports whether the route reads a body.
func (r *Route) TakesBody() bool {
	return r.does(routes.Creates, routes.Replaces, routes.Patches,
		routes.Commands, routes.Confirms, routes.Performs, routes.Fetches)
}

// OnlyReads reports whether the route changes nothing, although it is a POST.
func (r *Route) OnlyReads() bool { return r.does(routes.Fetches) }

func (r *Route) does(actions ...routes.Action) bool { return slices.Contains(actions, r.spec.Action) }

// ResourceOf returns what a route takes and shows. It panics unless the route is declared with these types.
func ResourceOf[In, Out any](r *Route) Resource[In, Out] { return *r.resource.(*Resource[In, Out]) }

func (p *Profile) resource(name string) described {
	return map[string]described{
		"Boat": &p.Boats, "Load": &p.Loads, "Owner": &p.Owners, "Song": &p.Songs, "Playlist": &p.Playlists,
		"Capacity": &p.Capacities, "Boarding": &p.Boardings, "Unloading": &p.Unloadings, "Event": &p.Events,
		"Webhook": &p.Webhooks, "ManifestReport": &p.Manifests, "Manifest": &p.imports, "Removal": &p.removals,
		"Receipt": &p.receipts, "BulkEdit": &p.bulkEdits, "BulkDelete": &p.bulkDeletes, "Voyage": &p.voyages,
		"Arrival": &p.arrivals, "PlanRequest": &p.plans, "TrackingLink": &p.links, "Tracking": &p.trackings,
		"Selection": &p.selections, "Tenant": &p.tenants,
	}[name]
}

// routeTable is keyed by method and path, as package routes declares them.
type routeTable map[string]*Route

// seeOther says how a 303 points at the resource.
type seeOther struct {
	header string
	body   bool
}

func bind(profiles ...*Profile) []*Profile {
	for key, spec := range routes.All {
		table := unified.routes
		if spec.IsOperators {
			table = operator.routes
		}
		table[key] = cmp.Or(table[key], &Route{})
		table[key].Who = Who(spec.Who)
	}
	unified.setUnits(api.Units{})
	operator.tenants = operatorsTenants(namesOf(profiles))
	for _, p := range append([]*Profile{&operator}, profiles...) {
		for key, route := range p.routes {
			route.bind(p, key)
		}
	}
	return profiles
}

func (r *Route) bind(p *Profile, key string) {
	r.spec = routes.All[key]
	if r.spec == nil || r.Who == 0 {
		panic(fmt.Sprintf("profile %s: %s is not declared, or does not say Who", p.Name, key))
	}
	_, r.path, _ = strings.Cut(key, " ")
	r.profile = p
	r.pages = cmp.Or(r.pages, &p.pages)
	r.parametersInQuery = r.queryParameters()
	r.resource = p.resource(r.spec.Resource)
	r.noteFormats()
}

// Names returns the names of the profiles. The first is the default.
func Names() []string { return namesOf(all) }

func namesOf(profiles []*Profile) []string {
	return lists.Map(profiles, func(p *Profile) string { return p.Name })
}

// Named returns a profile, or an error that lists them.
func Named(name string) (*Profile, error) {
	if i := slices.Index(Names(), name); i >= 0 {
		return all[i], nil
	}
	return nil, fmt.Errorf("there is no profile %q; choose one of %s", name, strings.Join(Names(), ", "))
}

// Route returns the route for a key such as "GET /boats/{boat_id}", or nil.
func (p *Profile) Route(key string) *Route { return p.routes[key] }

// Example returns a path that lists the caller's own things.
func (p *Profile) Example() string {
	for _, path := range []string{"/boats", "/tenants"} {
		if p.routes["GET "+path] != nil {
			return path
		}
	}
	return "/playlists"
}

// Routes returns the keys of the profile's routes, sorted.
func (p *Profile) Routes() []string { return slices.Sorted(maps.Keys(p.routes)) }
