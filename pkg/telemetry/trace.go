package telemetry

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.opentelemetry.io/contrib/propagators/autoprop"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracegrpc"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/sdk/resource"
	sdk "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
)

var (
	// tracer is nil while tracing is off, which makes every span free.
	tracer atomic.Pointer[trace.Tracer]
	// w3c is how services and stored marks name a trace, whatever clients use.
	w3c propagation.TraceContext
	// configured is what OTEL_PROPAGATORS asks for. It is set before tracer is.
	configured propagation.TextMapPropagator
)

// StartTracing exports traces over OTLP if the standard OTEL_* variables ask
// for it. The function that it returns flushes them.
func StartTracing(ctx context.Context, name, version string) (func(context.Context) error, error) {
	exporter, err := exporterFromEnv(ctx)
	if exporter == nil || err != nil {
		return func(context.Context) error { return nil }, err
	}
	identity, err := resource.New(ctx,
		resource.WithAttributes(attribute.String("service.name", name), attribute.String("service.version", version)),
		resource.WithFromEnv())
	if err != nil {
		return nil, fmt.Errorf("OTEL_RESOURCE_ATTRIBUTES: %w", err)
	}
	otel.SetErrorHandler(otel.ErrorHandlerFunc(func(err error) { slog.Warn("tracing has a problem", "error", err) }))
	configured = autoprop.NewTextMapPropagator()
	provider := sdk.NewTracerProvider(sdk.WithBatcher(exporter), sdk.WithResource(identity))
	tracer.Store(new(provider.Tracer("github.com/marina-freight/marina")))
	return provider.Shutdown, nil
}

func exporterFromEnv(ctx context.Context) (sdk.SpanExporter, error) {
	otlp := func(key string) string {
		return cmp.Or(os.Getenv("OTEL_EXPORTER_OTLP_TRACES_"+key), os.Getenv("OTEL_EXPORTER_OTLP_"+key))
	}
	switch kind := os.Getenv("OTEL_TRACES_EXPORTER"); {
	case strings.EqualFold(os.Getenv("OTEL_SDK_DISABLED"), "true"), kind == "none", kind == "" && otlp("ENDPOINT") == "":
		return nil, nil
	case kind != "" && kind != "otlp":
		return nil, fmt.Errorf("OTEL_TRACES_EXPORTER is %q; use otlp or none", kind)
	}
	switch protocol := otlp("PROTOCOL"); protocol {
	case "", "http/protobuf":
		return otlptracehttp.New(ctx)
	case "grpc":
		return otlptracegrpc.New(ctx)
	default:
		return nil, fmt.Errorf("OTEL_EXPORTER_OTLP_PROTOCOL is %q; use http/protobuf or grpc", protocol)
	}
}

// Span is a stretch of work in a trace, in a histogram, or in both.
type Span struct {
	span    trace.Span
	began   time.Time
	seconds *prometheus.HistogramVec
	labels  [3]string
}

func start(ctx context.Context, kind trace.SpanKind, name []string, links ...trace.Link) (context.Context, Span) {
	t := tracer.Load()
	if t == nil {
		return ctx, Span{}
	}
	s := scope.From(ctx)
	ctx, span := (*t).Start(ctx, strings.Join(name, " "), trace.WithSpanKind(kind), trace.WithLinks(links...),
		trace.WithAttributes(
			attribute.String("marina.component", s.Service),
			attribute.String("marina.tenant", s.Tenant),
			attribute.String("marina.request_id", s.Request)))
	return ctx, Span{span: span}
}

// Start begins a span of a service's own work, named by the words given.
func Start(ctx context.Context, name ...string) (context.Context, Span) {
	return start(ctx, trace.SpanKindInternal, name)
}

// StartLinked begins a span that refers to earlier traces, given as TraceParent returns them.
func StartLinked(ctx context.Context, name string, parents []string) (context.Context, Span) {
	var links []trace.Link
	for _, parent := range parents {
		earlier := w3c.Extract(context.WithoutCancel(ctx), propagation.MapCarrier{"traceparent": parent})
		if link := trace.LinkFromContext(earlier); link.SpanContext.IsRemote() {
			links = append(links, link)
		}
	}
	return start(ctx, trace.SpanKindInternal, []string{name}, links...)
}

// StartPeer begins a call to another service, and names the trace in its headers.
func StartPeer(ctx context.Context, peer, call string, header http.Header) (context.Context, Span) {
	ctx, s := startTimed(ctx, peerSeconds, "call", peer, call)
	if s.span != nil {
		configured.Inject(ctx, propagation.HeaderCarrier(header))
		w3c.Inject(ctx, propagation.HeaderCarrier(header))
	}
	return ctx, s
}

// StartStore begins a store operation.
func StartStore(ctx context.Context, collection, operation string) (context.Context, Span) {
	return startTimed(ctx, storeSeconds, "store", collection, operation)
}

func startTimed(ctx context.Context, seconds *prometheus.HistogramVec, kind, target, operation string) (context.Context, Span) {
	var s Span
	// Polling for work would otherwise begin a trace every second.
	if trace.SpanContextFromContext(ctx).IsValid() {
		ctx, s = start(ctx, trace.SpanKindClient, []string{kind, target, operation})
	}
	s.began, s.seconds, s.labels = time.Now(), seconds, [3]string{scope.From(ctx).Service, target, operation}
	return ctx, s
}

// Status notes the status of an HTTP answer.
func (s Span) Status(status int) {
	if s.span != nil {
		s.span.SetAttributes(attribute.Int("http.response.status_code", status))
	}
}

// End ends the span. A refusal is no failure: only an unknown outcome is.
func (s Span) End(ctx context.Context, err error) {
	failed := fault.Unknown(err)
	if s.seconds != nil {
		outcome := "ok"
		if failed {
			outcome = "error"
		}
		observe(ctx, s.seconds.WithLabelValues(s.labels[0], s.labels[1], s.labels[2], outcome), time.Since(s.began))
	}
	if s.span == nil {
		return
	}
	if failed {
		s.span.SetStatus(codes.Error, err.Error())
	} else if err != nil {
		s.span.SetAttributes(attribute.String("marina.refusal", string(fault.From(err).Code)))
	}
	s.span.End()
}

// TraceParent returns the current span in W3C form, or "" if there is none.
func TraceParent(ctx context.Context) string {
	if tracer.Load() == nil {
		return ""
	}
	carrier := propagation.MapCarrier{}
	w3c.Inject(ctx, carrier)
	return carrier.Get("traceparent")
}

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
	return startServer(ctx, route, method, template, Path(req))
}

// Path returns that of a request as a log or a trace may have it. Whatever follows /track is a secret,
// also in a link that has been mangled, or sent to the wrong host or service.
func Path(req *http.Request) string {
	if strings.Contains(strings.ToLower(req.URL.Path), "/track") {
		return "/track/{token}"
	}
	return req.URL.EscapedPath()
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
