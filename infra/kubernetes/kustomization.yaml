apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [worker.yaml, page.yaml]
images:
  # Name the registry that you pushed the image of infra/docker/Dockerfile to.
  - { name: hullsweep, newName: registry.invalid/hullsweep, newTag: 0.2.0 }
