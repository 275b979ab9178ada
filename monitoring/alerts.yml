# Prometheus alert rules. Every gateway reports the same figures of the journal, hence `max` and not `sum`.
groups:
  - name: laneway
    rules:
      - alert: LanewayPoison
        expr: max by (namespace) (laneway_poisoned) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $value }} commands are poisoned, and wait for an operator.'
          runbook: docs/runbook.md#poison-is-piling-up

      - alert: LanewayLanesBlocked
        expr: max by (namespace) (laneway_blocked_lanes) > 0 and max by (namespace) (laneway_backlog_held) > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'Poison blocks {{ $value }} lanes, and commands wait behind it.'
          runbook: docs/runbook.md#poison-is-piling-up

      - alert: LanewayBacklogGrowing
        expr: max by (namespace) (laneway_backlog_runnable) > 1000 and max by (namespace) (deriv(laneway_backlog_runnable[5m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'The workers are not keeping up: {{ $value }} commands could run.'
          runbook: docs/runbook.md#the-backlog-grows

      - alert: LanewayBacklogOld
        expr: max by (namespace) (laneway_backlog_age_seconds) > 600
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'A command has waited for {{ $value | humanizeDuration }}.'
          runbook: docs/runbook.md#the-backlog-grows

      - alert: LanewayNoWorker
        expr: max by (namespace) (laneway_workers) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: No worker is alive. Commands are accepted, and none is applied.
          runbook: docs/runbook.md#the-backlog-grows

      - alert: LanewayPoolExhausted
        expr: max by (namespace, pool) (min_over_time(laneway_pool_waiting[2m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'Work keeps waiting for a connection of the pool {{ $labels.pool }}.'
          runbook: docs/runbook.md#requests-fail-or-are-slow

      - alert: LanewayRequestsFailing
        expr: >-
          sum by (namespace) (rate(laneway_http_requests_total{status=~"5..", status!="501"}[5m]))
          / sum by (namespace) (rate(laneway_http_requests_total[5m])) > 0.02
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: '{{ $value | humanizePercentage }} of requests fail.'
          runbook: docs/runbook.md#requests-fail-or-are-slow

      - alert: LanewayDependencyLost
        expr: min by (namespace, dependency) (laneway_dependency_up{dependency=~"database|reader"}) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: 'A service cannot reach its {{ $labels.dependency }}.'
          runbook: docs/runbook.md#requests-fail-or-are-slow

      - alert: LanewayReplicaLost
        expr: min by (namespace) (laneway_dependency_up{dependency="replica"}) == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The replica does not answer, so the primary takes every read.
          runbook: docs/runbook.md#requests-fail-or-are-slow

      - alert: LanewayRedisLost
        expr: min by (namespace) (laneway_dependency_up{dependency="redis"}) == 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: Redis cannot be reached. No command is lost, but each may wait up to a second.
          runbook: docs/runbook.md#redis-is-lost

      - alert: LanewayNoGateway
        expr: absent(laneway_dependency_up{dependency="reader"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No gateway is being scraped.
          runbook: docs/runbook.md#requests-fail-or-are-slow
