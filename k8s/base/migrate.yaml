apiVersion: batch/v1
kind: Job
metadata:
  name: laneway-migrate
spec:
  backoffLimit: 10
  # A Job cannot be changed, so it makes way for the next release's.
  ttlSecondsAfterFinished: 300
  template:
    metadata:
      labels: { app.kubernetes.io/component: migrate }
    spec:
      restartPolicy: Never
      containers:
        - name: laneway
          image: laneway-app
          args: [migrate]
          envFrom:
            - configMapRef: { name: laneway }
            - secretRef: { name: laneway }
            # For the URL of a role that may change the schema, where the services' role may not.
            - secretRef: { name: laneway-migrate, optional: true }
