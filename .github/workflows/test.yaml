name: test
on:
  push: {branches: [main]}
  pull_request:
permissions:
  contents: read

jobs:
  mongodb:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    env:
      MARINA_TEST_MONGODB_URI: mongodb://127.0.0.1:27017/?replicaSet=rs
      MARINA_TEST_STRICT: "1"
    steps:
      - uses: actions/checkout@v4
        with: {fetch-depth: 0}
      - uses: actions/setup-go@v5
        with: {go-version: "1.26", cache-dependency-path: "**/go.sum"}
      - run: sudo apt-get update && sudo apt-get install -y --no-install-recommends prometheus
      - name: Start a replica set
        run: |
          docker run --detach --name mongodb --network host mongo:7.0.43 --replSet rs --bind_ip 127.0.0.1
          until docker exec mongodb mongosh --quiet --eval 'db.hello()'; do sleep 1; done
          docker exec mongodb mongosh --quiet --eval 'rs.initiate({_id: "rs", members: [{_id: 0, host: "127.0.0.1:27017"}]})'
      - name: Install mongod, for the tests that start servers of their own
        run: .ci/install-mongod >>"$GITHUB_PATH"
      - uses: actions/setup-node@v4
        with: {node-version: "20"}
      - run: .ci/install-python >>"$GITHUB_PATH"
      - run: make lint test TESTFLAGS=-race
      - run: make compat

  kind:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: {go-version: "1.26", cache-dependency-path: "**/go.sum"}
      - uses: helm/kind-action@v1
        with: {config: k8s/kind.yaml, cluster_name: marina}
      - run: docker build -t marina:e2e . && kind load docker-image marina:e2e --name marina
      - uses: actions/checkout@v4
        with: {repository: traefik/traefik-helm-chart, ref: v37.0.0, path: .ingress}
      - run: helm install traefik .ingress/traefik --namespace traefik --create-namespace --wait --set service.type=NodePort,ports.web.nodePort=30080
      - run: make e2e IMAGE=marina:e2e INGRESS=127.0.0.1:80
