// Package profile declares the APIs that a tenant can choose from. A profile
// says which routes exist, who may call them, and how inputs, results and
// errors look. Each is one file, api_NAME.go, written in the terms of
// catalog.go, fields.go and values.go. The other files interpret them.
package profile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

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
	routes    routes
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

// Under "access: members" every route needs a token, whatever it says here.
const (
	// Open routes ignore a token that is not valid.
	Open Who = iota + 1
	// Anyone may call, but a token that is sent must be valid.
	Anyone
	// SignedIn routes need a token.
	SignedIn
	// Owner routes need the token of the resource's owner.
	Owner
	// OwnerOrPublic routes also show a public boat to anyone.
	OwnerOrPublic
	// OwnerOrAnonymous routes also show a public boat to a caller with no token.
	OwnerOrAnonymous
	// Viewer and Admin routes need that role, or a higher one.
	Viewer
	Admin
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
	pages  *pages
	errors answers

	profile *Profile
	path    string

	parametersInQuery []parameter
	endpoint
}

// routes are keyed by method and path, as in the catalog.
type routes map[string]*Route

// seeOther says how a 303 points at the resource.
type seeOther struct {
	header string
	body   bool
}

func bind(profiles ...*Profile) []*Profile {
	for _, p := range profiles {
		for key, route := range p.routes {
			var known bool
			if route.endpoint, known = catalog[key]; !known || route.Who == 0 {
				panic(fmt.Sprintf("profile %s: %s is not in the catalog, or does not say Who", p.Name, key))
			}
			_, route.path, _ = strings.Cut(key, " ")
			route.profile = p
			if route.pages == nil {
				route.pages = &p.pages
			}
			route.parametersInQuery = route.queryParameters()
		}
	}
	return profiles
}

// Names returns the names of the profiles. The first is the default.
func Names() []string {
	names := make([]string, len(all))
	for i, p := range all {
		names[i] = p.Name
	}
	return names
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
	if p.routes["GET /boats"] == nil {
		return "/playlists"
	}
	return "/boats"
}

// Routes returns the keys of the profile's routes, sorted.
func (p *Profile) Routes() []string { return slices.Sorted(maps.Keys(p.routes)) }
