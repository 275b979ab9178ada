# Scales the workers on the runnable backlog, in place of their CPU. It needs KEDA 2.14 or later.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources:
  - scaled-workers.yaml

patches:
  - patch: |
      $patch: delete
      apiVersion: autoscaling/v2
      kind: HorizontalPodAutoscaler
      metadata: { name: laneway-worker, namespace: laneway }
