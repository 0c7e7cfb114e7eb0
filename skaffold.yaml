apiVersion: skaffold/v4beta13
kind: Config
metadata:
  name: marina
build:
  artifacts:
    - image: marina
      docker:
        dockerfile: Dockerfile
  local:
    useBuildkit: true
deploy:
  helm:
    releases:
      - name: marina
        chartPath: charts/marina
        namespace: marina
        createNamespace: true
        valuesFiles: [charts/marina/values-trial.yaml]
        setValues:
          defaults.replicas: "1"
          defaults.drainSeconds: "0"
        setValueTemplates:
          image.repository: "{{.IMAGE_REPO_marina}}"
          image.tag: "{{.IMAGE_TAG_marina}}"
