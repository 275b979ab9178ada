apiVersion: v1
kind: Namespace
metadata:
  name: laneway
  labels: { pod-security.kubernetes.io/enforce: restricted }
