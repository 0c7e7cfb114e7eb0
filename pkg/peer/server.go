package peer

import (
	"context"
	"crypto/subtle"
	"log/slog"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/telemetry"
)

const maxMessage = 16 << 20

// Route is a call together with the function that answers it.
type Route struct {
	path   string
	handle gin.HandlerFunc
}

// NewHandler returns the handler of a service's internal port. It accepts any
// of the credentials, so that they can be rotated.
func NewHandler(credentials []string, routes []Route) http.Handler {
	engine := gin.New()
	engine.RedirectTrailingSlash = false
	engine.Use(func(c *gin.Context) {
		given := []byte(c.GetHeader("Authorization"))
		if !slices.ContainsFunc(credentials, func(credential string) bool {
			return subtle.ConstantTimeCompare(given, []byte("Bearer "+credential)) == 1
		}) {
			c.AbortWithStatus(http.StatusUnauthorized)
		}
	})
	for _, route := range routes {
		engine.POST(route.path, route.handle)
	}
	return engine
}

// Serve returns the route that answers the call with handle.
func (c Call[In, Out]) Serve(handle func(context.Context, In) (Out, error)) Route {
	return Route{c.path(), func(g *gin.Context) {
		var in In
		s := scope.Scope{Service: c.Service, Tenant: g.GetHeader(tenantHeader), Request: g.GetHeader(requestHeader)}
		s.Actor, _ = url.QueryUnescape(g.GetHeader(actorHeader))                  // the client has escaped it
		s.Generation, _ = strconv.ParseInt(g.GetHeader(generationHeader), 10, 64) // zero if there is none
		millis, err := strconv.Atoi(g.GetHeader(timeoutHeader))
		message := http.MaxBytesReader(g.Writer, g.Request.Body, maxMessage)
		if err != nil || s.Tenant == "" || json.UnmarshalRead(message, &in) != nil {
			g.Status(http.StatusBadRequest)
			return
		}
		// Other calls may share this one's write, so only its deadline ends it.
		ctx := scope.With(context.WithoutCancel(g.Request.Context()), s)
		ctx, cancel := context.WithTimeout(ctx, time.Duration(millis)*time.Millisecond)
		defer cancel()
		ctx, span := telemetry.StartServer(ctx, "POST "+c.path(), g.Request.Header)
		out, err := handle(ctx, in)
		switch {
		case err == nil:
			reply(g, http.StatusOK, out)
		case fault.Unknown(err):
			slog.WarnContext(ctx, "internal call failed", "call", c.Name, "error", err)
			g.Status(http.StatusServiceUnavailable)
		default:
			reply(g, statusRefused, fault.From(err))
		}
		span.Status(g.Writer.Status())
		span.End(ctx, err)
	}}
}

func reply[T any](g *gin.Context, status int, value T) {
	body, err := json.Marshal(value)
	if err != nil {
		status = http.StatusInternalServerError
	}
	g.Data(status, "application/json", body)
}
