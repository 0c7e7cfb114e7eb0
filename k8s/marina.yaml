# Rendered from charts/marina by "make generate". Do not edit.
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: marina
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
data:
  tenants.yaml: |
    tenants:
    - hosts:
      - marina.localhost
      id: trial
---
apiVersion: v1
kind: Service
metadata:
  name: marina-mongodb
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: mongodb
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  selector:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: mongodb
  ports:
    - {name: mongodb, port: 27017}
---
# A replica set, because a standalone server does not retry writes.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: marina-mongodb
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: mongodb
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  serviceName: marina-mongodb
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: mongodb
  template:
    metadata:
      labels:
        app.kubernetes.io/name: marina
        app.kubernetes.io/instance: "marina"
        app.kubernetes.io/component: mongodb
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: mongodb
          image: "mongo:7.0.43"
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
                secretKeyRef: {name: marina-trial, key: mongodb-password}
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
          resources:
            limits:
              cpu: "2"
              memory: 1Gi
            requests:
              cpu: 100m
              memory: 512Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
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
        resources:
          requests: {storage: 2Gi}
---
# Nothing is allowed but DNS, and what the policies below add.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: marina
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
  policyTypes: [Ingress, Egress]
  egress:
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: marina-boats
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: boats
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: boats
      app.kubernetes.io/instance: marina
      app.kubernetes.io/name: marina
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{port: 8080}]
    - ports: [{port: 8081}]
      from: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"events","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8081}]
      from: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"loads","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8081}]
      from: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"owners","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 9090}]
      from: [{"namespaceSelector":{"matchLabels":{"kubernetes.io/metadata.name":"monitoring"}}}]
  egress:
    - ports: [{port: 8081}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"loads","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8081}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"owners","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8081}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"events","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8080}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"dev-provider","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 27017}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"mongodb","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports:
      - port: 443
      - port: 27015
      - port: 27016
      - port: 27017
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: marina-dev-provider
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: dev-provider
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: dev-provider
      app.kubernetes.io/instance: marina
      app.kubernetes.io/name: marina
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{port: 8080}]
    - ports: [{port: 9090}]
      from: [{"namespaceSelector":{"matchLabels":{"kubernetes.io/metadata.name":"monitoring"}}}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: marina-events
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: events
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: events
      app.kubernetes.io/instance: marina
      app.kubernetes.io/name: marina
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{port: 8080}]
    - ports: [{port: 8081}]
      from: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"boats","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8081}]
      from: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"loads","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 9090}]
      from: [{"namespaceSelector":{"matchLabels":{"kubernetes.io/metadata.name":"monitoring"}}}]
  egress:
    - ports: [{port: 8081}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"boats","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8081}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"loads","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8080}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"dev-provider","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 27017}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"mongodb","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports:
      - port: 443
      - port: 27015
      - port: 27016
      - port: 27017
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: marina-loads
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: loads
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: loads
      app.kubernetes.io/instance: marina
      app.kubernetes.io/name: marina
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{port: 8080}]
    - ports: [{port: 8081}]
      from: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"boats","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8081}]
      from: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"events","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 9090}]
      from: [{"namespaceSelector":{"matchLabels":{"kubernetes.io/metadata.name":"monitoring"}}}]
  egress:
    - ports: [{port: 8081}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"boats","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8081}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"owners","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8081}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"events","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8080}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"dev-provider","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 27017}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"mongodb","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports:
      - port: 443
      - port: 27015
      - port: 27016
      - port: 27017
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: marina-owners
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: owners
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: owners
      app.kubernetes.io/instance: marina
      app.kubernetes.io/name: marina
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{port: 8080}]
    - ports: [{port: 8081}]
      from: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"boats","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8081}]
      from: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"loads","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8081}]
      from: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"playlists","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 9090}]
      from: [{"namespaceSelector":{"matchLabels":{"kubernetes.io/metadata.name":"monitoring"}}}]
  egress:
    - ports: [{port: 8081}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"boats","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8081}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"playlists","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8080}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"dev-provider","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 27017}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"mongodb","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports:
      - port: 443
      - port: 27015
      - port: 27016
      - port: 27017
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: marina-playlists
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: playlists
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: playlists
      app.kubernetes.io/instance: marina
      app.kubernetes.io/name: marina
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{port: 8080}]
    - ports: [{port: 8081}]
      from: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"owners","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 9090}]
      from: [{"namespaceSelector":{"matchLabels":{"kubernetes.io/metadata.name":"monitoring"}}}]
  egress:
    - ports: [{port: 8081}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"owners","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 8080}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"dev-provider","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports: [{port: 27017}]
      to: [{"podSelector":{"matchLabels":{"app.kubernetes.io/component":"mongodb","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}]
    - ports:
      - port: 443
      - port: 27015
      - port: 27016
      - port: 27017
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: marina-test
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: test
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: test
      app.kubernetes.io/instance: marina
      app.kubernetes.io/name: marina
  policyTypes: [Egress]
  egress:
    - ports: [{port: 8080}]
      to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: marina
              app.kubernetes.io/instance: "marina"
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: marina-mongodb
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: mongodb
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: mongodb
      app.kubernetes.io/instance: marina
      app.kubernetes.io/name: marina
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: 27017}]
      from:
        - {"podSelector":{"matchLabels":{"app.kubernetes.io/component":"boats","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}
        - {"podSelector":{"matchLabels":{"app.kubernetes.io/component":"events","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}
        - {"podSelector":{"matchLabels":{"app.kubernetes.io/component":"loads","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}
        - {"podSelector":{"matchLabels":{"app.kubernetes.io/component":"owners","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}
        - {"podSelector":{"matchLabels":{"app.kubernetes.io/component":"playlists","app.kubernetes.io/instance":"marina","app.kubernetes.io/name":"marina"}}}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: marina
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  rules:
    - host: "marina.localhost"
      http:
        paths:
          - path: /boats
            pathType: Prefix
            backend:
              service: {name: marina-boats, port: {name: public}}
          - path: /dev
            pathType: Prefix
            backend:
              service: {name: marina-dev-provider, port: {name: public}}
          - path: /events
            pathType: Prefix
            backend:
              service: {name: marina-events, port: {name: public}}
          - path: /webhooks
            pathType: Prefix
            backend:
              service: {name: marina-events, port: {name: public}}
          - path: /loads
            pathType: Prefix
            backend:
              service: {name: marina-loads, port: {name: public}}
          - path: /manifests
            pathType: Prefix
            backend:
              service: {name: marina-loads, port: {name: public}}
          - path: /plans
            pathType: Prefix
            backend:
              service: {name: marina-loads, port: {name: public}}
          - path: /track
            pathType: Prefix
            backend:
              service: {name: marina-loads, port: {name: public}}
          - path: /
            pathType: Prefix
            backend:
              service: {name: marina-owners, port: {name: public}}
          - path: /playlists
            pathType: Prefix
            backend:
              service: {name: marina-playlists, port: {name: public}}
          - path: /songs
            pathType: Prefix
            backend:
              service: {name: marina-playlists, port: {name: public}}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: marina-boats
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: boats
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  replicas: 2
  minReadySeconds: 3
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: boats
  template:
    metadata:
      labels:
        app.kubernetes.io/name: marina
        app.kubernetes.io/instance: "marina"
        app.kubernetes.io/component: boats
        app.kubernetes.io/version: "0.3.0"
        app.kubernetes.io/managed-by: kustomize
      annotations:
        cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes: tmp
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 33
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: marina
              app.kubernetes.io/instance: "marina"
              app.kubernetes.io/component: boats
      containers:
        - name: boats
          image: "marina:0.3.0"
          imagePullPolicy: IfNotPresent
          args: [serve, boats]
          env:
            - {name: MARINA_CONFIG, value: /etc/marina/tenants.yaml}
            - {name: MARINA_DRAIN_DELAY, value: 8s}
            - name: GOMEMLIMIT
              valueFrom:
                resourceFieldRef: {resource: limits.memory, divisor: "1"}
            - {name: MARINA_PEERS, value: "boats=http://marina-boats:8081,events=http://marina-events:8081,loads=http://marina-loads:8081,owners=http://marina-owners:8081,playlists=http://marina-playlists:8081"}
            - {name: MARINA_STORE_WAIT, value: 5m}
            - name: MARINA_INTERNAL_SECRET
              valueFrom:
                secretKeyRef: {name: marina-trial, key: internal-secret}
            - name: MONGODB_PASSWORD
              valueFrom:
                secretKeyRef: {name: marina-trial, key: mongodb-password}
            - name: MARINA_MONGODB
              value: mongodb://root:$(MONGODB_PASSWORD)@marina-mongodb:27017/marina?authSource=admin&directConnection=true
            - {name: MARINA_DEV_PROVIDER, value: "http://marina-dev-provider:8080"}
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
            httpGet: {path: /healthz, port: 8080}
            periodSeconds: 3
            timeoutSeconds: 3
            failureThreshold: 5
          livenessProbe:
            httpGet: {path: /livez, port: admin}
            timeoutSeconds: 3
          resources:
            limits:
              cpu: "1"
              memory: 256Mi
            requests:
              cpu: 100m
              memory: 64Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/marina, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: marina}
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: marina-boats
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: boats
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  selector:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: boats
  ports:
    - {name: public, port: 8080, targetPort: public}
    - {name: internal, port: 8081, targetPort: internal}
    - {name: admin, port: 9090, targetPort: admin}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: marina-boats
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: boats
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: boats
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: marina-dev-provider
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: dev-provider
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  replicas: 2
  minReadySeconds: 3
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: dev-provider
  template:
    metadata:
      labels:
        app.kubernetes.io/name: marina
        app.kubernetes.io/instance: "marina"
        app.kubernetes.io/component: dev-provider
        app.kubernetes.io/version: "0.3.0"
        app.kubernetes.io/managed-by: kustomize
      annotations:
        cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes: tmp
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 33
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: marina
              app.kubernetes.io/instance: "marina"
              app.kubernetes.io/component: dev-provider
      containers:
        - name: dev-provider
          image: "marina:0.3.0"
          imagePullPolicy: IfNotPresent
          args: [dev-provider, --allow-remote]
          env:
            - {name: MARINA_CONFIG, value: /etc/marina/tenants.yaml}
            - {name: MARINA_DRAIN_DELAY, value: 8s}
            - name: GOMEMLIMIT
              valueFrom:
                resourceFieldRef: {resource: limits.memory, divisor: "1"}
            - name: MARINA_SIGNING_SECRET
              valueFrom:
                secretKeyRef: {name: marina-trial, key: signing-secret}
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
            httpGet: {path: /healthz, port: 8080}
            periodSeconds: 3
            timeoutSeconds: 3
            failureThreshold: 5
          livenessProbe:
            httpGet: {path: /livez, port: admin}
            timeoutSeconds: 3
          resources:
            limits:
              cpu: "1"
              memory: 256Mi
            requests:
              cpu: 100m
              memory: 64Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/marina, readOnly: true}
      volumes:
        - name: config
          configMap: {name: marina}
---
apiVersion: v1
kind: Service
metadata:
  name: marina-dev-provider
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: dev-provider
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  selector:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: dev-provider
  ports:
    - {name: public, port: 8080, targetPort: public}
    - {name: internal, port: 8081, targetPort: internal}
    - {name: admin, port: 9090, targetPort: admin}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: marina-dev-provider
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: dev-provider
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: dev-provider
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: marina-events
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: events
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  replicas: 2
  minReadySeconds: 3
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: events
  template:
    metadata:
      labels:
        app.kubernetes.io/name: marina
        app.kubernetes.io/instance: "marina"
        app.kubernetes.io/component: events
        app.kubernetes.io/version: "0.3.0"
        app.kubernetes.io/managed-by: kustomize
      annotations:
        cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes: tmp
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 33
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: marina
              app.kubernetes.io/instance: "marina"
              app.kubernetes.io/component: events
      containers:
        - name: events
          image: "marina:0.3.0"
          imagePullPolicy: IfNotPresent
          args: [serve, events]
          env:
            - {name: MARINA_CONFIG, value: /etc/marina/tenants.yaml}
            - {name: MARINA_DRAIN_DELAY, value: 8s}
            - name: GOMEMLIMIT
              valueFrom:
                resourceFieldRef: {resource: limits.memory, divisor: "1"}
            - {name: MARINA_PEERS, value: "boats=http://marina-boats:8081,events=http://marina-events:8081,loads=http://marina-loads:8081,owners=http://marina-owners:8081,playlists=http://marina-playlists:8081"}
            - {name: MARINA_STORE_WAIT, value: 5m}
            - name: MARINA_INTERNAL_SECRET
              valueFrom:
                secretKeyRef: {name: marina-trial, key: internal-secret}
            - name: MONGODB_PASSWORD
              valueFrom:
                secretKeyRef: {name: marina-trial, key: mongodb-password}
            - name: MARINA_MONGODB
              value: mongodb://root:$(MONGODB_PASSWORD)@marina-mongodb:27017/marina?authSource=admin&directConnection=true
            - {name: MARINA_DEV_PROVIDER, value: "http://marina-dev-provider:8080"}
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
            httpGet: {path: /healthz, port: 8080}
            periodSeconds: 3
            timeoutSeconds: 3
            failureThreshold: 5
          livenessProbe:
            httpGet: {path: /livez, port: admin}
            timeoutSeconds: 3
          resources:
            limits:
              cpu: "1"
              memory: 256Mi
            requests:
              cpu: 100m
              memory: 64Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/marina, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: marina}
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: marina-events
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: events
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  selector:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: events
  ports:
    - {name: public, port: 8080, targetPort: public}
    - {name: internal, port: 8081, targetPort: internal}
    - {name: admin, port: 9090, targetPort: admin}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: marina-events
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: events
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: events
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: marina-loads
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: loads
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  replicas: 2
  minReadySeconds: 3
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: loads
  template:
    metadata:
      labels:
        app.kubernetes.io/name: marina
        app.kubernetes.io/instance: "marina"
        app.kubernetes.io/component: loads
        app.kubernetes.io/version: "0.3.0"
        app.kubernetes.io/managed-by: kustomize
      annotations:
        cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes: tmp
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 33
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: marina
              app.kubernetes.io/instance: "marina"
              app.kubernetes.io/component: loads
      containers:
        - name: loads
          image: "marina:0.3.0"
          imagePullPolicy: IfNotPresent
          args: [serve, loads]
          env:
            - {name: MARINA_CONFIG, value: /etc/marina/tenants.yaml}
            - {name: MARINA_DRAIN_DELAY, value: 8s}
            - name: GOMEMLIMIT
              valueFrom:
                resourceFieldRef: {resource: limits.memory, divisor: "1"}
            - {name: MARINA_PEERS, value: "boats=http://marina-boats:8081,events=http://marina-events:8081,loads=http://marina-loads:8081,owners=http://marina-owners:8081,playlists=http://marina-playlists:8081"}
            - {name: MARINA_STORE_WAIT, value: 5m}
            - name: MARINA_INTERNAL_SECRET
              valueFrom:
                secretKeyRef: {name: marina-trial, key: internal-secret}
            - name: MONGODB_PASSWORD
              valueFrom:
                secretKeyRef: {name: marina-trial, key: mongodb-password}
            - name: MARINA_MONGODB
              value: mongodb://root:$(MONGODB_PASSWORD)@marina-mongodb:27017/marina?authSource=admin&directConnection=true
            - {name: MARINA_DEV_PROVIDER, value: "http://marina-dev-provider:8080"}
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
            httpGet: {path: /healthz, port: 8080}
            periodSeconds: 3
            timeoutSeconds: 3
            failureThreshold: 5
          livenessProbe:
            httpGet: {path: /livez, port: admin}
            timeoutSeconds: 3
          resources:
            limits:
              cpu: "1"
              memory: 256Mi
            requests:
              cpu: 100m
              memory: 64Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/marina, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: marina}
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: marina-loads
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: loads
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  selector:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: loads
  ports:
    - {name: public, port: 8080, targetPort: public}
    - {name: internal, port: 8081, targetPort: internal}
    - {name: admin, port: 9090, targetPort: admin}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: marina-loads
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: loads
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: loads
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: marina-owners
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: owners
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  replicas: 2
  minReadySeconds: 3
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: owners
  template:
    metadata:
      labels:
        app.kubernetes.io/name: marina
        app.kubernetes.io/instance: "marina"
        app.kubernetes.io/component: owners
        app.kubernetes.io/version: "0.3.0"
        app.kubernetes.io/managed-by: kustomize
      annotations:
        cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes: tmp
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 33
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: marina
              app.kubernetes.io/instance: "marina"
              app.kubernetes.io/component: owners
      containers:
        - name: owners
          image: "marina:0.3.0"
          imagePullPolicy: IfNotPresent
          args: [serve, owners]
          env:
            - {name: MARINA_CONFIG, value: /etc/marina/tenants.yaml}
            - {name: MARINA_DRAIN_DELAY, value: 8s}
            - name: GOMEMLIMIT
              valueFrom:
                resourceFieldRef: {resource: limits.memory, divisor: "1"}
            - {name: MARINA_PEERS, value: "boats=http://marina-boats:8081,events=http://marina-events:8081,loads=http://marina-loads:8081,owners=http://marina-owners:8081,playlists=http://marina-playlists:8081"}
            - {name: MARINA_STORE_WAIT, value: 5m}
            - name: MARINA_INTERNAL_SECRET
              valueFrom:
                secretKeyRef: {name: marina-trial, key: internal-secret}
            - name: MONGODB_PASSWORD
              valueFrom:
                secretKeyRef: {name: marina-trial, key: mongodb-password}
            - name: MARINA_MONGODB
              value: mongodb://root:$(MONGODB_PASSWORD)@marina-mongodb:27017/marina?authSource=admin&directConnection=true
            - {name: MARINA_DEV_PROVIDER, value: "http://marina-dev-provider:8080"}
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
            httpGet: {path: /healthz, port: 8080}
            periodSeconds: 3
            timeoutSeconds: 3
            failureThreshold: 5
          livenessProbe:
            httpGet: {path: /livez, port: admin}
            timeoutSeconds: 3
          resources:
            limits:
              cpu: "1"
              memory: 256Mi
            requests:
              cpu: 100m
              memory: 64Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/marina, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: marina}
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: marina-owners
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: owners
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  selector:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: owners
  ports:
    - {name: public, port: 8080, targetPort: public}
    - {name: internal, port: 8081, targetPort: internal}
    - {name: admin, port: 9090, targetPort: admin}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: marina-owners
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: owners
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: owners
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: marina-playlists
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: playlists
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  replicas: 2
  minReadySeconds: 3
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: playlists
  template:
    metadata:
      labels:
        app.kubernetes.io/name: marina
        app.kubernetes.io/instance: "marina"
        app.kubernetes.io/component: playlists
        app.kubernetes.io/version: "0.3.0"
        app.kubernetes.io/managed-by: kustomize
      annotations:
        cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes: tmp
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 33
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: marina
              app.kubernetes.io/instance: "marina"
              app.kubernetes.io/component: playlists
      containers:
        - name: playlists
          image: "marina:0.3.0"
          imagePullPolicy: IfNotPresent
          args: [serve, playlists]
          env:
            - {name: MARINA_CONFIG, value: /etc/marina/tenants.yaml}
            - {name: MARINA_DRAIN_DELAY, value: 8s}
            - name: GOMEMLIMIT
              valueFrom:
                resourceFieldRef: {resource: limits.memory, divisor: "1"}
            - {name: MARINA_PEERS, value: "boats=http://marina-boats:8081,events=http://marina-events:8081,loads=http://marina-loads:8081,owners=http://marina-owners:8081,playlists=http://marina-playlists:8081"}
            - {name: MARINA_STORE_WAIT, value: 5m}
            - name: MARINA_INTERNAL_SECRET
              valueFrom:
                secretKeyRef: {name: marina-trial, key: internal-secret}
            - name: MONGODB_PASSWORD
              valueFrom:
                secretKeyRef: {name: marina-trial, key: mongodb-password}
            - name: MARINA_MONGODB
              value: mongodb://root:$(MONGODB_PASSWORD)@marina-mongodb:27017/marina?authSource=admin&directConnection=true
            - {name: MARINA_DEV_PROVIDER, value: "http://marina-dev-provider:8080"}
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
            httpGet: {path: /healthz, port: 8080}
            periodSeconds: 3
            timeoutSeconds: 3
            failureThreshold: 5
          livenessProbe:
            httpGet: {path: /livez, port: admin}
            timeoutSeconds: 3
          resources:
            limits:
              cpu: "1"
              memory: 256Mi
            requests:
              cpu: 100m
              memory: 64Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/marina, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: marina}
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: marina-playlists
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: playlists
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  selector:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: playlists
  ports:
    - {name: public, port: 8080, targetPort: public}
    - {name: internal, port: 8081, targetPort: internal}
    - {name: admin, port: 9090, targetPort: admin}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: marina-playlists
  labels:
    app.kubernetes.io/name: marina
    app.kubernetes.io/instance: "marina"
    app.kubernetes.io/component: playlists
    app.kubernetes.io/version: "0.3.0"
    app.kubernetes.io/managed-by: kustomize
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: marina
      app.kubernetes.io/instance: "marina"
      app.kubernetes.io/component: playlists
