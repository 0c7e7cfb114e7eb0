{{- with .Values.mongodb.trial }}
{{- if .enabled }}
{{- $name := printf "%s-mongodb" (include "marina.fullname" $) }}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  labels: {{- include "marina.labels" (list $ "mongodb") | nindent 4 }}
spec:
  selector: {{- include "marina.selector" (list $ "mongodb") | nindent 4 }}
  ports:
    - {name: mongodb, port: 27017}
---
# A replica set, because a standalone server does not retry writes.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}
  labels: {{- include "marina.labels" (list $ "mongodb") | nindent 4 }}
spec:
  serviceName: {{ $name }}
  replicas: 1
  selector:
    matchLabels: {{- include "marina.selector" (list $ "mongodb") | nindent 6 }}
  template:
    metadata:
      labels: {{- include "marina.selector" (list $ "mongodb") | nindent 8 }}
    spec:
      {{- include "marina.podSecurity" 999 | nindent 6 }}
      containers:
        - name: mongodb
          image: {{ quote .image }}
          # Authentication needs a key file, though with one member nothing else must know it.
          command:
            - bash
            - -ec
            - |
              (umask 077 && head -c 600 /dev/urandom | base64 -w0 >/tmp/keyfile)
              exec docker-entrypoint.sh mongod --replSet rs0 --keyFile /tmp/keyfile --wiredTigerCacheSizeGB 0.25
          env:
            - {name: HOME, value: /tmp}
            - {name: MONGO_INITDB_ROOT_USERNAME, value: root}
            - name: MONGO_INITDB_ROOT_PASSWORD
              valueFrom:
                secretKeyRef: {name: {{ include "marina.secret" $ }}, key: mongodb-password}
          ports:
            - {name: mongodb, containerPort: 27017}
          # The probe also initiates the set. Clients connect directly, so its member can be localhost.
          startupProbe:
            exec:
              command:
                - mongosh
                - --quiet
                - --eval
                - |
                  if (db.hello().isreplicaset) {
                    db.getSiblingDB("admin").auth("root", process.env.MONGO_INITDB_ROOT_PASSWORD);
                    rs.initiate({_id: "rs0", members: [{_id: 0, host: "localhost:27017"}]});
                  }
                  const state = db.hello();
                  quit(state.setName && state.isWritablePrimary ? 0 : 1);
            periodSeconds: 5
            timeoutSeconds: 20
            failureThreshold: 60
          readinessProbe:
            tcpSocket: {port: mongodb}
          livenessProbe:
            tcpSocket: {port: mongodb}
          resources: {{- toYaml .resources | nindent 12 }}
          {{- include "marina.containerSecurity" $ | nindent 10 }}
          volumeMounts:
            - {name: data, mountPath: /data/db}
            - {name: configdb, mountPath: /data/configdb}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: configdb, emptyDir: {}}
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .storageClassName }}
        storageClassName: {{ . }}
        {{- end }}
        resources:
          requests: {storage: {{ .storage }}}
{{- end }}
{{- end }}
