// Package app puts services, stores and ports together into the processes that
// the commands run.
package app

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/boats"
	"github.com/marina-freight/marina/services/events"
	"github.com/marina-freight/marina/services/loads"
	"github.com/marina-freight/marina/services/owners"
	"github.com/marina-freight/marina/services/playlists"
	"github.com/marina-freight/marina/services/tenants"
)

// Entry is one service in the route table.
type Entry struct {
	Name     string
	Prefixes []string
	// Calls has the services that this one cannot do without.
	Calls []string
	Open  service.Open
}

// Table says which service owns each top-level path. The chart's ingress is
// held to it by a test. The last entry takes every other path.
var Table = []Entry{
	{api.Boats, []string{"/boats"}, []string{api.Loads, api.Owners}, boats.Open},
	{api.Loads, []string{"/loads", "/manifests", "/plans", "/track"}, []string{api.Boats, api.Owners}, loads.Open},
	{api.Playlists, []string{"/playlists", "/songs"}, []string{api.Owners}, playlists.Open},
	{api.Events, []string{"/events", "/webhooks"}, []string{api.Boats, api.Loads}, events.Open},
	{api.Tenants, []string{"/tenants"}, []string{api.Boats, api.Loads, api.Owners}, tenants.Open},
	{api.Owners, []string{"/"}, []string{api.Boats}, owners.Open},
}

// ServiceFor returns the name of the service that owns a path.
func ServiceFor(path string) string {
	for _, e := range Table {
		if slices.ContainsFunc(e.Prefixes, func(prefix string) bool { return under(path, prefix) }) {
			return e.Name
		}
	}
	return Table[len(Table)-1].Name
}

// checkHandlers returns an error unless a service has a handler for each route that the ingress sends it, and for no other.
func checkHandlers(site web.Site) error {
	for key := range routes.All {
		_, path, _ := strings.Cut(key, " ")
		if owner := ServiceFor(path); (site.API[key] != nil) != (owner == site.Service) {
			return fmt.Errorf("%s must have a handler in the %s service, and in no other", key, owner)
		}
	}
	return nil
}

// isOfPeer is for the service that takes every other path. While a service has no pod, Traefik sends
// its paths there too, and a 404 would tell a client that its load does not exist.
func (p *Process) isOfPeer(path string) bool {
	service := ServiceFor(path)
	return service != api.Owners && p.peers.URLs[service] != ""
}

func under(path, prefix string) bool {
	rest, ok := strings.CutPrefix(path, prefix)
	return ok && (rest == "" || rest[0] == '/')
}

// gateway does in one process what the ingress does in a cluster.
func gateway(services map[string]http.Handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		service, running := services[ServiceFor(r.URL.Path)]
		if !running {
			service = services[api.Owners]
		}
		service.ServeHTTP(w, r)
	}
}

// belowBasePath lets a handler that routes by path serve a tenant whose public URL has one.
func (p *Process) belowBasePath(handler http.Handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		p.front.StripBasePath(r)
		handler.ServeHTTP(w, r)
	}
}
