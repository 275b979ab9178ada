import type { Definitions, Dispatcher, Journal } from '#commands';
import type { Config } from '#config';
import type { Logger } from '#service';
import type { AttemptTelemetry } from './attempts/attempt-telemetry.js';

/** What every part of a worker needs. */
export interface WorkerContext {
  readonly config: Config;
  readonly journal: Journal;
  readonly dispatcher: Dispatcher;
  readonly log: Logger;
  readonly attempts: AttemptTelemetry;
  /** With the model as it is now. */
  definitions(): Definitions;
  /** Reads the catalogue again, for a command that may know of a newer schema than this worker does. */
  refreshModel(): Promise<unknown>;
  /** Logs a failure of background work, which the sweep will take up again. */
  report(error: unknown, doing: string): void;
}
