{{- $v := .Values }}
{{- $fullname := include "marina.fullname" . }}
{{- $components := include "marina.components" . | fromYaml }}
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
    - secretName: {{ $v.ingress.tls.secretName | default (printf "%s-%s-tls" $fullname (replace "_" "-" .id)) }}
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
{{- /* One for each tenant, because a route takes at most 16 host names. */}}
{{- range $tenant := $v.tenants }}
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: {{ $fullname }}-{{ replace "_" "-" .id }}
  labels: {{- include "marina.labels" (list $) | nindent 4 }}
spec:
  parentRefs: {{- toYaml $v.httpRoute.parentRefs | nindent 4 }}
  {{- if not (has "*" .hosts) }}
  hostnames: {{ toJson .hosts }}
  {{- end }}
  rules:
    {{- range $name, $component := $components }}
    - backendRefs: [{name: {{ $fullname }}-{{ $name }}, port: 8080}]
      matches:
        {{- range $component.paths }}
        - path: {type: PathPrefix, value: {{ include "marina.path" (list $tenant .) }}}
        {{- end }}
    {{- end }}
{{- end }}
{{- end }}
