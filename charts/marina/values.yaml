image:
  repository: marina
  # The chart's appVersion if empty.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# The tenants file; see docs/configuration.md. A change needs no restart.
tenants: []

# For tenants by API; see docs/tenants.md. These are the file's keys too, and tenants may then be empty.
operator: {}
tenant_template: {}
# The template's hosts are routed as wildcards. These are routed to such tenants as well: names,
# wildcards such as *.example.org, or * for any host.
tenantHosts: []

# A Secret of sign-in client secrets. The owners service finds each key at
# /etc/marina-clients/KEY, for a tenant's oidc.client_secret_file.
clientSecrets: ""

# Certificates of private authorities, in PEM, for MongoDB, an identity provider or a
# collector. Each key of the ConfigMap or Secret is trusted beside the public ones.
trustedCAs:
  configMap: ""
  secret: ""

# A Secret to use instead of the generated one. It needs the key internal-secret,
# and also signing-secret for devProvider and mongodb-password for mongodb.trial.
existingSecret: ""

mongodb:
  # A Secret with the URI of your MongoDB replica set or sharded cluster.
  existingSecret: ""
  existingSecretKey: uri
  # A replica set of one member, for trying Marina out.
  trial:
    enabled: false
    image: mongo:7.0.43
    storage: 2Gi
    storageClassName: ""
    resources:
      requests: {cpu: 100m, memory: 512Mi}
      limits: {cpu: "2", memory: 1Gi}

# Signs in ANYONE, for the tenants that have no oidc.
devProvider:
  enabled: false

# Settings of every service. Any of them can be given again under services.NAME.
defaults:
  replicas: 2
  resources:
    requests: {cpu: 100m, memory: 64Mi}
    limits: {cpu: "1", memory: 256Mi}
  autoscaling:
    enabled: false
    minReplicas: 2
    maxReplicas: 10
    targetCPUUtilization: 70
  # How long a pod keeps serving after SIGTERM, while the ingress catches up.
  drainSeconds: 8
  # More variables, such as MARINA_LOG_LEVEL or OTEL_TRACES_SAMPLER.
  env: []
  podAnnotations: {}
  # Such as cloud.google.com/neg, or a load balancer's health check, whose path is /healthz.
  serviceAnnotations: {}
  nodeSelector: {}
  tolerations: []

services:
  boats: {}
  loads: {}
  owners: {}
  playlists:
    enabled: true
  # History, the feed and webhooks. Without it, no event is recorded.
  events:
    enabled: true
  # It runs only with an operator.
  tenants: {}

# Ranges that webhooks may reach besides the public addresses, such as 10.1.0.0/16.
webhookAllow: []

# Ranges of the ingress controller's addresses, whose X-Forwarded-* headers are believed.
trustedProxies: []

ingress:
  enabled: true
  className: ""
  annotations: {}
  tls:
    enabled: true
    # One certificate for all hosts. If empty, each tenant's is in FULLNAME-TENANT-tls,
    # and that of the operator and the tenants by API in FULLNAME-tls.
    secretName: ""

httpRoute:
  enabled: false
  parentRefs: []
  # Whether the Gateway serves HTTPS, which decides the scheme of links.
  https: true
  # A large import or export takes minutes, and a Gateway's own limit can be 15 s. "" leaves it to the Gateway.
  timeouts: {request: 15m}

networkPolicy:
  enabled: true
  # Who may reach the public ports. If empty, anyone.
  publicFrom: []
  # Who may scrape the metrics.
  metricsFrom:
    - namespaceSelector:
        matchLabels: {kubernetes.io/metadata.name: monitoring}
  # The way out to identity providers, webhooks and your MongoDB. Atlas uses all three of its ports.
  egress:
    - ports: [{port: 443}, {port: 27015}, {port: 27016}, {port: 27017}]

metrics:
  # prometheus.io/* annotations, for a Prometheus with no operator.
  annotations: true
  # kube-prometheus-stack ignores these two unless their labels have release: ITS-RELEASE-NAME.
  serviceMonitor:
    enabled: false
    labels: {}
  prometheusRule:
    enabled: false
    labels: {}
  # ConfigMaps for Grafana's dashboard sidecar.
  dashboards:
    enabled: false
    labels: {grafana_dashboard: "1"}

tracing:
  # An OTLP collector, such as http://collector.monitoring:4318. If empty, tracing is off.
  endpoint: ""
  protocol: http/protobuf

test:
  # A Secret whose key "token" is valid for the first tenant, or with none for the operator.
  # "helm test" needs it only if the development provider cannot give one.
  tokenSecret: ""
