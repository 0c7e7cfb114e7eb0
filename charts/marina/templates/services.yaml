{{- $v := .Values }}
{{- $fullname := include "marina.fullname" . }}
{{- range $name, $_ := include "marina.components" . | fromYaml }}
{{- $provider := eq $name "dev-provider" }}
{{- $s := mergeOverwrite (deepCopy $v.defaults) (get $v.services $name | default dict) }}
{{- $selector := include "marina.selector" (list $ $name) }}
{{- $labels := include "marina.labels" (list $ $name) }}
{{- $cas := and (not $provider) (or $v.trustedCAs.configMap $v.trustedCAs.secret) }}
{{- $clients := and (eq $name "owners") $v.clientSecrets }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $fullname }}-{{ $name }}
  labels: {{- $labels | nindent 4 }}
spec:
  {{- if not $s.autoscaling.enabled }}
  replicas: {{ $s.replicas }}
  {{- end }}
  minReadySeconds: 3
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {{- $selector | nindent 6 }}
  template:
    metadata:
      labels: {{- $labels | nindent 8 }}
      annotations:
        cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes: tmp
        {{- if $v.operator }}
        {{- /* A pod learns only at its start whether there is one, so this replaces them all. */}}
        marina/operator: "true"
        {{- end }}
        {{- if $v.metrics.annotations }}
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
        {{- end }}
        {{- with $s.podAnnotations }}{{ toYaml . | nindent 8 }}{{ end }}
    spec:
      {{- include "marina.podSecurity" 65532 | nindent 6 }}
      terminationGracePeriodSeconds: {{ add $s.drainSeconds 25 }}
      {{- range $key, $value := dict "imagePullSecrets" $v.image.pullSecrets "nodeSelector" $s.nodeSelector "tolerations" $s.tolerations }}
      {{- with $value }}
      {{ $key }}: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- end }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels: {{- $selector | nindent 14 }}
      containers:
        - name: {{ $name }}
          image: {{ include "marina.image" $ }}
          imagePullPolicy: {{ $v.image.pullPolicy }}
          args: {{ ternary "[dev-provider, --allow-remote]" (printf "[serve, %s]" $name) $provider }}
          env:
            - {name: MARINA_CONFIG, value: /etc/marina/tenants.yaml}
            - {name: MARINA_DRAIN_DELAY, value: {{ $s.drainSeconds }}s}
            - name: GOMEMLIMIT
              valueFrom:
                resourceFieldRef: {resource: limits.memory, divisor: "1"}
            {{- with $v.trustedProxies }}
            - {name: MARINA_TRUSTED_PROXIES, value: {{ join "," . | quote }}}
            {{- end }}
            {{- if $provider }}
            - name: MARINA_SIGNING_SECRET
              valueFrom:
                secretKeyRef: {name: {{ include "marina.secret" $ }}, key: signing-secret}
            {{- else }}
            {{- include "marina.serviceEnv" $ | nindent 12 }}
            {{- end }}
            {{- if and (eq $name "events") $v.webhookAllow }}
            - {name: MARINA_WEBHOOK_ALLOW, value: {{ join "," $v.webhookAllow | quote }}}
            {{- end }}
            {{- if $cas }}
            - {name: SSL_CERT_DIR, value: /etc/marina-ca}
            {{- end }}
            {{- with $s.env }}{{ toYaml . | nindent 12 }}{{ end }}
          ports:
            - {name: public, containerPort: 8080}
            - {name: internal, containerPort: 8081}
            - {name: admin, containerPort: 9090}
          startupProbe:
            httpGet: {path: /readyz, port: admin}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          readinessProbe:
            {{- /* It ignores the store, without which a pod answers 503 with Retry-After. GKE copies it for its load balancer. */}}
            httpGet: {path: /healthz, port: 8080}
            periodSeconds: 3
            timeoutSeconds: 3
            failureThreshold: 5
          livenessProbe:
            httpGet: {path: /livez, port: admin}
            timeoutSeconds: 3
          resources: {{- toYaml $s.resources | nindent 12 }}
          {{- include "marina.containerSecurity" $ | nindent 10 }}
          volumeMounts:
            - {name: config, mountPath: /etc/marina, readOnly: true}
            {{- if not $provider }}
            {{- /* marina import keeps a copy of a pipe there, to check all of it first. */}}
            - {name: tmp, mountPath: /tmp}
            {{- end }}
            {{- if $clients }}
            - {name: clients, mountPath: /etc/marina-clients, readOnly: true}
            {{- end }}
            {{- if $cas }}
            - {name: cas, mountPath: /etc/marina-ca, readOnly: true}
            {{- end }}
      volumes:
        - name: config
          configMap: {name: {{ $fullname }}}
        {{- if not $provider }}
        - {name: tmp, emptyDir: {}}
        {{- end }}
        {{- if $clients }}
        - name: clients
          secret: {secretName: {{ $clients }}}
        {{- end }}
        {{- if $cas }}
        - name: cas
          projected:
            sources:
              {{- range $kind, $source := $v.trustedCAs }}
              {{- with $source }}
              - {{ $kind }}: {name: {{ quote . }}}
              {{- end }}
              {{- end }}
        {{- end }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $fullname }}-{{ $name }}
  labels: {{- $labels | nindent 4 }}
  {{- with $s.serviceAnnotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  selector: {{- $selector | nindent 4 }}
  ports:
    - {name: public, port: 8080, targetPort: public}
    - {name: internal, port: 8081, targetPort: internal}
    - {name: admin, port: 9090, targetPort: admin}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $fullname }}-{{ $name }}
  labels: {{- $labels | nindent 4 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {{- $selector | nindent 6 }}
{{- if $s.autoscaling.enabled }}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: {{ $fullname }}-{{ $name }}
  labels: {{- $labels | nindent 4 }}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: {{ $fullname }}-{{ $name }}}
  minReplicas: {{ $s.autoscaling.minReplicas }}
  maxReplicas: {{ $s.autoscaling.maxReplicas }}
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: {{ $s.autoscaling.targetCPUUtilization }}}
{{- end }}
{{- end }}
