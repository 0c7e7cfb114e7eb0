package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"

	"github.com/rs/cors"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/tenant"
)

var errNotBearer = errors.Join(fault.TokenInvalid, &auth.Refusal{Summary: "the Authorization header does not begin with Bearer"})

// authenticate returns who is calling. That is nobody if the route allows it and there is no token.
func (f *Front) authenticate(ctx context.Context, r *Request) (identity auth.Identity, err error) {
	if r.Route.Who == profile.LinkHolder {
		return identity, nil
	}
	needed := r.Route.NeedsToken(r.Tenant.MembersOnly)
	scheme, token, _ := strings.Cut(strings.TrimSpace(r.c.GetHeader("Authorization")), " ")
	switch bearer := strings.EqualFold(scheme, "Bearer"); {
	case scheme == "" || (bearer && token == ""):
		if needed {
			err = fault.TokenMissing
		}
	case !bearer:
		err = errNotBearer
	default:
		identity, err = f.Verifier.Identify(ctx, r.Tenant, strings.TrimSpace(token))
	}
	if err != nil && r.Route.Who == profile.Open && !needed {
		slog.DebugContext(ctx, "a token was ignored, as the route is open", "refusal", err.Error())
		return identity, nil
	}
	return identity, err
}

// challenge returns the WWW-Authenticate header for an error (RFC 6750), or "" if it needs none.
func challenge(status int, err error) string {
	const bearer = `Bearer realm="marina"`
	refusal, refused := errors.AsType[*auth.Refusal](err)
	switch {
	case errors.Is(err, fault.RoleMissing) && refused:
		return fmt.Sprintf(`%s, error="insufficient_scope", error_description=%q`, bearer, refusal.Summary)
	case refused:
		return fmt.Sprintf(`%s, error="invalid_token", error_description=%q`, bearer, refusal.Summary)
	case status == http.StatusUnauthorized:
		return bearer
	}
	return ""
}

// checkRole returns an error unless the caller has the role that the route, or else the tenant, asks for.
func (r *Request) checkRole(identity auth.Identity) error {
	switch {
	case r.Route.Who == profile.LinkHolder:
		return nil
	case r.Route.Who == profile.Admin:
		return identity.NeedRole(r.Tenant, tenant.Admin)
	case r.Route.Who == profile.Viewer:
		return identity.NeedRole(r.Tenant, tenant.Viewer)
	case r.HTTP.Method == http.MethodGet || r.HTTP.Method == http.MethodHead || r.Route.OnlyReads():
		return identity.Need(r.Tenant, tenant.Viewer)
	}
	return identity.Need(r.Tenant, tenant.Dispatcher)
}

// Actor returns the caller, as far as the route and the tenant restrict them.
func (r *Request) Actor() api.Actor {
	open := r.Route.Who == profile.Open || r.Route.Who == profile.Anyone
	return api.Actor{Sub: r.Caller.Sub, Unrestricted: open && !r.Tenant.MembersOnly}
}

// BoatActor is Actor for a change to a boat or a load, which a dispatcher may make to any.
func (r *Request) BoatActor() api.Actor {
	actor := r.Actor()
	actor.Unrestricted = actor.Unrestricted || r.Role >= tenant.Dispatcher
	return actor
}

// MayRead returns an error unless the route shows the caller a boat like this.
func (r *Request) MayRead(owner api.OwnerRef, public bool) error {
	who, anonymous := r.Route.Who, r.Caller.Sub == ""
	showsPublic := who != profile.Owner && (anonymous || who != profile.OwnerOrAnonymous)
	switch {
	case r.Role >= tenant.Viewer, r.Actor().Unrestricted, public && showsPublic:
		return nil
	case anonymous:
		return fault.TokenMissing
	}
	return r.Actor().May(owner)
}

type tenantKey struct{}

var crossOrigin = cors.New(cors.Options{
	AllowOriginVaryRequestFunc: func(req *http.Request, origin string) (bool, []string) {
		allowed := req.Context().Value(tenantKey{}).(*tenant.Tenant).CORSOrigins
		return slices.Contains(allowed, origin) || slices.Contains(allowed, "*"), nil
	},
	AllowedMethods: []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"},
	// Libraries add headers of their own. A listed origin is trusted, and the API reads no cookie.
	AllowedHeaders: []string{"*"},
	ExposedHeaders: []string{
		"Content-Disposition", "Content-Location", "ETag", "Location", "Retry-After", "WWW-Authenticate", "X-Request-Id",
	},
	MaxAge:             600,
	OptionsPassthrough: true,
})

// allowOrigin adds the headers that let a page of a listed origin make the request and read its answer.
func (r *Request) allowOrigin(ctx context.Context) {
	crossOrigin.HandlerFunc(r.c.Writer, r.HTTP.WithContext(context.WithValue(ctx, tenantKey{}, r.Tenant)))
}
