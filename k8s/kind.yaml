# kind create cluster --config k8s/kind.yaml
# Port 80 on loopback leads to an ingress controller that has node port 30080.
apiVersion: kind.x-k8s.io/v1alpha4
kind: Cluster
name: marina
nodes:
  - role: control-plane
    extraPortMappings:
      - {containerPort: 30080, hostPort: 80, listenAddress: 127.0.0.1}
