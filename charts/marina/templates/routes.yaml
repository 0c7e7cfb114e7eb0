{{- $v := .Values }}
{{- $fullname := include "marina.fullname" . }}
{{- $components := include "marina.components" . | fromYaml }}
{{- if $v.ingress.enabled }}
{{- $rules := include "marina.ingressRules" . | trim }}
{{- /* The API server takes 3 MiB of JSON, and etcd half of that in the denser form that it stores. */}}
{{- if gt ($rules | fromYaml | toJson | len) 2850000 }}{{ include "marina.tooMany" "Ingress" }}{{ end }}
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: {{ $fullname }}
  labels: {{- include "marina.labels" (list .) | nindent 4 }}
  {{- with $v.ingress.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  {{- with $v.ingress.className }}
  ingressClassName: {{ . }}
  {{- end }}
  {{- $rules | nindent 2 }}
{{- end }}
{{- if $v.httpRoute.enabled }}
{{- if not $v.httpRoute.parentRefs }}{{ fail "Set httpRoute.parentRefs to your Gateway." }}{{ end }}
{{- range $site := include "marina.sites" . | fromJsonArray }}
{{- /* A route takes at most 16 host names, and one with none takes any host. */}}
{{- range $i, $hosts := ternary (list (list)) (chunk 16 .hosts) (has "*" .hosts) }}
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: {{ $site.route }}{{ if $i }}.{{ add1 $i }}{{ end }}
  labels: {{- include "marina.labels" (list $) | nindent 4 }}
spec:
  parentRefs: {{- toYaml $v.httpRoute.parentRefs | nindent 4 }}
  {{- with $hosts }}
  hostnames: {{ toJson . }}
  {{- end }}
  rules:
    {{- range $name, $component := $components }}
    - backendRefs: [{name: {{ $fullname }}-{{ $name }}, port: 8080}]
      {{- with dig "timeouts" "request" "" $v.httpRoute }}
      timeouts: {request: {{ quote . }}}
      {{- end }}
      matches:
        {{- range $component.paths }}
        - path: {type: PathPrefix, value: {{ printf "/%s%s" $site.path . | clean }}}
        {{- end }}
    {{- end }}
{{- end }}
{{- end }}
{{- end }}
