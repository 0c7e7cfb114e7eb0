apiVersion: v1
kind: Namespace
metadata:
  name: marina
  labels:
    pod-security.kubernetes.io/enforce: restricted
