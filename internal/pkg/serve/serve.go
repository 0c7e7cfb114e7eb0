// Package serve gives a declared route its handler. One that takes another body, or gives another answer, does not compile.
package serve

import (
	"context"
	"net/http"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
)

// Request is a request to a route whose body is an In, and whose answer is an Out or a list of them.
type Request[In, Out any] struct{ *web.Request }

// These are the requests for each resource. A Bare one has neither body nor answer.
type (
	Bare      = Request[struct{}, struct{}]
	Boat      = Request[api.BoatInput, api.Boat]
	Capacity  = Request[api.CapacityInput, api.Capacity]
	LoadIDs   = Request[api.LoadsInput, struct{}]
	Load      = Request[api.LoadInput, api.Load]
	Receipt   = Request[api.ReceiptInput, api.Load]
	Bulk      = Request[api.LoadsInput, api.BulkReport]
	Selection = Request[api.LoadsInput, api.Load]
	Import    = Request[struct{}, api.Import]
	Removal   = Request[struct{}, api.Removal]
	Manifest  = Request[struct{}, api.ManifestReport]
	Voyage    = Request[api.VoyageInput, api.Voyage]
	Arrival   = Request[api.ArrivalInput, api.Voyage]
	Plan      = Request[api.PlanInput, api.Plan]
	Link      = Request[struct{}, string]
	Tracking  = Request[struct{}, api.Tracking]
	Owner     = Request[struct{}, api.Owner]
	Song      = Request[api.SongInput, api.Song]
	Playlist  = Request[api.PlaylistInput, api.Playlist]
	Event     = Request[struct{}, api.Event]
	Webhook   = Request[api.WebhookInput, api.Webhook]
	Tenant    = Request[api.TenantInput, api.Tenant]
)

// Add adds a route to those of a service. If the route's answer has no body, the handler need only return nil.
func Add[In, Out any](to web.Routes, route routes.Route[In, Out], handler func(context.Context, Request[In, Out]) error) {
	for _, key := range route.Keys {
		to[key] = func(ctx context.Context, r *web.Request) error {
			err := handler(ctx, Request[In, Out]{r})
			if route.Action.HasAnswer() {
				return err
			}
			return r.Done(err)
		}
	}
}

func (r Request[In, Out]) resource() profile.Resource[In, Out] {
	return profile.ResourceOf[In, Out](r.Route)
}

// DecodeNew is web.DecodeNew for the route's body.
func (r Request[In, Out]) DecodeNew() (In, store.Creation, error) {
	return web.DecodeNew(r.Request, r.resource())
}

// DecodeEdit is web.DecodeEdit for the route's body.
func (r Request[In, Out]) DecodeEdit(id store.ID) (In, error) {
	return web.DecodeEdit(r.Request, r.resource(), id)
}

// Unchanged is web.Unchanged for the route's resource.
func (r Request[In, Out]) Unchanged(current Out) error {
	return web.Unchanged(r.Request, r.resource(), current)
}

// Show is web.Show for the route's answer.
func (r Request[In, Out]) Show(id store.ID, value Out) error {
	return web.Show(r.Request, r.resource(), id, value)
}

// ShowNew answers a PUT that has created what its path names.
func (r Request[In, Out]) ShowNew(value Out) error {
	r.Header().Set("Location", r.Base+r.HTTP.URL.Path)
	r.Send(http.StatusCreated, "application/json", r.resource().JSON(r.Route, r.Base, value))
	return nil
}

// Report answers with what a route has done.
func (r Request[In, Out]) Report(value Out) error {
	r.Send(http.StatusOK, "application/json", r.resource().JSON(r.Route, r.Base, value))
	return nil
}

// List is web.ListContext for the route's answer.
func (r Request[In, Out]) List(ctx context.Context, fetch web.Fetch[Out]) error {
	return web.ListContext(ctx, r.Request, r.resource(), fetch)
}
