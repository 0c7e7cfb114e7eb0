# A trial for a local cluster: kubectl apply -k k8s
# It cannot follow the Helm trial in one namespace until that trial's volume claim is deleted; see docs/kubernetes.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: marina
resources:
  - namespace.yaml
  - marina.yaml
# Published secrets do for a trial whose provider signs in anyone, and for nothing else.
secretGenerator:
  - name: marina-trial
    literals:
      - internal-secret=for-a-local-trial-only-1
      - signing-secret=for-a-local-trial-only-2
      - mongodb-password=for-a-local-trial-only-3
