{{- define "marina.fullname" -}}
{{- ternary .Release.Name (printf "%s-marina" .Release.Name) (contains "marina" .Release.Name) | trunc 40 | trimSuffix "-" -}}
{{- end }}

{{- define "marina.secret" -}}
{{- .Values.existingSecret | default (include "marina.fullname" .) -}}
{{- end }}

{{- define "marina.image" -}}
{{- printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote -}}
{{- end }}

{{/* These two take a list: the root context, and a component if there is one. */}}
{{- define "marina.selector" -}}
app.kubernetes.io/name: marina
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
{{- range rest . }}
app.kubernetes.io/component: {{ . }}
{{- end }}
{{- end }}

{{- define "marina.labels" -}}
{{ include "marina.selector" . }}
app.kubernetes.io/version: {{ (first .).Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ (first .).Release.Service }}
{{- end }}

{{/*
The route table: each component that is deployed, its paths, and whose internal
port it calls. A test holds it to the table in internal/app/routes.go.
*/}}
{{- define "marina.components" -}}
{{- $playlists := .Values.services.playlists.enabled -}}
{{- $events := dig "events" "enabled" true .Values.services -}}
boats: {paths: [/boats], calls: [loads, owners{{ if $events }}, events{{ end }}]}
loads: {paths: [/loads, /manifests, /plans, /track], calls: [boats, owners{{ if $events }}, events{{ end }}]}
owners: {paths: [/], calls: [boats{{ if $playlists }}, playlists{{ end }}]}
{{- if $playlists }}
playlists: {paths: [/playlists, /songs], calls: [owners]}
{{- end }}
{{- if $events }}
events: {paths: [/events, /webhooks], calls: [boats, loads]}
{{- end }}
{{- if .Values.operator }}
tenants: {paths: [/tenants], calls: [boats, loads, owners{{ if $playlists }}, playlists{{ end }}{{ if $events }}, events{{ end }}]}
{{- end }}
{{- if .Values.devProvider.enabled }}
dev-provider: {paths: [/dev], calls: []}
{{- end }}
{{- end }}

{{/* NAME=URL for each component, given a list of the root context and a port. */}}
{{- define "marina.addresses" -}}
{{- $root := first . }}{{ $port := last . }}{{ $all := list }}
{{- range $name, $_ := include "marina.components" $root | fromYaml }}
{{- if or (ne $name "dev-provider") (eq $port 8080) }}
{{- $all = append $all (printf "%s=http://%s-%s:%d" $name (include "marina.fullname" $root) $name $port) }}
{{- end }}
{{- end }}
{{- join "," $all | quote }}
{{- end }}

{{- define "marina.scheme" -}}
{{- $v := .Values -}}
{{- ternary "https" "http" (or (and $v.ingress.enabled $v.ingress.tls.enabled) (and $v.httpRoute.enabled $v.httpRoute.https)) -}}
{{- end }}

{{/* What Pod Security "restricted" asks of a pod, given its user id. */}}
{{- define "marina.podSecurity" -}}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  runAsUser: {{ . }}
  runAsGroup: {{ . }}
  fsGroup: {{ . }}
  seccompProfile: {type: RuntimeDefault}
{{- end }}

{{- define "marina.containerSecurity" -}}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end }}

{{- define "marina.serviceEnv" -}}
{{- $v := .Values }}{{ $fullname := include "marina.fullname" . -}}
- {name: MARINA_PEERS, value: {{ include "marina.addresses" (list . 8081) }}}
- {name: MARINA_STORE_WAIT, value: 5m}
- name: MARINA_INTERNAL_SECRET
  valueFrom:
    secretKeyRef: {name: {{ include "marina.secret" . }}, key: internal-secret}
{{- if $v.mongodb.trial.enabled }}
- name: MONGODB_PASSWORD
  valueFrom:
    secretKeyRef: {name: {{ include "marina.secret" . }}, key: mongodb-password}
- name: MARINA_MONGODB
  value: mongodb://root:$(MONGODB_PASSWORD)@{{ $fullname }}-mongodb:27017/marina?authSource=admin&directConnection=true
{{- else }}
- name: MARINA_MONGODB
  valueFrom:
    secretKeyRef: {name: {{ $v.mongodb.existingSecret }}, key: {{ $v.mongodb.existingSecretKey }}}
{{- end }}
{{- if $v.devProvider.enabled }}
- {name: MARINA_DEV_PROVIDER, value: "http://{{ $fullname }}-dev-provider:8080"}
{{- end }}
{{- with $v.tracing.endpoint }}
- {name: OTEL_EXPORTER_OTLP_ENDPOINT, value: {{ quote . }}}
- {name: OTEL_EXPORTER_OTLP_PROTOCOL, value: {{ $v.tracing.protocol }}}
{{- end }}
{{- end }}
