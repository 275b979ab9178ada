apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: laneway
  annotations:
    # For nginx, whose own limit is below `limits.bodyBytes`.
    nginx.ingress.kubernetes.io/proxy-body-size: 4m
spec:
  tls:
    - hosts: [laneway.example.com]
      secretName: laneway-tls
  rules:
    - host: laneway.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: { name: laneway-gateway, port: { name: http } }
