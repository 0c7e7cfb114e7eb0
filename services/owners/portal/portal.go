// Package portal serves what is for browsers: sign-in, the pages and the API's
// documentation. It runs inside the owners service, and stores only sessions.
package portal

import (
	"context"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/web"
)

type registerFunc = func(context.Context, api.Person) (api.OwnerRef, error)

type server struct {
	verifier *auth.Verifier
	register registerFunc
	sessions *sessions
}

// Open returns the portal's routes, and the work that deletes ended sessions. It calls register for each person who signs in.
func Open(ctx context.Context, env service.Env, register registerFunc) (web.Routes, saga.Recovery, error) {
	sessions, err := openSessions(ctx, env.DB)
	if err != nil {
		return nil, nil, err
	}
	s := &server{verifier: env.Verifier, register: register, sessions: sessions}
	return s.routes(), sessions.deleteEnded, nil
}

func (s *server) routes() web.Routes {
	return web.Routes{
		// These are in pages.go.
		"GET /":     s.show("home.html"),
		"GET /docs": s.show("docs.html"),

		// These are in files.go.
		"GET /openapi.json":        getOpenAPI,
		"GET /assets/{file}":       getAssetIn("assets/"),
		"GET /assets/board/{file}": getAssetIn("assets/board/"),

		// These are in signin.go.
		"GET /login":    s.login,
		"GET /callback": s.callback,

		// These are in renew.go and signout.go.
		"POST /session": s.getToken,
		"POST /logout":  s.logout,
	}
}
