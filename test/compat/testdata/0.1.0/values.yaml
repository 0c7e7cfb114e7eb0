# Every value of the first release's chart, away from its default where the others allow.
global: {team: docks}
image: {repository: example.com/marina, tag: "0.1.0", pullPolicy: Always, pullSecrets: [{name: pull}]}
tenants:
  - id: north_1
    hosts: [north.example.com, "*"]
    public_url: https://north.example.com/
    profile: fleet
    access: members
    oidc: {issuer: "https://login.example.com/", audiences: [north], client_id: "0123", client_secret_env: NORTH_SECRET}
    cors_origins: ["https://app.example.com", "*"]
    rate: {per_second: 200, burst: 400, per_client: 20}
    quotas: {boats: 1000, loads: 100000000}
  - id: south
    hosts: [south.example.com]
    oidc: {issuer: "https://login.example.com/", client_id: south, client_secret_file: /etc/marina-clients/south}
clientSecrets: clients
existingSecret: mine
mongodb:
  existingSecret: mongodb
  existingSecretKey: address
  trial: {enabled: false, image: "mongo:8.0", storage: 5Gi, storageClassName: fast, resources: {limits: {memory: 2Gi}}}
devProvider: {enabled: true}
defaults:
  replicas: 3
  resources: {requests: {cpu: 50m}, limits: {cpu: 1500m, memory: 1Gi}}
  autoscaling: {enabled: true, minReplicas: 1, maxReplicas: 4, targetCPUUtilization: 150}
  drainSeconds: 0
  env: [{name: MARINA_LOG_LEVEL, value: warn}]
  podAnnotations: {a: b}
  nodeSelector: {pool: web}
  tolerations: [{key: web, operator: Exists}]
services:
  boats: {replicas: 1, autoscaling: {enabled: false}}
  loads: {drainSeconds: 30}
  owners: {env: [{name: NORTH_SECRET, valueFrom: {secretKeyRef: {name: clients, key: north}}}]}
  playlists: {enabled: false}
trustedProxies: [10.0.0.0/8, 192.168.0.1]
ingress: {enabled: true, className: any, annotations: {a: b}, tls: {enabled: true, secretName: all}}
httpRoute: {enabled: true, parentRefs: [{name: gateway}], https: false}
networkPolicy:
  enabled: true
  publicFrom: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: ingress}}}]
  metricsFrom: []
  egress: [{ports: [{port: 8443}]}]
metrics:
  annotations: false
  serviceMonitor: {enabled: true, labels: {release: p}}
  prometheusRule: {enabled: true, labels: {release: p}}
  dashboards: {enabled: true, labels: {folder: docks}}
tracing: {endpoint: "http://collector.monitoring:4317", protocol: grpc}
test: {tokenSecret: token}
