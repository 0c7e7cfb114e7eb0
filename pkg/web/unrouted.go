package web

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/fault"
)

// unrouted answers a method and path that the tenant's profile does not have.
func (s Site) unrouted(_ context.Context, r *Request) error {
	if s.IsMisrouted != nil && s.IsMisrouted(r.HTTP.URL.Path) && r.isOfAPI() {
		return fault.Unavailable
	}
	var allowed []string
	consider := func(key string) {
		if method, pattern, _ := strings.Cut(key, " "); matches(pattern, r.HTTP.URL.Path) {
			allowed = append(allowed, method)
		}
	}
	for key := range s.Pages {
		consider(key)
	}
	for key := range s.API {
		if r.Profile.Route(key) != nil {
			consider(key)
		}
	}
	if len(allowed) == 0 {
		return fault.RouteNotFound
	}
	if slices.Contains(allowed, http.MethodGet) {
		allowed = append(allowed, http.MethodHead)
	}
	allowed = append(allowed, http.MethodOptions)
	slices.Sort(allowed)
	r.c.Header("Allow", strings.Join(allowed, ", "))
	if r.HTTP.Method != http.MethodOptions {
		return fault.MethodNotAllowed
	}
	r.Send(http.StatusNoContent, "", nil)
	return nil
}

// isOfAPI reports whether the tenant's profile has the path, in any service.
func (r *Request) isOfAPI() bool {
	for key := range routes.All {
		if _, pattern, _ := strings.Cut(key, " "); r.Profile.Route(key) != nil && matches(pattern, r.HTTP.URL.Path) {
			return true
		}
	}
	return false
}

func matches(pattern, path string) bool {
	return slices.EqualFunc(strings.Split(pattern, "/"), strings.Split(path, "/"), func(want, got string) bool {
		return want == got || (strings.HasPrefix(want, "{") && got != "")
	})
}
