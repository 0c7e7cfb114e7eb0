{{/*
What the Ingress and the routes serve: each tenant of the file, the operator, and all tenants by API
as one. Each has its hosts, the path of its public_url, its route's name, and its certificate.
*/}}
{{- define "marina.sites" -}}
{{- $v := .Values }}{{ $fullname := include "marina.fullname" . }}{{ $sites := list }}
{{- $names := include "marina.tenantNames" . | fromYaml }}
{{- range $v.tenants }}
{{- include "marina.checkHosts" (list (printf "the tenant %s" .id) .hosts) }}
{{- $route := printf "%s-%s" $fullname (get $names .id) }}
{{- $tls := dict "secretName" (printf "%s-tls" $route) "hosts" (without .hosts "*") }}
{{- if hasSuffix "-" $route }}{{ $route = printf "%s%s" (regexReplaceAll "-+$" $route "") (include "marina.idSuffix" .id) }}{{ end }}
{{- $sites = append $sites (dict "hosts" .hosts "path" (include "marina.basePath" .) "route" $route "tls" $tls) }}
{{- end }}
{{- with $v.operator }}
{{- $hosts := include "marina.tenantHosts" $ | fromYamlArray }}
{{- include "marina.checkHosts" (list "the operator" (list .host)) }}
{{- include "marina.checkHosts" (list "the tenants by API" $hosts) }}
{{- $sites = append $sites (dict "hosts" (list .host) "path" (include "marina.basePath" .) "route" (printf "%s.operator" $fullname)) }}
{{- /* An authority refuses a name beside the wildcard that covers it. */}}
{{- $certified := without $hosts "*" }}
{{- if not (has (include "marina.wildcard" .host) $hosts) }}{{ $certified = append $certified .host }}{{ end }}
{{- $tls := dict "secretName" (printf "%s-tls" $fullname) "hosts" $certified }}
{{- $path := include "marina.basePath" ($v.tenant_template | default dict) }}
{{- $sites = append $sites (dict "hosts" $hosts "path" $path "route" $fullname "tls" $tls) }}
{{- end }}
{{- toJson $sites }}
{{- end }}

{{/* The hosts of the tenants by API, however many those are. */}}
{{- define "marina.tenantHosts" -}}
{{- $hosts := .Values.tenantHosts | default list }}
{{- range (.Values.tenant_template | default dict).hosts }}
{{- $wildcard := include "marina.wildcard" . }}
{{- if regexMatch "^\\*\\.[^{]+$" $wildcard }}
{{- $hosts = append $hosts $wildcard }}
{{- else if not (has "*" $hosts) }}
{{- fail (printf "No wildcard covers the host %s of tenant_template. Put {id} before its first dot, or add '*' to tenantHosts." .) }}
{{- end }}
{{- end }}
{{- if not $hosts }}
{{- fail "Nothing is routed to the tenants by API. Set tenant_template.hosts, as in ['{id}.example.com'], or tenantHosts." }}
{{- end }}
{{- uniq $hosts | toYaml }}
{{- end }}

{{- define "marina.wildcard" -}}
{{ regexReplaceAll "^[^.]*" . "*" }}
{{- end }}

{{- define "marina.basePath" -}}
{{- $path := regexReplaceAll "^https?://[^/]*" (.public_url | default "") "" }}
{{- if contains "{" $path }}{{ fail "The path of tenant_template.public_url must be the same for all tenants." }}{{ end }}
{{- $path }}
{{- end }}

{{/*
What stands for each tenant in the names of its objects, by id. A name cannot have _, so two
ids can come to one. The first of the list keeps that, and a later one gets a suffix.
*/}}
{{- define "marina.tenantNames" -}}
{{- $names := dict }}{{ $taken := dict }}
{{- range .Values.tenants }}
{{- $name := replace "_" "-" .id }}
{{- if hasKey $taken $name }}
{{- $name = printf "%s%s" (regexReplaceAll "-+$" $name "") (include "marina.idSuffix" .id) }}
{{- end }}
{{- $_ := set $taken $name true }}
{{- $_ := set $names .id $name }}
{{- end }}
{{- toYaml $names }}
{{- end }}

{{/* No id has a dot, so a name with this is no other tenant's. */}}
{{- define "marina.idSuffix" -}}
.{{ sha256sum . | trunc 8 }}
{{- end }}

{{/* An Ingress and a route take fewer hosts than the program does. It is given whose they are, and the hosts. */}}
{{- define "marina.checkHosts" -}}
{{- $whose := first . }}
{{- range without (last .) "*" }}
{{- if or (regexMatch "(^|\\.)-|-(\\.|$)|^[0-9]+(\\.[0-9]+){3}$" .) (gt (len .) 253) }}
{{- fail (printf "The host %s of %s must be a DNS name, and no IP address. To take any host, use '*'." . $whose) }}
{{- end }}
{{- end }}
{{- end }}

{{/* It is given what is too large. */}}
{{- define "marina.tooMany" -}}
{{- fail (printf "With so many in tenants, the %s is larger than a cluster accepts. Set operator and tenant_template, and add the tenants by API; see docs/tenants.md." .) }}
{{- end }}

{{- define "marina.ingressRules" -}}
{{- $fullname := include "marina.fullname" . }}
{{- $components := include "marina.components" . | fromYaml }}
{{- $sites := include "marina.sites" . | fromJsonArray }}
{{- $tls := .Values.ingress.tls }}
{{- if $tls.enabled }}
tls:
  {{- range $sites }}
  {{- with .tls }}
  - secretName: {{ $tls.secretName | default .secretName }}
    hosts: {{ toJson .hosts }}
  {{- end }}
  {{- end }}
{{- end }}
rules:
  {{- range $site := $sites }}
  {{- range .hosts }}
  - host: {{ ternary "" . (eq . "*") | quote }}
    http:
      paths:
        {{- range $name, $component := $components }}
        {{- range $component.paths }}
        - path: {{ printf "/%s%s" $site.path . | clean }}
          pathType: Prefix
          backend:
            service: {name: {{ $fullname }}-{{ $name }}, port: {name: public}}
        {{- end }}
        {{- end }}
  {{- end }}
  {{- end }}
{{- end }}
