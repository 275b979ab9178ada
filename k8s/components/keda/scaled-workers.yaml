apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: laneway-worker
  namespace: laneway
spec:
  scaleTargetRef: { name: laneway-worker }
  # Never 0: workers also run retries, route what `laneway.send` sent, and clean up.
  minReplicaCount: 2
  maxReplicaCount: 6
  triggers:
    # Not the whole backlog: no number of workers can help with what is held or paused.
    - type: metrics-api
      metadata:
        # KEDA asks from its own namespace. If yours is not `laneway`, change it here too.
        url: http://laneway-gateway-ops.laneway.svc:9000/metrics
        format: prometheus
        valueLocation: laneway_backlog_runnable
        # For each worker. Lower it if your handlers are slow.
        targetValue: '1000'
---
apiVersion: v1
kind: Service
metadata:
  name: laneway-gateway-ops
  namespace: laneway
spec:
  selector: { app.kubernetes.io/name: laneway, app.kubernetes.io/component: gateway }
  ports:
    - { name: ops, port: 9000, targetPort: ops }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: laneway-keda
  namespace: laneway
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: laneway, app.kubernetes.io/component: gateway }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: keda }
      ports: [{ port: ops }]
