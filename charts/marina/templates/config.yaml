{{- $v := .Values }}
{{- if not (or $v.tenants $v.operator) }}
{{- fail "Set tenants, each with an id, hosts and oidc.issuer, or set operator to add them by API. For a trial with no identity provider, install with -f values-trial.yaml, which sets devProvider.enabled=true." }}
{{- end }}
{{- $tenants := list }}
{{- $seen := dict }}
{{- range $v.tenants }}
{{- if not (or .oidc $v.devProvider.enabled) }}
{{- fail (printf "The tenant %s has no identity provider. Set its oidc.issuer, or for a trial set devProvider.enabled=true, which signs in anyone." .id) }}
{{- end }}
{{- if and .oidc (eq (.access | default "") "staff") (not .roles) }}
{{- fail (printf "The tenant %s admits only staff. Set its roles, which say who they are." .id) }}
{{- end }}
{{- range append .hosts (printf "the id %s" .id) }}
{{- if hasKey $seen . }}{{ fail (printf "%s is given twice in tenants." .) }}{{ end }}
{{- $_ := set $seen . true }}
{{- end }}
{{- /* TLS ends before the services, so they are told the scheme of their links. */}}
{{- $tenant := deepCopy . }}
{{- if and (eq (include "marina.scheme" $) "https") (not .public_url) }}
{{- if not (has "*" .hosts) }}
{{- $_ := set $tenant "public_url" (printf "https://%s" (first .hosts)) }}
{{- else if not $v.trustedProxies }}
{{- fail (printf "The tenant %s takes any host behind TLS. Set its public_url, or trustedProxies, so that its links use https." .id) }}
{{- end }}
{{- end }}
{{- $tenants = append $tenants $tenant }}
{{- end }}
{{- $file := dict "tenants" $tenants }}
{{- if $v.operator }}
{{- if not $v.operator.host }}{{ fail "Set operator.host, on which tenants are added." }}{{ end }}
{{- if hasKey $seen $v.operator.host }}{{ fail (printf "%s is the operator's host, and is also given in tenants." $v.operator.host) }}{{ end }}
{{- if not (or $v.operator.oidc $v.devProvider.enabled) }}
{{- fail "The operator has no identity provider. Set operator.oidc.issuer, or for a trial set devProvider.enabled=true, which signs in anyone." }}
{{- end }}
{{- if and $v.operator.oidc (not $v.operator.roles) }}{{ fail "Set operator.roles, which say who may see and change the tenants." }}{{ end }}
{{- $operator := deepCopy $v.operator }}
{{- $template := deepCopy ($v.tenant_template | default dict) }}
{{- if eq (include "marina.scheme" .) "https" }}
{{- $_ := merge $operator (dict "public_url" (printf "https://%s" $operator.host)) }}
{{- $_ := merge $template (dict "public_url" "https://{host}") }}
{{- end }}
{{- $file = dict "tenants" $tenants "operator" $operator "tenant_template" $template }}
{{- else if or $v.tenant_template $v.tenantHosts }}
{{- fail "tenant_template and tenantHosts are for tenants by API. Set operator too." }}
{{- end }}
{{- if gt (toYaml $file | len) 1048000 }}{{ include "marina.tooMany" "ConfigMap" }}{{ end }}
{{- if eq (empty $v.mongodb.existingSecret) (not $v.mongodb.trial.enabled) }}
{{- fail "Set either mongodb.existingSecret, to a Secret with a MongoDB URI, or mongodb.trial.enabled=true." }}
{{- end }}
{{- range $name, $service := omit $v.services "playlists" "events" }}
{{- if not (dig "enabled" true $service) }}{{ fail (printf "services.%s cannot be turned off; only playlists and events can." $name) }}{{ end }}
{{- end }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "marina.fullname" . }}
  labels: {{- include "marina.labels" (list .) | nindent 4 }}
data:
  tenants.yaml: |
    {{- toYaml $file | nindent 4 }}
{{- if not $v.existingSecret }}
{{- $kept := dig "data" dict (lookup "v1" "Secret" .Release.Namespace (include "marina.fullname" .)) }}
{{- $claim := printf "data-%s-mongodb-0" (include "marina.fullname" .) }}
{{- if and $v.mongodb.trial.enabled (not $kept) (lookup "v1" "PersistentVolumeClaim" .Release.Namespace $claim) }}
{{- fail (printf "The volume claim %s is left from another installation, such as kubectl apply -k k8s, and its MongoDB has another password. Use another namespace, set existingSecret to a Secret with that password, or delete the claim with its data." $claim) }}
{{- end }}
---
apiVersion: v1
kind: Secret
metadata:
  name: {{ include "marina.fullname" . }}
  labels: {{- include "marina.labels" (list .) | nindent 4 }}
  {{- if $v.mongodb.trial.enabled }}
  annotations:
    # The volume outlives the release, and needs its password.
    helm.sh/resource-policy: keep
  {{- end }}
data:
  {{- range list "internal-secret" "signing-secret" "mongodb-password" }}
  {{ . }}: {{ get $kept . | default (randAlphaNum 40 | b64enc) | quote }}
  {{- end }}
{{- end }}
