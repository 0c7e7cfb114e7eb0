// Package portal serves what is for browsers: sign-in, the pages and the API's
// documentation. It runs inside the owners service, and stores only sessions.
package portal

import (
	"cmp"
	"context"
	"net/http"
	"strings"
	"time"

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
		"GET /openapi.json":                getOpenAPI,
		"GET /assets/{name}":               getAsset,
		"GET /assets/{name}/{part}":        getAsset,
		"GET /assets/{name}/{part}/{file}": getAsset,

		// These are in signin.go.
		"GET /login":    s.login,
		"GET /callback": s.callback,
		"POST /logout":  s.logout,

		// This is in renew.go.
		"POST /session": s.getToken,
	}
}

const (
	sessionCookie = "marina_session"
	// attemptCookie is followed by the state, so that two tabs can sign in at once.
	attemptCookie = "marina_attempt_"
	// askCookie has the next sign-in ask who it is, after a sign-out or a refusal.
	askCookie = "marina_ask"
	// askLife outlasts the browser, as the provider's session may.
	askLife = 365 * 24 * time.Hour

	untilBrowserCloses time.Duration = 0
)

// cookie returns "" for one that the browser did not send.
func cookie(r *web.Request, name string) string {
	sent, err := r.HTTP.Cookie(name)
	if err != nil {
		return ""
	}
	return sent.Value
}

func setCookie(r *web.Request, name, value string, life time.Duration) {
	c := http.Cookie{
		Name: name, Value: value, Path: cmp.Or(r.Tenant.BasePath, "/"), MaxAge: int(life.Seconds()),
		HttpOnly: true, Secure: strings.HasPrefix(r.Base, "https:"), SameSite: http.SameSiteLaxMode,
	}
	r.Header().Add("Set-Cookie", c.String())
}

func clearCookie(r *web.Request, name string) {
	if cookie(r, name) != "" {
		setCookie(r, name, "", -time.Second)
	}
}
