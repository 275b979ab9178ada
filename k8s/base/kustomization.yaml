# Laneway on a Postgres and a Redis that run elsewhere. An overlay names your image and your host, and you make the
# Secret `laneway`, with DATABASE_URL, REDIS_URL and READER_TOKEN. See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: laneway

labels:
  - pairs: { app.kubernetes.io/name: laneway }
    includeSelectors: true

resources:
  - migrate.yaml
  - gateway.yaml
  - worker.yaml
  - reader.yaml
  - ingress.yaml
  - network-policies.yaml

patches:
  - path: every-pod.yaml
    target: { kind: Deployment|Job }
  - path: every-service.yaml
    target: { kind: Deployment }

# Its name gets a hash of its content, so a change rolls the pods.
configMapGenerator:
  - name: laneway
    literals:
      - HOST=0.0.0.0
      - OPS_PORT=9000
      - READER_ADDRESS=laneway-readers:4000
      - LOG_LEVEL=info
