name: test
on:
  push: {branches: [main]}
  pull_request:
permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with: {fetch-depth: 0}
      - uses: actions/setup-go@v5
        with: {go-version: "1.26", cache-dependency-path: "**/go.sum"}
      - uses: actions/setup-node@v4
        with: {node-version: "20"}
      - uses: mamba-org/setup-micromamba@v2
      - run: sudo apt-get update && sudo apt-get install -y --no-install-recommends prometheus
      - run: .ci/run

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
