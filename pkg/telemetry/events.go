package telemetry

import (
	"context"
	"time"

	"github.com/marina-freight/marina/pkg/scope"
)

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
