{{- $v := .Values }}
{{- $fullname := include "marina.fullname" . }}
{{- $components := include "marina.components" . | fromYaml }}
{{- $names := include "marina.tenantNames" . | fromYaml }}
{{- if or $v.ingress.enabled $v.httpRoute.enabled }}{{ include "marina.checkHosts" . }}{{ end }}
{{- if $v.ingress.enabled }}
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
  {{- if $v.ingress.tls.enabled }}
  tls:
    {{- range $v.tenants }}
    - secretName: {{ $v.ingress.tls.secretName | default (printf "%s-%s-tls" $fullname (get $names .id)) }}
      hosts: {{ without .hosts "*" | toJson }}
    {{- end }}
  {{- end }}
  rules:
    {{- range $tenant := $v.tenants }}
    {{- range .hosts }}
    - host: {{ ternary "" . (eq . "*") | quote }}
      http:
        paths:
          {{- range $name, $component := $components }}
          {{- range $component.paths }}
          - path: {{ include "marina.path" (list $tenant .) }}
            pathType: Prefix
            backend:
              service: {name: {{ $fullname }}-{{ $name }}, port: {name: public}}
          {{- end }}
          {{- end }}
    {{- end }}
    {{- end }}
{{- end }}
{{- if $v.httpRoute.enabled }}
{{- if not $v.httpRoute.parentRefs }}{{ fail "Set httpRoute.parentRefs to your Gateway." }}{{ end }}
{{- range $tenant := $v.tenants }}
{{- $route := printf "%s-%s" $fullname (get $names .id) }}
{{- if hasSuffix "-" $route }}{{ $route = printf "%s%s" (regexReplaceAll "-+$" $route "") (include "marina.idSuffix" .id) }}{{ end }}
{{- /* A route takes at most 16 host names, and one with none takes any host. */}}
{{- range $i, $hosts := ternary (list (list)) (chunk 16 .hosts) (has "*" .hosts) }}
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: {{ $route }}{{ if $i }}.{{ add1 $i }}{{ end }}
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
        - path: {type: PathPrefix, value: {{ include "marina.path" (list $tenant .) }}}
        {{- end }}
    {{- end }}
{{- end }}
{{- end }}
{{- end }}
