{{- $v := .Values }}
{{- if $v.networkPolicy.enabled }}
{{- $fullname := include "marina.fullname" . }}
{{- $components := include "marina.components" . | fromYaml }}
{{- $pods := dict }}
{{- range concat (keys $components) (list "mongodb" "test") }}
{{- $_ := set $pods . (dict "podSelector" (dict "matchLabels" (include "marina.selector" (list $ .) | fromYaml))) }}
{{- end }}
{{- /* The collector, and providers that are reached from inside, have their ports opened. */}}
{{- $urls := list $v.tracing.endpoint }}
{{- range concat ($v.tenants | default list) (compact (list $v.operator $v.tenant_template)) }}
{{- $urls = append $urls (regexReplaceAll "[{}]" (dig "oidc" "discovery_url" "" .) "") }}
{{- end }}
{{- $ports := list }}
{{- range compact $urls }}
{{- $ports = append $ports (regexFind ":[0-9]+$" (urlParse .).host | trimPrefix ":" | default (ternary "443" "80" (hasPrefix "https" .))) }}
{{- end }}
# Nothing is allowed but DNS, and what the policies below add.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $fullname }}
  labels: {{- include "marina.labels" (list .) | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "marina.selector" (list .) | nindent 6 }}
  policyTypes: [Ingress, Egress]
  egress:
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
{{- range $name, $component := $components }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $fullname }}-{{ $name }}
  labels: {{- include "marina.labels" (list $ $name) | nindent 4 }}
spec:
  {{- get $pods $name | toYaml | nindent 2 }}
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{port: 8080}]
      {{- with $v.networkPolicy.publicFrom }}
      from: {{ append . (dict "podSelector" (dict "matchLabels" (include "marina.selector" (list $) | fromYaml))) | toJson }}
      {{- end }}
    {{- range $caller, $other := $components }}
    {{- if has $name $other.calls }}
    - ports: [{port: 8081}]
      from: [{{ get $pods $caller | toJson }}]
    {{- end }}
    {{- end }}
    {{- with $v.networkPolicy.metricsFrom }}
    - ports: [{port: 9090}]
      from: {{ toJson . }}
    {{- end }}
  {{- if $component.calls }}
  egress:
    {{- range $component.calls }}
    - ports: [{port: 8081}]
      to: [{{ get $pods . | toJson }}]
    {{- end }}
    {{- if $v.devProvider.enabled }}
    - ports: [{port: 8080}]
      to: [{{ get $pods "dev-provider" | toJson }}]
    {{- end }}
    {{- if $v.mongodb.trial.enabled }}
    - ports: [{port: 27017}]
      to: [{{ toJson $pods.mongodb }}]
    {{- end }}
    {{- range $port := $ports | uniq }}
    - ports: [{port: {{ $port }}}]
    {{- end }}
    {{- if eq $name "events" }}
    {{- range $v.webhookAllow }}
    - to: [{ipBlock: {cidr: {{ quote . }}}}]
    {{- end }}
    {{- end }}
    {{- with $v.networkPolicy.egress }}{{ toYaml . | nindent 4 }}{{ end }}
  {{- end }}
{{- end }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $fullname }}-test
  labels: {{- include "marina.labels" (list . "test") | nindent 4 }}
spec:
  {{- toYaml $pods.test | nindent 2 }}
  policyTypes: [Egress]
  egress:
    - ports: [{port: 8080}]
      to:
        - podSelector:
            matchLabels: {{- include "marina.selector" (list .) | nindent 14 }}
{{- if $v.mongodb.trial.enabled }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $fullname }}-mongodb
  labels: {{- include "marina.labels" (list . "mongodb") | nindent 4 }}
spec:
  {{- toYaml $pods.mongodb | nindent 2 }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: 27017}]
      from:
        {{- range $name, $_ := omit $components "dev-provider" }}
        - {{ get $pods $name | toJson }}
        {{- end }}
{{- end }}
{{- end }}
