# For "promtool test rules". Each alert has a case that fires and one that stays quiet.
rule_files: [../../../charts/marina/files/alerts.yaml]
evaluation_interval: 1m
tests:
  - name: boats fails 10% for an hour, loads 1% all along, and owners only refuses
    interval: 1m
    input_series:
      - {series: 'marina_http_requests_total{component="boats",status="200"}', values: 0+900x120}
      - {series: 'marina_http_requests_total{component="boats",status="503"}', values: 0+100x60 6000x60}
      - {series: 'marina_http_requests_total{component="loads",status="200"}', values: 0+990x120}
      - {series: 'marina_http_requests_total{component="loads",status="503"}', values: 0+10x120}
      - {series: 'marina_http_requests_total{component="owners",status="404"}', values: 0+1000x120}
    alert_rule_test:
      - eval_time: 30m
        alertname: MarinaErrorBudgetBurningFast
        exp_alerts:
          - exp_labels: {component: boats, severity: critical}
            exp_annotations: {summary: "boats is spending 2% of its monthly error budget an hour."}
      - {eval_time: 70m, alertname: MarinaErrorBudgetBurningFast, exp_alerts: []}
      - {eval_time: 10m, alertname: MarinaErrorBudgetBurningSlowly, exp_alerts: []}
      - eval_time: 110m
        alertname: MarinaErrorBudgetBurningSlowly
        exp_alerts:
          - exp_labels: {component: loads, severity: warning}
            exp_annotations: {summary: "loads is spending 5% of its monthly error budget in six hours."}
  - name: 5% of the requests to boats are slow, and 0.5% of those to loads
    interval: 1m
    input_series:
      - {series: 'marina_http_request_duration_seconds_bucket{component="boats",le="1"}', values: 0+950x20}
      - {series: 'marina_http_request_duration_seconds_bucket{component="boats",le="5"}', values: 0+1000x20}
      - {series: 'marina_http_request_duration_seconds_bucket{component="boats",le="+Inf"}', values: 0+1000x20}
      - {series: 'marina_http_request_duration_seconds_bucket{component="loads",le="1"}', values: 0+995x20}
      - {series: 'marina_http_request_duration_seconds_bucket{component="loads",le="5"}', values: 0+1000x20}
      - {series: 'marina_http_request_duration_seconds_bucket{component="loads",le="+Inf"}', values: 0+1000x20}
    alert_rule_test:
      - {eval_time: 5m, alertname: MarinaSlowRequests, exp_alerts: []}
      - eval_time: 15m
        alertname: MarinaSlowRequests
        exp_alerts:
          - exp_labels: {component: boats, severity: warning}
            exp_annotations: {summary: "More than 1% of requests to boats take over a second."}
  - name: one saga grows old, while others come and go
    interval: 1m
    input_series:
      - {series: 'marina_saga_oldest_age_seconds{collection="boats"}', values: 0+60x10 0x5}
      - {series: 'marina_saga_oldest_age_seconds{collection="owners"}', values: 3x15}
    alert_rule_test:
      - eval_time: 6m
        alertname: MarinaSagaStuck
        exp_alerts:
          - exp_labels: {collection: boats, severity: critical}
            exp_annotations: {summary: "A saga in boats has been unfinished for over a minute."}
      - {eval_time: 12m, alertname: MarinaSagaStuck, exp_alerts: []}
  - name: each store operation of loads fails after five minutes, and a few of boats
    interval: 1m
    input_series:
      - {series: 'marina_store_operation_duration_seconds_count{component="loads",outcome="ok"}', values: 0+60x5 300x10}
      - {series: 'marina_store_operation_duration_seconds_count{component="loads",outcome="error"}', values: 0x5 60+60x10}
      - {series: 'marina_store_operation_duration_seconds_count{component="boats",outcome="ok"}', values: 0+60x15}
      - {series: 'marina_store_operation_duration_seconds_count{component="boats",outcome="error"}', values: 0+6x15}
    alert_rule_test:
      - {eval_time: 4m, alertname: MarinaStoreDown, exp_alerts: []}
      - eval_time: 12m
        alertname: MarinaStoreDown
        exp_alerts:
          - exp_labels: {component: loads, severity: critical}
            exp_annotations: {summary: "Most store operations of loads are failing."}
  - name: each peer call of loads fails after five minutes, and a few of boats
    interval: 1m
    input_series:
      - {series: 'marina_peer_call_duration_seconds_count{peer="loads",outcome="ok"}', values: 0+60x5 300x10}
      - {series: 'marina_peer_call_duration_seconds_count{peer="loads",outcome="error"}', values: 0x5 60+60x10}
      - {series: 'marina_peer_call_duration_seconds_count{peer="boats",outcome="ok"}', values: 0+60x15}
      - {series: 'marina_peer_call_duration_seconds_count{peer="boats",outcome="error"}', values: 0+6x15}
    alert_rule_test:
      - {eval_time: 4m, alertname: MarinaPeerDown, exp_alerts: []}
      - eval_time: 12m
        alertname: MarinaPeerDown
        exp_alerts:
          - exp_labels: {peer: loads, severity: critical}
            exp_annotations: {summary: "Most calls to loads are failing."}
  - name: one provider stays down, and one blinks
    interval: 1m
    input_series:
      - {series: 'marina_provider_up{tenant="north"}', values: 1 0x10}
      - {series: 'marina_provider_up{tenant="south"}', values: 1 1 1 1 1 1 1 0 0 1 1}
    alert_rule_test:
      - {eval_time: 3m, alertname: MarinaProviderDown, exp_alerts: []}
      - eval_time: 8m
        alertname: MarinaProviderDown
        exp_alerts:
          - exp_labels: {tenant: north, severity: warning}
            exp_annotations: {summary: "The keys of the identity provider of north cannot be fetched."}
  - name: a tenants file is rejected, and mended
    interval: 1m
    input_series:
      - {series: 'marina_config_valid', values: 1 0x5 1x5}
    alert_rule_test:
      - eval_time: 5m
        alertname: MarinaConfigRejected
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The tenants file was rejected. A pod that restarts now will not start."}
      - {eval_time: 9m, alertname: MarinaConfigRejected, exp_alerts: []}
  - name: loads loses its store for good, and boats for one election
    interval: 1m
    input_series:
      - {series: 'marina_store_up{component="loads"}', values: 1 1 0x8}
      - {series: 'marina_store_up{component="boats"}', values: 1 1 0 1x7}
    alert_rule_test:
      - {eval_time: 2m, alertname: MarinaStoreUnreachable, exp_alerts: []}
      - eval_time: 4m
        alertname: MarinaStoreUnreachable
        exp_alerts:
          - exp_labels: {component: loads, severity: critical}
            exp_annotations: {summary: "loads cannot reach its store, and answers 503."}
  - name: an index of boats stays missing, and one of loads is made again
    interval: 1m
    input_series:
      - {series: 'marina_store_indexes_missing{collection="boats"}', values: 0 1x9}
      - {series: 'marina_store_indexes_missing{collection="loads"}', values: 0 1 1 0x7}
    alert_rule_test:
      - {eval_time: 2m, alertname: MarinaIndexMissing, exp_alerts: []}
      - eval_time: 8m
        alertname: MarinaIndexMissing
        exp_alerts:
          - exp_labels: {collection: boats, severity: critical}
            exp_annotations: {summary: "An index of boats is missing, and has not been made again."}
  - name: a load cannot be read, once
    interval: 1m
    input_series:
      - {series: 'marina_store_unreadable_total{collection="loads"}', values: 0 0 1x90}
      - {series: 'marina_store_unreadable_total{collection="boats"}', values: 0x92}
    alert_rule_test:
      - eval_time: 5m
        alertname: MarinaUnreadableDocument
        exp_alerts:
          - exp_labels: {collection: loads, severity: warning}
            exp_annotations: {summary: "A document in loads cannot be read. marina check names it."}
      - {eval_time: 80m, alertname: MarinaUnreadableDocument, exp_alerts: []}
  - name: the events of loads are not collected, and those of boats are
    interval: 1m
    input_series:
      - {series: 'marina_outbox_oldest_age_seconds{component="loads"}', values: 0+60x9}
      - {series: 'marina_outbox_oldest_age_seconds{component="boats"}', values: 1x9}
    alert_rule_test:
      - {eval_time: 3m, alertname: MarinaEventsBacklog, exp_alerts: []}
      - eval_time: 5m
        alertname: MarinaEventsBacklog
        exp_alerts:
          - exp_labels: {component: loads, severity: warning}
            exp_annotations: {summary: "Events of loads have waited over a minute to enter the log."}
  - name: a receiver stays down
    interval: 1m
    input_series:
      - {series: 'marina_webhook_failing_seconds{tenant="north"}', values: 0+60x20}
    alert_rule_test:
      - {eval_time: 10m, alertname: MarinaWebhookFailing, exp_alerts: []}
      - eval_time: 17m
        alertname: MarinaWebhookFailing
        exp_alerts:
          - exp_labels: {tenant: north, severity: warning}
            exp_annotations: {summary: "A webhook of north has been failing for over 15 minutes."}
  - name: an upgrade is finished on its second day
    interval: 5m
    input_series:
      - {series: 'marina_upgrade_pending', values: 1x300 0x20}
    alert_rule_test:
      - {eval_time: 23h, alertname: MarinaUpgradePending, exp_alerts: []}
      - eval_time: 24h30m
        alertname: MarinaUpgradePending
        exp_alerts:
          - exp_labels: {severity: info}
            exp_annotations: {summary: "An upgrade has waited a day, with its new features off. Run marina upgrade --finish."}
      - {eval_time: 26h, alertname: MarinaUpgradePending, exp_alerts: []}
  - name: an erasure waits for a service that is down
    interval: 1m
    input_series:
      - {series: 'marina_tenant_erasure_age_seconds', values: 0+60x70 0x10}
    alert_rule_test:
      - {eval_time: 50m, alertname: MarinaErasureStuck, exp_alerts: []}
      - eval_time: 65m
        alertname: MarinaErasureStuck
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A tenant's erasure has lasted over an hour."}
      - {eval_time: 75m, alertname: MarinaErasureStuck, exp_alerts: []}
  - name: a tenant stops fitting the template, and later unknown hosts flood in
    interval: 1m
    input_series:
      - {series: 'marina_tenant_lookups_total{outcome="invalid"}', values: 0x10 3x60}
      - {series: 'marina_tenant_lookups_total{outcome="shed"}', values: 0x40 100+100x30}
      - {series: 'marina_tenant_lookups_total{outcome="unknown"}', values: 0+1000x70}
    alert_rule_test:
      - {eval_time: 8m, alertname: MarinaTenantNotServed, exp_alerts: []}
      - eval_time: 15m
        alertname: MarinaTenantNotServed
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A tenant by API no longer fits the template, and its requests fail. marina tenants list names it."}
      - {eval_time: 45m, alertname: MarinaLookupsShed, exp_alerts: []}
      - eval_time: 60m
        alertname: MarinaLookupsShed
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "So many unknown hosts are asked for that the first request of an idle tenant can fail."}
