package web

import (
	"context"
	"net/http"
	"slices"

	"github.com/rs/cors"

	"github.com/marina-freight/marina/pkg/tenant"
)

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
