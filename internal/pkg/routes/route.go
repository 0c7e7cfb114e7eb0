// Package routes declares each route of the API once. The OpenAPI document, the checks
// before a handler and the unified profile follow from that. A service gives it its handler.
package routes

import (
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

// Who says whom a route serves. Under "access: members" every route but a LinkHolder's needs a token.
type Who int

// These are described at profile.Who.
const (
	Open Who = iota + 1
	Anyone
	SignedIn
	Owner
	OwnerOrPublic
	OwnerOrAnonymous
	Viewer
	Admin
	LinkHolder
)

// Action is what a route does with its resource.
type Action int

// The actions.
const (
	Acts    Action = iota // answers with no body
	Removes               // does so too, and heeds If-Match
	Creates
	Lists
	Reads
	Replaces
	Patches
	Commands // takes a body, and answers with none
	Uploads  // takes a file, and answers with a report
	Confirms // is Removes with a body that may be left out
	Performs // takes a body, and answers with a report
	Reports  // takes none, and answers with a report
	Prints   // answers with a page
	Fetches  // takes a body, changes nothing, and answers with a whole list
)

// HasAnswer reports whether a success has a body, unless a profile says otherwise.
func (a Action) HasAnswer() bool { return a != Acts && a != Removes && a != Commands && a != Confirms }

// resource names what a route takes as its body and gives as its answer. A profile says how those look.
type resource[In, Out any] string

const (
	nothing    resource[struct{}, struct{}]              = ""
	boat       resource[api.BoatInput, api.Boat]         = "Boat"
	capacity   resource[api.CapacityInput, api.Capacity] = "Capacity"
	boarding   resource[api.LoadsInput, struct{}]        = "Boarding"
	unloading  resource[api.LoadsInput, struct{}]        = "Unloading"
	load       resource[api.LoadInput, api.Load]         = "Load"
	receipt    resource[api.ReceiptInput, api.Load]      = "Receipt"
	bulkEdit   resource[api.LoadsInput, api.BulkReport]  = "BulkEdit"
	bulkDelete resource[api.LoadsInput, api.BulkReport]  = "BulkDelete"
	selection  resource[api.LoadsInput, api.Load]        = "Selection"
	manifest   resource[struct{}, api.Import]            = "Manifest"
	removal    resource[struct{}, api.Removal]           = "Removal"
	report     resource[struct{}, api.ManifestReport]    = "ManifestReport"
	voyage     resource[api.VoyageInput, api.Voyage]     = "Voyage"
	arrival    resource[api.ArrivalInput, api.Voyage]    = "Arrival"
	plan       resource[api.PlanInput, api.Plan]         = "PlanRequest"
	link       resource[struct{}, string]                = "TrackingLink"
	tracking   resource[struct{}, api.Tracking]          = "Tracking"
	owner      resource[struct{}, api.Owner]             = "Owner"
	song       resource[api.SongInput, api.Song]         = "Song"
	playlist   resource[api.PlaylistInput, api.Playlist] = "Playlist"
	event      resource[struct{}, api.Event]             = "Event"
	webhook    resource[api.WebhookInput, api.Webhook]   = "Webhook"
	tenant     resource[api.TenantInput, api.Tenant]     = "Tenant"
)

// Spec is a declaration without its types.
type Spec struct {
	// Keys has each method with the path, as in "GET /boats/{boat_id}".
	Keys              []string
	Who               Who
	Action            Action
	Resource, Summary string
	// Answer, unless empty, names the answer, where that is not named after the resource.
	Answer string
	// Refusals are the faults that depend on what is stored.
	Refusals   []fault.Code
	Parameters []Parameter
	// IsConditional says that it heeds If-Match, although its action does not say so.
	IsConditional bool
	// Format, unless zero, is the one that the store must have.
	Format int
	// IsOperators says that only the operator's host has it.
	IsOperators bool
}

// Parameter is a text in the query.
type Parameter struct {
	Name, Description string
	// Choices, unless nil, are its only values. IsID admits a number too, and IsSwitch only true and false.
	Choices        []string
	IsID, IsSwitch bool
	// Repeats says that it may be given several times, and IsGroup that it is given as NAME.KEY for any keys.
	Repeats, IsGroup bool
	// IsList admits several of the Choices, with commas between them.
	IsList bool
	// InEveryAPI is for a filter that the documented APIs have too, where their list has pages.
	InEveryAPI bool
	// Format, unless zero, is the one that the store must have if it is given.
	Format int
}

// Route is a declaration whose handler must take In and give Out.
type Route[In, Out any] struct{ *Spec }

// All has each declaration, by each of its keys.
var All = map[string]*Spec{}

// declare takes a key such as "GET /boats", or with several methods "PUT,PATCH /boats".
func declare[In, Out any](key string, who Who, action Action, of resource[In, Out], summary string) Route[In, Out] {
	spec := &Spec{Who: who, Action: action, Resource: string(of), Summary: summary}
	methods, path, _ := strings.Cut(key, " ")
	_, id, _ := strings.Cut(path, "{")
	id, _, _ = strings.Cut(id, "}")
	spec.Refusals = refusalsByID[id]
	for method := range strings.SplitSeq(methods, ",") {
		key := method + " " + path
		if All[key] != nil {
			panic(key + " is declared twice")
		}
		All[key] = spec
		spec.Keys = append(spec.Keys, key)
	}
	return Route[In, Out]{spec}
}

func (r Route[In, Out]) refuses(codes ...fault.Code) Route[In, Out] {
	r.Refusals = slices.Concat(r.Refusals, codes)
	return r
}

func (r Route[In, Out]) answers(name string) Route[In, Out] {
	r.Answer = name
	return r
}

func (r Route[In, Out]) conditional() Route[In, Out] {
	r.IsConditional = true
	return r
}

func (r Route[In, Out]) ofOperator() Route[In, Out] {
	r.IsOperators = true
	return r.Needs(3)
}

// Needs names the format that the store must have. Until then the route answers 409.
func (r Route[In, Out]) Needs(format int) Route[In, Out] {
	r.Format = format
	return r
}

func (r Route[In, Out]) takes(parameters ...Parameter) Route[In, Out] {
	r.Parameters = append(r.Parameters, parameters...)
	return r
}

func parameter(name, description string, choices ...string) Parameter {
	return Parameter{Name: name, Description: description, Choices: choices}
}

// SplitGroup splits the name of a parameter that is GROUP.KEY or GROUP[KEY].
func SplitGroup(name string) (group, key string, ok bool) {
	switch at := strings.IndexAny(name, ".["); {
	case at > 0 && name[at] == '.':
		return name[:at], name[at+1:], true
	case at > 0 && strings.HasSuffix(name, "]"):
		return name[:at], name[at+1 : len(name)-1], true
	}
	return "", "", false
}
