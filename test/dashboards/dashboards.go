// Package dashboards is the source of the chart's Grafana dashboards.
package dashboards

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/prometheus"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"

	"github.com/marina-freight/marina/test/rig"
)

// panel is a graph of one query, with a line for each value of some labels. With no query it is the heading of a row.
type panel struct{ title, unit, by, query string }

// selector takes a metric's name without its prefix, and more matchers after it.
func selector(metric string, matchers ...string) string {
	return "marina_" + metric + "{" + strings.Join(append([]string{`namespace=~"$namespace"`}, matchers...), ", ") + "}"
}

func rate(by, series string) string {
	return fmt.Sprintf("sum by (%s) (rate(%s[$__rate_interval]))", by, series)
}

func perSecond(title, by, metric string, matchers ...string) panel {
	return panel{title, "ops", by, rate(by, selector(metric, matchers...))}
}

// share is zero, and not absent, for a line that has no failures.
func share(title, by, metric, failed string, matchers ...string) panel {
	all := rate(by, selector(metric, matchers...))
	failures := rate(by, selector(metric, append(matchers, failed)...))
	return panel{title, "percentunit", by, fmt.Sprintf("(%s or 0 * %s) / %[2]s", failures, all)}
}

func p99(title, by, metric string) panel {
	return panel{title, "s", by, "histogram_quantile(0.99, " + rate(by+", le", selector(metric+"_bucket")) + ")"}
}

func level(title, unit, aggregate, by, metric string, matchers ...string) panel {
	return panel{title, unit, by, fmt.Sprintf("%s by (%s) (%s)", aggregate, by, selector(metric, matchers...))}
}

const (
	tenant = `tenant=~"$tenant"`
	failed = `outcome="error"`
)

var boards = map[string][]panel{
	"overview": {
		perSecond("Requests", "component", "http_requests_total"),
		share("Server errors", "component", "http_requests_total", `status=~"5.."`),
		p99("Latency, 99th percentile", "route", "http_request_duration_seconds"),
		perSecond("Server errors by route", "route, status", "http_requests_total", `status=~"5.."`),
		level("Store answers", "bool_yes_no", "min", "component", "store_up"),
		perSecond("Documents that could not be read", "collection", "store_unreadable_total"),
		share("Failed store operations", "collection", "store_operation_duration_seconds_count", failed),
		p99("Store latency, 99th percentile", "collection, operation", "store_operation_duration_seconds"),
		share("Failed calls between services", "component, peer", "peer_call_duration_seconds_count", failed),
		p99("Call latency, 99th percentile", "peer, call", "peer_call_duration_seconds"),
		level("Oldest unfinished saga", "s", "max", "collection", "saga_oldest_age_seconds"),
		level("Processes by version", "short", "sum", "version", "build_info"),
		level("Upgrade waits to be finished", "bool_yes_no", "max", "namespace", "upgrade_pending"),
		level("Tenants file is in force", "bool_yes_no", "min", "namespace", "config_valid"),
		perSecond("Readings of the tenants file", "result", "config_reloads_total"),
		{title: "Events and webhooks"},
		level("Documents whose events are not yet in the log", "short", "max", "component", "outbox_documents"),
		level("Oldest event that is not yet in the log", "s", "max", "component", "outbox_oldest_age_seconds"),
		perSecond("Events added to the log", "tenant", "events_total"),
		perSecond("Webhook deliveries", "tenant, outcome", "webhook_deliveries_total"),
		level("Webhooks failing for", "s", "max", "tenant", "webhook_failing_seconds"),
	},
	"tenants": {
		perSecond("Requests", "tenant", "tenant_requests_total", tenant),
		share("Server errors", "tenant", "tenant_requests_total", `class="5xx"`, tenant),
		share("Client errors", "tenant", "tenant_requests_total", `class="4xx"`, tenant),
		perSecond("Throttled and shed requests", "tenant, reason", "requests_rejected_total", tenant),
		perSecond("Tokens not accepted", "tenant, reason", "token_failures_total", tenant),
		level("Identity provider answers", "bool_yes_no", "min", "tenant", "provider_up", tenant),
	},
	"operator": {
		level("Tenants by API", "short", "max", "state", "tenants"),
		level("Tenants in use, in the busiest process", "short", "max", "namespace", "tenants_remembered"),
		{"The ten busiest tenants", "ops", "tenant", "topk(10, " + rate("tenant", selector("tenant_requests_total")) + ")"},
		perSecond("Hosts that were not remembered", "outcome", "tenant_lookups_total"),
		level("Oldest unfinished erasure", "s", "max", "namespace", "tenant_erasure_age_seconds"),
	},
	"sagas": {
		level("Unfinished", "short", "max", "collection", "sagas_pending"),
		level("Oldest unfinished", "s", "max", "collection", "saga_oldest_age_seconds"),
		perSecond("Started", "saga", "sagas_total", `event="started"`),
		perSecond("Completed and refused", "saga, event", "sagas_total", `event=~"completed|refused"`),
		perSecond("Interrupted and recovered", "saga, event", "sagas_total", `event=~"interrupted|recovered"`),
		perSecond("Compensated", "saga", "sagas_total", `event="compensated"`),
	},
}

var source = common.DataSourceRef{Type: new("prometheus"), Uid: new("${datasource}")}

// Files returns each dashboard's JSON by its path in the repository.
func Files() map[string]string {
	files := map[string]string{}
	for name, panels := range boards {
		//nolint:staticcheck // The classic schema is the one that every Grafana's sidecar loads.
		board := dashboard.NewDashboardBuilder("Marina / "+name).Uid("marina-"+name).Tags([]string{"marina"}).
			Time("now-1h", "now").Refresh("30s").Tooltip(dashboard.DashboardCursorSyncCrosshair).
			Link(dashboard.NewDashboardLinkBuilder("Marina").Type(dashboard.DashboardLinkTypeDashboards).
				Tags([]string{"marina"}).KeepTime(true)).
			WithVariable(dashboard.NewDatasourceVariableBuilder("datasource").Type("prometheus")).
			WithVariable(variable("namespace", "marina_build_info"))
		if strings.Contains(fmt.Sprint(panels), tenant) {
			board.WithVariable(variable("tenant", "marina_provider_up"))
		}
		for i, p := range panels {
			if p.query == "" {
				board.WithRow(dashboard.NewRowBuilder(p.title).Id(uint32(i + 1)))
				continue
			}
			legend := "{{" + strings.ReplaceAll(p.by, ", ", "}} {{") + "}}"
			board.WithPanel(timeseries.NewPanelBuilder().Id(uint32(i + 1)).Title(p.title).Unit(p.unit).
				Min(0).Span(12).Height(8).Datasource(source).
				Legend(common.NewVizLegendOptionsBuilder().ShowLegend(true).
					DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom)).
				Tooltip(common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeMulti).
					Sort(common.SortOrderDescending)).
				WithTarget(prometheus.NewDataqueryBuilder().RefId("A").Expr(p.query).LegendFormat(legend).
					Exemplar(strings.Contains(p.query, "_bucket"))))
		}
		text := rig.Must(json.MarshalIndent(rig.Must(board.Build()), "", " "))
		files["charts/marina/files/dashboards/"+name+".json"] = string(text) + "\n"
	}
	return files
}

func variable(label, metric string) *dashboard.QueryVariableBuilder {
	return dashboard.NewQueryVariableBuilder(label).Datasource(source).Multi(true).IncludeAll(true).AllValue(".*").
		Refresh(dashboard.VariableRefreshOnTimeRangeChanged).
		Query(dashboard.StringOrMap{String: new("label_values(" + metric + ", " + label + ")")})
}
