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
    services:
      mongodb:
        image: mongo:7.0.43
        ports: ["27017:27017"]
        options: --health-cmd "mongosh --quiet --eval 'db.hello()'" --health-interval 5s --health-retries 20
    env:
      MARINA_TEST_MONGODB_URI: mongodb://127.0.0.1:27017/
      MARINA_TEST_STRICT: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: {go-version: "1.26", cache-dependency-path: "**/go.sum"}
      - run: sudo apt-get update && sudo apt-get install -y --no-install-recommends prometheus
      - run: make lint test TESTFLAGS=-race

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
