// Package web is a service's public port. It finds the tenant, makes the
// checks that every route shares, and renders results and errors as the
// tenant's profile says, so that a handler only decodes, calls and shows.
package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"regexp"
	"runtime/debug"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/internal/pkg/formats"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/telemetry"
	"github.com/marina-freight/marina/pkg/tenant"
)

func init() { gin.SetMode(gin.ReleaseMode) }

// Front is what the public ports of one process share.
type Front struct {
	Tenants *tenant.Registry
	// Directory, unless nil, has the tenants that are added by API.
	Directory *directory.Directory
	Verifier  *auth.Verifier
	// Proxies are the only peers whose X-Forwarded-* headers are believed.
	Proxies []netip.Prefix
	// Deadline bounds the work for one request.
	Deadline time.Duration
	// Capacity is the most requests that may be in progress.
	Capacity int
	// Formats, unless nil, says how far the store's upgrade has come.
	Formats *formats.Follower

	admission admission
	queues    listQueues
	uploads   admission
	turns     turns
	throttle  throttle
}

// Handler answers a request, or returns the error to answer with. Its context
// does not end when the client hangs up, so a saga is never cut short by that.
type Handler func(context.Context, *Request) error

// Routes are keyed by method and path, as in "GET /boats/{boat_id}".
type Routes map[string]Handler

// Site is the public side of one service.
type Site struct {
	Service string
	// API has the routes that a profile may offer.
	API Routes
	// Pages has the routes for browsers, which are the same in every profile.
	Pages Routes
	// SignedIn is told of the bearer of each valid token.
	SignedIn func(context.Context, api.Person)
	// IsMisrouted, unless nil, reports whether a path is that of another service, which must then be down.
	IsMisrouted func(path string) bool
}

// Handler returns the Gin engine that serves a site.
func (f *Front) Handler(site Site) http.Handler {
	engine := gin.New()
	// Gin's redirects are not wanted, and its 405 knows nothing of profiles.
	engine.RedirectTrailingSlash = false
	engine.NoRoute(f.serve(site, "unmatched", site.unrouted))
	add := func(key string, handle Handler) {
		method, path, _ := strings.Cut(key, " ")
		path = strings.NewReplacer("{", ":", "}", "").Replace(path)
		engine.Handle(method, path, f.serve(site, key, handle))
		if method == http.MethodGet {
			engine.HEAD(path, f.serve(site, key, handle))
		}
	}
	for key, handle := range site.Pages {
		add(key, handle)
	}
	for key, handle := range site.API {
		add(key, func(ctx context.Context, r *Request) error {
			if r.Route = r.Profile.Route(key); r.Route == nil {
				return site.unrouted(ctx, r)
			}
			if err := f.check(ctx, site, r); err != nil {
				return err
			}
			if err := f.Formats.Stage().Require(r.Route.FormatNeeded(r.HTTP.URL, r.members)); err != nil {
				return err
			}
			if r.HTTP.Method != http.MethodGet {
				ctx = scope.WithActor(ctx, r.Caller.Sub)
			}
			return handle(ctx, r)
		})
	}
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		f.StripBasePath(req)
		if len(req.URL.Path) > 1 {
			req.URL.Path = strings.TrimSuffix(req.URL.Path, "/")
		}
		engine.ServeHTTP(w, req)
	})
}

var usableRequestID = regexp.MustCompile(`^[\w.:-]{1,64}$`)

// serve wraps a handler in what every request gets: a tenant, an id, a
// deadline, a span, a log line and metrics. Route labels the last three.
func (f *Front) serve(site Site, route string, handle Handler) gin.HandlerFunc {
	return func(c *gin.Context) {
		began := time.Now()
		r := f.newRequest(c)
		s := scope.Scope{Service: site.Service, Request: c.GetHeader("X-Request-Id")}
		if s.Request == "" || !usableRequestID.MatchString(s.Request) {
			s.Request = newRequestID()
		}
		if r.Tenant != nil {
			s.Tenant, s.Generation, s.TimeZone = r.Tenant.ID, r.Tenant.Generation, r.Tenant.TimeZone
		}
		ctx, cancel := context.WithTimeout(scope.With(context.WithoutCancel(c.Request.Context()), s), f.Deadline)
		defer cancel()
		ctx, span := telemetry.StartRequest(ctx, route, c.Request)
		c.Header("X-Request-Id", s.Request)
		c.Header("X-Content-Type-Options", "nosniff")
		c.Header("Cache-Control", "private, no-cache")

		err := f.run(ctx, r, handle)
		cutShort := err != nil && c.Writer.Written()
		if err != nil && !cutShort {
			r.refuse(err)
		}

		status, took := c.Writer.Status(), time.Since(began)
		if cutShort && !errors.Is(err, errClientGone) {
			status = http.StatusServiceUnavailable // It counts as the failure that it is.
		}
		span.Status(status)
		span.End(ctx, err)
		telemetry.Request(ctx, route, status, took)
		logRequest(ctx, c.Request, status, took, err)
		if cutShort {
			// Only a broken connection can now tell the client that the answer is not whole.
			panic(http.ErrAbortHandler)
		}
	}
}

func (f *Front) run(ctx context.Context, r *Request, handle Handler) (err error) {
	defer func() {
		if p := recover(); p != nil {
			slog.ErrorContext(ctx, "panic", "error", fmt.Sprint(p), "stack", string(debug.Stack()))
			err = fault.Internal
		}
	}()
	if r.Tenant == nil {
		return cmp.Or(r.lookupErr, error(fault.UnknownHost))
	}
	if len(r.Tenant.CORSOrigins) > 0 {
		r.allowOrigin(ctx)
	}
	// A browser must get past its preflight to read the refusal.
	if r.Tenant.Suspended && r.HTTP.Method != http.MethodOptions {
		return fault.TenantSuspended
	}
	capacity := limits{slots: f.Capacity}
	if !f.admission.enter(r.Tenant.ID, capacity) {
		return shed(ctx)
	}
	defer f.admission.leave(r.Tenant.ID, capacity)
	return handle(ctx, r)
}

// logRequest leaves out the query and the headers, which can hold secrets.
func logRequest(ctx context.Context, req *http.Request, status int, took time.Duration, err error) {
	level, path := slog.LevelInfo, telemetry.Path(req)
	outcome := slog.Attr{}
	if fault.Unknown(err) || errors.Is(err, fault.Unreadable) {
		level, outcome = slog.LevelWarn, slog.String("error", err.Error())
	} else if err != nil {
		outcome = slog.String("code", string(fault.From(err).Code))
	}
	why := slog.Attr{}
	if refusal, ok := errors.AsType[*auth.Refusal](err); ok {
		why = slog.String("refusal", refusal.Error())
	}
	// A Logger would walk the stack for a source line that is not shown.
	if log := slog.Default().Handler(); log.Enabled(ctx, level) {
		line := slog.NewRecord(time.Now(), level, "request", 0)
		line.AddAttrs(slog.String("method", req.Method[:min(len(req.Method), 16)]),
			slog.String("path", path[:min(len(path), 128)]),
			slog.Int("status", status), slog.Int64("micros", took.Microseconds()), outcome, why)
		_ = log.Handle(ctx, line) // there is nowhere to report it
	}
}
