# Nothing reaches Laneway's pods but what these allow. They do not limit what goes out: where your database, your
# identity provider and your handlers' partners are is for your overlay to say.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: laneway-metrics
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: laneway }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
      ports: [{ port: ops }]
---
# From anywhere: the gateway checks its callers itself.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: laneway-gateway
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: gateway }
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: http }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: laneway-reader
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: reader }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/component: gateway }
      ports: [{ port: queries }]
