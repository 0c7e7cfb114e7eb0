# docs/observability.md says what to do about each alert.
groups:
  - name: marina
    rules:
      # The objective is that 99.9% of requests get no 5xx, over 30 days.
      - alert: MarinaErrorBudgetBurningFast
        expr: |
          sum by (namespace, component) (rate(marina_http_requests_total{status=~"5.."}[1h]))
            / sum by (namespace, component) (rate(marina_http_requests_total[1h])) > 14.4 * 0.001
          and
          sum by (namespace, component) (rate(marina_http_requests_total{status=~"5.."}[5m]))
            / sum by (namespace, component) (rate(marina_http_requests_total[5m])) > 14.4 * 0.001
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.component }} is spending 2% of its monthly error budget an hour."
      - alert: MarinaErrorBudgetBurningSlowly
        expr: |
          sum by (namespace, component) (rate(marina_http_requests_total{status=~"5.."}[6h]))
            / sum by (namespace, component) (rate(marina_http_requests_total[6h])) > 6 * 0.001
          and
          sum by (namespace, component) (rate(marina_http_requests_total{status=~"5.."}[30m]))
            / sum by (namespace, component) (rate(marina_http_requests_total[30m])) > 6 * 0.001
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.component }} is spending 5% of its monthly error budget in six hours."
      - alert: MarinaSlowRequests
        expr: histogram_quantile(0.99, sum by (namespace, component, le) (rate(marina_http_request_duration_seconds_bucket[5m]))) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "More than 1% of requests to {{ $labels.component }} take over a second."
      - alert: MarinaSagaStuck
        expr: max by (namespace, collection) (marina_saga_oldest_age_seconds) > 60
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "A saga in {{ $labels.collection }} has been unfinished for over a minute."
      - alert: MarinaStoreDown
        expr: |
          sum by (namespace, component) (rate(marina_store_operation_duration_seconds_count{outcome="error"}[2m]))
            / sum by (namespace, component) (rate(marina_store_operation_duration_seconds_count[2m])) > 0.5
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Most store operations of {{ $labels.component }} are failing."
      - alert: MarinaStoreUnreachable
        expr: min by (namespace, component) (marina_store_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.component }} cannot reach its store, and answers 503."
      - alert: MarinaIndexMissing
        expr: max by (namespace, collection) (marina_store_indexes_missing) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "An index of {{ $labels.collection }} is missing, and has not been made again."
      - alert: MarinaUnreadableDocument
        expr: sum by (namespace, collection) (increase(marina_store_unreadable_total[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: "A document in {{ $labels.collection }} cannot be read. marina check names it."
      - alert: MarinaPeerDown
        expr: |
          sum by (namespace, peer) (rate(marina_peer_call_duration_seconds_count{outcome="error"}[2m]))
            / sum by (namespace, peer) (rate(marina_peer_call_duration_seconds_count[2m])) > 0.5
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Most calls to {{ $labels.peer }} are failing."
      - alert: MarinaProviderDown
        expr: min by (namespace, tenant) (marina_provider_up) == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The keys of the identity provider of {{ $labels.tenant }} cannot be fetched."
      - alert: MarinaConfigRejected
        expr: min by (namespace) (marina_config_valid) == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The tenants file was rejected. A pod that restarts now will not start."
      - alert: MarinaUpgradePending
        expr: max by (namespace) (marina_upgrade_pending) == 1
        for: 24h
        labels: {severity: info}
        annotations:
          summary: "An upgrade has waited a day, with its new features off. Run marina upgrade --finish."
      - alert: MarinaEventsBacklog
        expr: max by (namespace, component) (marina_outbox_oldest_age_seconds) > 60
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "Events of {{ $labels.component }} have waited over a minute to enter the log."
      - alert: MarinaWebhookFailing
        expr: max by (namespace, tenant) (marina_webhook_failing_seconds) > 900
        labels: {severity: warning}
        annotations:
          summary: "A webhook of {{ $labels.tenant }} has been failing for over 15 minutes."
      - alert: MarinaErasureStuck
        expr: max by (namespace) (marina_tenant_erasure_age_seconds) > 3600
        labels: {severity: warning}
        annotations:
          summary: "A tenant's erasure has lasted over an hour."
      - alert: MarinaTenantNotServed
        expr: sum by (namespace) (increase(marina_tenant_lookups_total{outcome="invalid"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "A tenant by API no longer fits the template, and its requests fail. marina tenants list names it."
      - alert: MarinaLookupsShed
        expr: sum by (namespace) (rate(marina_tenant_lookups_total{outcome="shed"}[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "So many unknown hosts are asked for that the first request of an idle tenant can fail."
