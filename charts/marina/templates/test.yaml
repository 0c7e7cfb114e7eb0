apiVersion: v1
kind: Pod
metadata:
  name: {{ include "marina.fullname" . }}-test
  labels: {{- include "marina.labels" (list . "test") | nindent 4 }}
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  {{- include "marina.podSecurity" 65532 | nindent 2 }}
  restartPolicy: Never
  {{- with .Values.image.pullSecrets }}
  imagePullSecrets: {{- toYaml . | nindent 4 }}
  {{- end }}
  containers:
    - name: smoke
      image: {{ include "marina.image" . }}
      imagePullPolicy: {{ .Values.image.pullPolicy }}
      args: [smoke]
      env:
        - {name: MARINA_CONFIG, value: /etc/marina/tenants.yaml}
        - {name: MARINA_SERVICES, value: {{ include "marina.addresses" (list . 8080) }}}
        {{- with .Values.test.tokenSecret }}
        - name: MARINA_TOKEN
          valueFrom:
            secretKeyRef: {name: {{ . }}, key: token}
        {{- end }}
      resources:
        requests: {cpu: 10m, memory: 32Mi}
        limits: {cpu: 500m, memory: 128Mi}
      {{- include "marina.containerSecurity" . | nindent 6 }}
      volumeMounts:
        - {name: config, mountPath: /etc/marina, readOnly: true}
  volumes:
    - name: config
      configMap: {name: {{ include "marina.fullname" . }}}
