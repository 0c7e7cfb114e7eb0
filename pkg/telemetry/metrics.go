// Package telemetry holds the process's metrics, traces and logs.
package telemetry

import (
	"context"
	"net/http"
	"runtime"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"go.opentelemetry.io/otel/trace"

	"github.com/marina-freight/marina/pkg/scope"
)

// Every label value comes from the code or a tenant's id, never from a
// request. The service is labelled "component", because the Prometheus
// operator gives "service" to the Kubernetes Service.
var (
	registry = prometheus.NewRegistry()

	requests       = counter("http_requests_total", "Public requests by route template and status.", "route", "status")
	requestSeconds = histogram("http_request_duration_seconds", "Time to answer a public request.", "route")
	tenantRequests = counter("tenant_requests_total", "Public requests by tenant and class of status.", "tenant", "class")
	rejections     = counter("requests_rejected_total", "Requests throttled or shed.", "tenant", "reason")
	tokenFailures  = counter("token_failures_total", "Tokens that were not accepted.", "tenant", "reason")
	storeSeconds   = histogram("store_operation_duration_seconds", "Time of a store operation.",
		"collection", "operation", "outcome")
	storeUp        = gauge("store_up", "Whether the store answered the last ping.", "component")
	indexesMissing = gauge("store_indexes_missing", "Indexes that a collection lacks.", "collection")
	unreadable     = promauto.With(registry).NewCounterVec(prometheus.CounterOpts{
		Name: "marina_store_unreadable_total", Help: "Times that a stored document could not be read.",
	}, []string{"collection"})
	peerSeconds  = histogram("peer_call_duration_seconds", "Time of a call to another service.", "peer", "call", "outcome")
	sagas        = counter("sagas_total", "Sagas by what happened to them.", "saga", "event")
	doubts       = counter("manifest_doubts_total", "Doubts with which a manifest was stored, unanswered.", "about")
	sagasPending = gauge("sagas_pending", "Documents that hold an unfinished saga.", "component", "collection")
	sagaAge      = gauge("saga_oldest_age_seconds", "Age of the oldest unfinished saga.", "component", "collection")
	providerUp   = gauge("provider_up", "Whether the last fetch from a tenant's identity provider worked.", "tenant")
	reloads      = promauto.With(registry).NewCounterVec(prometheus.CounterOpts{
		Name: "marina_config_reloads_total", Help: "Changes of the tenants file.",
	}, []string{"result"})
	configValid    = gauge("config_valid", "Whether the tenants file, as it is now, is in force.")
	upgradePending = gauge("upgrade_pending", "Whether the store waits for marina upgrade --finish.")
	buildInfo      = gauge("build_info", "The running build.", "version", "go_version")
)

func counter(name, help string, labels ...string) *prometheus.CounterVec {
	opts := prometheus.CounterOpts{Namespace: "marina", Name: name, Help: help}
	return promauto.With(registry).NewCounterVec(opts, append([]string{"component"}, labels...))
}

func histogram(name, help string, labels ...string) *prometheus.HistogramVec {
	opts := prometheus.HistogramOpts{
		Namespace: "marina", Name: name, Help: help,
		Buckets: []float64{.001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5},
	}
	return promauto.With(registry).NewHistogramVec(opts, append([]string{"component"}, labels...))
}

func gauge(name, help string, labels ...string) *prometheus.GaugeVec {
	return promauto.With(registry).NewGaugeVec(prometheus.GaugeOpts{Namespace: "marina", Name: name, Help: help}, labels)
}

func init() {
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
}

// Metrics returns the handler that Prometheus scrapes.
func Metrics(version string) http.Handler {
	buildInfo.WithLabelValues(version, runtime.Version()).Set(1)
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{EnableOpenMetrics: true})
}

// Request records the answer to a public request.
func Request(ctx context.Context, route string, status int, took time.Duration) {
	s, code := scope.From(ctx), strconv.Itoa(status)
	requests.WithLabelValues(s.Service, route, code).Inc()
	observe(ctx, requestSeconds.WithLabelValues(s.Service, route), took)
	if s.Tenant != "" {
		tenantRequests.WithLabelValues(s.Service, s.Tenant, code[:1]+"xx").Inc()
	}
}

// Rejected records a request that was "throttled" or "shed".
func Rejected(ctx context.Context, reason string) {
	s := scope.From(ctx)
	rejections.WithLabelValues(s.Service, s.Tenant, reason).Inc()
}

// TokenFailure records why a token was not accepted.
func TokenFailure(ctx context.Context, reason string) {
	s := scope.From(ctx)
	tokenFailures.WithLabelValues(s.Service, s.Tenant, reason).Inc()
}

// Saga records one event in the life of a saga.
func Saga(ctx context.Context, name, event string) {
	sagas.WithLabelValues(scope.From(ctx).Service, name, event).Inc()
}

// ManifestDoubt records that loads were stored although there was a doubt about a parameter.
func ManifestDoubt(ctx context.Context, about string) {
	doubts.WithLabelValues(scope.From(ctx).Service, about).Inc()
}

// Pending records the unfinished sagas of a collection.
func Pending(ctx context.Context, collection string, count int, oldest time.Duration) {
	service := scope.From(ctx).Service
	sagasPending.WithLabelValues(service, collection).Set(float64(count))
	sagaAge.WithLabelValues(service, collection).Set(oldest.Seconds())
}

// StoreUp records whether a service's store answers.
func StoreUp(service string, up bool) { storeUp.WithLabelValues(service).Set(truth(up)) }

// MissingIndexes records how many indexes a collection lacks.
func MissingIndexes(collection string, n int) {
	indexesMissing.WithLabelValues(collection).Set(float64(n))
}

// UpgradePending records whether the store lacks the program's format.
func UpgradePending(pending bool) { upgradePending.WithLabelValues().Set(truth(pending)) }

// Unreadable counts documents that could not be read. Zero begins the series, so that the first is an increase.
func Unreadable(collection string, n int) { unreadable.WithLabelValues(collection).Add(float64(n)) }

// Provider records whether a tenant's identity provider answers.
func Provider(tenant string, up bool) { providerUp.WithLabelValues(tenant).Set(truth(up)) }

// ProviderGone forgets the provider of a tenant that has been removed.
func ProviderGone(tenant string) { providerUp.DeleteLabelValues(tenant) }

// Config records a reading of the tenants file.
func Config(valid bool) {
	configValid.WithLabelValues().Set(truth(valid))
	reloads.WithLabelValues("applied").Add(truth(valid))
	reloads.WithLabelValues("rejected").Add(truth(!valid))
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// observe attaches the trace as an exemplar, if it is being kept.
func observe(ctx context.Context, o prometheus.Observer, took time.Duration) {
	span := trace.SpanContextFromContext(ctx)
	if e, ok := o.(prometheus.ExemplarObserver); ok && span.IsSampled() {
		e.ObserveWithExemplar(took.Seconds(), prometheus.Labels{"trace_id": span.TraceID().String()})
		return
	}
	o.Observe(took.Seconds())
}

var (
	outboxDocuments = gauge("outbox_documents", "Documents with events that are not yet in the log.", "component")
	outboxAge       = gauge("outbox_oldest_age_seconds", "Age of the oldest event that is not yet in the log.", "component")
	eventsLogged    = counter("events_total", "Events that were added to the log.", "tenant")
	deliveries      = counter("webhook_deliveries_total", "Attempts to deliver an event.", "tenant", "outcome")
	webhookFailing  = gauge("webhook_failing_seconds", "The longest that a tenant's webhook has been failing.", "tenant")
)

// Outboxes records the backlog of a service's events.
func Outboxes(ctx context.Context, documents int, oldest time.Duration) {
	service := scope.From(ctx).Service
	outboxDocuments.WithLabelValues(service).Set(float64(documents))
	outboxAge.WithLabelValues(service).Set(oldest.Seconds())
}

// EventsLogged counts events that were added to the log.
func EventsLogged(ctx context.Context, n int) {
	s := scope.From(ctx)
	eventsLogged.WithLabelValues(s.Service, s.Tenant).Add(float64(n))
}

// Delivery counts an attempt to deliver an event.
func Delivery(ctx context.Context, delivered bool) {
	s, outcome := scope.From(ctx), "error"
	if delivered {
		outcome = "ok"
	}
	deliveries.WithLabelValues(s.Service, s.Tenant, outcome).Inc()
}

// WebhookFailing records for how long a tenant's webhooks have been failing. With zero it has no series.
func WebhookFailing(tenant string, longest time.Duration) {
	if longest == 0 {
		webhookFailing.DeleteLabelValues(tenant)
		return
	}
	webhookFailing.WithLabelValues(tenant).Set(longest.Seconds())
}
