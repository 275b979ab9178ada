apiVersion: apps/v1
kind: Deployment
metadata:
  name: laneway-reader
spec:
  # Cluster DNS may keep an answer for 30 seconds. An old reader stays until the gateways know of the new one.
  minReadySeconds: 35
  selector:
    matchLabels: { app.kubernetes.io/component: reader }
  template:
    metadata:
      labels: { app.kubernetes.io/component: reader }
    spec:
      containers:
        - name: laneway
          image: laneway-app
          args: [reader]
          ports:
            - { name: queries, containerPort: 4000 }
---
# Headless: a gateway keeps a connection to every reader, and gives each query to the least busy.
apiVersion: v1
kind: Service
metadata:
  name: laneway-readers
spec:
  clusterIP: None
  selector: { app.kubernetes.io/component: reader }
  ports:
    - { name: queries, port: 4000, targetPort: queries }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: laneway-reader
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: reader }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: laneway-reader
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: laneway-reader }
  minReplicas: 2
  # Each replica takes connections to Postgres: see docs/deployment.md before you raise this.
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 80 }
