import type { Logger } from 'pino';
import type { Environment } from '#config';
import type { Metrics } from './metrics.js';
import type { Tracer } from './tracer.js';

/** What a service tells the outside of itself. A part that nobody could read is not even loaded. */
export class Telemetry {
  private constructor(
    /** There with `OPS_PORT`. */
    readonly metrics: Metrics | undefined,
    /** There with an OTLP endpoint. */
    readonly tracer: Tracer | undefined,
  ) {}

  static async open(service: string, environment: Environment, log: Logger): Promise<Telemetry> {
    const { opsPort, exportsSpans } = environment;
    return new Telemetry(
      opsPort === undefined ? undefined : new (await import('./metrics.js')).Metrics(),
      exportsSpans ? new (await import('./tracer.js')).Tracer(service, log) : undefined,
    );
  }
}
