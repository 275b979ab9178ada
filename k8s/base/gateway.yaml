apiVersion: apps/v1
kind: Deployment
metadata:
  name: laneway-gateway
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: gateway }
  template:
    metadata:
      labels: { app.kubernetes.io/component: gateway }
    spec:
      containers:
        - name: laneway
          image: laneway-app
          args: [gateway]
          ports:
            - { name: http, containerPort: 3000 }
          lifecycle:
            # Requests keep coming until every proxy has heard that the pod is going.
            preStop:
              exec: { command: [sleep, '10'] }
---
apiVersion: v1
kind: Service
metadata:
  name: laneway-gateway
spec:
  selector: { app.kubernetes.io/component: gateway }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: laneway-gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: gateway }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: laneway-gateway
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: laneway-gateway }
  minReplicas: 2
  # Each replica takes connections to Postgres: see docs/deployment.md before you raise this.
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 80 }
