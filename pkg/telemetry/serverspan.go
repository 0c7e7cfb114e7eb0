package telemetry

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"
)

var knownMethods = []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "CONNECT", "TRACE"}

// StartRequest begins the span of a client's request, within the trace that its
// headers name. The route is a method and a template, or any word if none matched.
func StartRequest(ctx context.Context, route string, req *http.Request) (context.Context, Span) {
	if tracer.Load() == nil {
		return ctx, Span{}
	}
	method := req.Method
	if !slices.Contains(knownMethods, method) {
		method = "_OTHER"
	}
	_, template, _ := strings.Cut(route, " ")
	ctx = configured.Extract(ctx, propagation.HeaderCarrier(req.Header))
	return startServer(ctx, route, method, template, req.URL.EscapedPath())
}

// StartServer begins the span of an internal call, such as "POST /internal/find", within the trace of its caller.
func StartServer(ctx context.Context, route string, header http.Header) (context.Context, Span) {
	if tracer.Load() == nil {
		return ctx, Span{}
	}
	method, path, _ := strings.Cut(route, " ")
	ctx = w3c.Extract(ctx, propagation.HeaderCarrier(header))
	return startServer(ctx, route, method, path, path)
}

// startServer names the attributes as OpenTelemetry's conventions for HTTP do.
func startServer(ctx context.Context, name, method, template, path string) (context.Context, Span) {
	ctx, s := start(ctx, trace.SpanKindServer, []string{name})
	s.span.SetAttributes(
		attribute.String("http.request.method", method),
		attribute.String("url.scheme", "http"),
		attribute.String("url.path", path[:min(len(path), 256)]))
	if template != "" {
		s.span.SetAttributes(attribute.String("http.route", template))
	}
	return ctx, s
}
