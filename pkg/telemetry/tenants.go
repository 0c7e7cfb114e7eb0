package telemetry

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

var (
	tenantsByState = gauge("tenants", "Tenants that were added by API.", "state")
	erasureAge     = gauge("tenant_erasure_age_seconds", "Age of the oldest erasure that is not finished.")
	tenantsInUse   = gauge("tenants_remembered", "Tenants by API that a process has served lately.")
	tenantLookups  = promauto.With(registry).NewCounterVec(prometheus.CounterOpts{
		Name: "marina_tenant_lookups_total", Help: "Hosts and ids that were not remembered.",
	}, []string{"outcome"})
)

// Tenants records how many were added by API.
func Tenants(served, suspended, erasing int, oldestErasure time.Duration) {
	tenantsByState.WithLabelValues("served").Set(float64(served))
	tenantsByState.WithLabelValues("suspended").Set(float64(suspended))
	tenantsByState.WithLabelValues("erasing").Set(float64(erasing))
	erasureAge.WithLabelValues().Set(oldestErasure.Seconds())
}

// TenantsRemembered records how many of those the process has in memory.
func TenantsRemembered(n int) { tenantsInUse.WithLabelValues().Set(float64(n)) }

// TenantLookup counts one that was "found", "unknown", "invalid", "shed" or an "error".
func TenantLookup(outcome string) { tenantLookups.WithLabelValues(outcome).Inc() }

// TenantLookups begins the series that an alert needs, so that the first is an increase.
func TenantLookups() {
	for _, outcome := range []string{"invalid", "shed"} {
		tenantLookups.WithLabelValues(outcome)
	}
}

// TenantIdle removes a tenant's series from some services.
func TenantIdle(tenant string, services ...string) {
	// Every tenant has some of these, so they are named and not searched for.
	for _, service := range services {
		for _, class := range []string{"2xx", "3xx", "4xx", "5xx"} {
			tenantRequests.DeleteLabelValues(service, tenant, class)
		}
		eventsLogged.DeleteLabelValues(service, tenant)
	}
	for _, rare := range []*prometheus.CounterVec{rejections, tokenFailures, deliveries} {
		rare.DeletePartialMatch(prometheus.Labels{"tenant": tenant})
	}
}
