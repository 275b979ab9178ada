# The record shop, with a Postgres and a Redis of its own. It is for trying out: its passwords are in this file.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: laneway

resources:
  - namespace.yaml
  - ../../base
  - postgres.yaml
  - redis.yaml

# docker build --target example -t laneway-example:demo .
images:
  - { name: laneway-app, newName: laneway-example, newTag: demo }

secretGenerator:
  - name: laneway
    literals:
      - DATABASE_URL=postgres://shop:record-shop-password@postgres:5432/shop
      - REDIS_URL=redis://redis:6379
      - READER_TOKEN=record-shop-reader-token
  - name: postgres
    literals:
      - POSTGRES_USER=shop
      - POSTGRES_PASSWORD=record-shop-password

patches:
  # The example lets every caller in, so nothing reaches its gateway but `kubectl port-forward`.
  - patch: |
      $patch: delete
      apiVersion: networking.k8s.io/v1
      kind: Ingress
      metadata: { name: laneway, namespace: laneway }
  - patch: |
      $patch: delete
      apiVersion: networking.k8s.io/v1
      kind: NetworkPolicy
      metadata: { name: laneway-gateway, namespace: laneway }
  # Small enough for a cluster on a laptop.
  - target: { kind: Deployment|Job, name: laneway-.* }
    patch: |
      - { op: replace, path: /spec/template/spec/containers/0/resources/requests/cpu, value: 100m }
