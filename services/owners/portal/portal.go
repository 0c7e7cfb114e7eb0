// Package portal serves what is for browsers: sign-in, the pages and the API's
// documentation. It stores nothing, and runs inside the owners service.
package portal

import (
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/web"
)

type server struct {
	verifier *auth.Verifier
	register func(context.Context, api.Person) (api.OwnerRef, error)
}

// Routes returns the portal's routes. It calls register for each person who signs in.
func Routes(verifier *auth.Verifier, register func(context.Context, api.Person) (api.OwnerRef, error)) web.Routes {
	s := &server{verifier: verifier, register: register}
	return web.Routes{
		// These are in pages.go.
		"GET /":     s.show("home.html"),
		"GET /docs": s.show("docs.html"),

		// These are in files.go.
		"GET /openapi.json":  getOpenAPI,
		"GET /assets/{file}": getAsset,

		// These are in signin.go.
		"GET /login":    s.login,
		"GET /callback": s.callback,
		"POST /logout":  s.logout,
	}
}
