import type { Logger } from 'pino';
import { type Definitions, findType, type FinishedCommand } from '#commands';
import type { Telemetry } from './telemetry.js';

const MOST_TYPES = 500;

/** Counts, traces and logs the outcomes that this process has written. */
export class CommandTelemetry {
  private readonly types = new Set<string>();
  private readonly observers: ((command: FinishedCommand) => void)[] = [];

  constructor(
    { metrics, tracer }: Telemetry,
    log: Logger,
    private readonly definitions: () => Definitions,
  ) {
    if (metrics) {
      const outcomes = metrics.counter('laneway_commands_total', 'Outcomes of commands.', [
        'type',
        'outcome',
      ]);
      const help = 'The time from accepted to applied.';
      const latency = metrics.durations('laneway_command_duration_seconds', help, ['type']);
      this.observers.push(({ type: name, state, seconds }) => {
        const type = this.labelOf(name);
        outcomes.inc({ type, outcome: state });
        if (state === 'applied') latency.observe({ type }, seconds);
      });
    }
    if (tracer) {
      this.observers.push(({ id, type, state, seconds, traceparent }) => {
        const attributes = { 'laneway.command.id': id, 'laneway.command.state': state };
        const options = { kind: 'CONSUMER', parent: traceparent, attributes, age: seconds } as const;
        const failed = state === 'poisoned' || state === 'dropped';
        tracer.start(`command ${this.labelOf(type)}`, options).end(failed ? state : undefined);
      });
    }
    if (log.isLevelEnabled('debug')) {
      this.observers.push(({ id, ...fields }) => log.debug({ commandId: id, ...fields }, 'A command ended'));
    }
  }

  record(outcomes: readonly FinishedCommand[]): void {
    for (const observe of this.observers) outcomes.forEach(observe);
  }

  /** `laneway.send` takes any text as a type, and a schema may have thousands of tables. */
  labelOf(type: string): string {
    if (this.types.has(type)) return type;
    if (this.types.size >= MOST_TYPES || !findType(this.definitions(), type)) return 'other';
    this.types.add(type);
    return type;
  }
}
