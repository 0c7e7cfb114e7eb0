{{- $m := .Values.metrics }}
{{- $fullname := include "marina.fullname" . }}
{{- $labels := include "marina.labels" (list .) | fromYaml }}
{{- if $m.serviceMonitor.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ $fullname }}
  labels: {{- merge dict $m.serviceMonitor.labels $labels | toYaml | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "marina.selector" (list .) | nindent 6 }}
  endpoints:
    - port: admin
{{- end }}
{{- if $m.prometheusRule.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ $fullname }}
  labels: {{- merge dict $m.prometheusRule.labels $labels | toYaml | nindent 4 }}
spec: {{- .Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}
{{- if $m.dashboards.enabled }}
{{- range $path, $_ := .Files.Glob "files/dashboards/*.json" }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $fullname }}-dashboard-{{ base $path | trimSuffix ".json" }}
  labels: {{- merge dict $m.dashboards.labels $labels | toYaml | nindent 4 }}
data:
  marina-{{ base $path }}: {{ $.Files.Get $path | quote }}
{{- end }}
{{- end }}
