import type { Counter, Histogram } from 'prom-client';
import type { ClaimedCommand, Trace, Verdict } from '#commands';
import type { CommandTelemetry, Telemetry } from '#service';

export interface ObservedAttempt {
  /** What the attempt passes on, to its handler and to the commands that it sends. */
  readonly trace: Trace;
  end(verdict: Verdict | undefined): void;
}

/** Times and traces the attempts that have a transaction of their own. */
export class AttemptTelemetry {
  private readonly durations: Histogram<'type'> | undefined;
  private readonly failures: Counter<'type'> | undefined;

  constructor(
    private readonly telemetry: Telemetry,
    private readonly commands: CommandTelemetry,
  ) {
    const { metrics } = telemetry;
    this.durations = metrics?.durations('laneway_attempt_duration_seconds', 'The time of attempts.', [
      'type',
    ]);
    this.failures = metrics?.counter('laneway_failed_attempts_total', 'Attempts that failed.', ['type']);
  }

  begin({ id, type: name, attempts, requestId, traceparent }: ClaimedCommand): ObservedAttempt {
    const started = performance.now();
    const type = this.commands.labelOf(name);
    const span = this.telemetry.tracer?.start(`attempt ${type}`, {
      kind: 'INTERNAL',
      parent: traceparent,
      attributes: { 'laneway.command.id': id, 'laneway.attempt': attempts },
    });
    return {
      trace: { requestId, traceparent: span?.traceparent ?? traceparent },
      end: (verdict): void => {
        const failure =
          verdict?.kind === 'failed' || verdict?.kind === 'hopeless' ? verdict.error : undefined;
        this.durations?.observe({ type }, (performance.now() - started) / 1000);
        this.failures?.inc({ type }, failure ? 1 : 0);
        span?.end(failure?.message);
      },
    };
  }
}
