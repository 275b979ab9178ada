apiVersion: apps/v1
kind: Deployment
metadata:
  name: laneway-worker
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/component: worker }
    spec:
      containers:
        - name: laneway
          image: laneway-app
          args: [worker]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: laneway-worker
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: worker }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: laneway-worker
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: laneway-worker }
  minReplicas: 2
  # Each replica takes connections to Postgres: see docs/deployment.md before you raise this.
  maxReplicas: 6
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 80 }
