# What the gateway, the worker and the reader share. Their autoscalers set the number of replicas.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '9000'
    spec:
      # A service needs up to 30 seconds at the default settings, after the gateway's pause of 10.
      terminationGracePeriodSeconds: 40
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: laneway }
          matchLabelKeys: [pod-template-hash]
      containers:
        - name: laneway
          envFrom:
            - configMapRef: { name: laneway }
            - secretRef: { name: laneway }
          ports:
            - { name: ops, containerPort: 9000 }
          startupProbe:
            httpGet: { path: /health/live, port: ops }
            periodSeconds: 2
            failureThreshold: 30
          # A restart cannot mend a database, so liveness does not ask after it.
          livenessProbe:
            httpGet: { path: /health/live, port: ops }
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /health/ready, port: ops }
            periodSeconds: 5
            timeoutSeconds: 3
