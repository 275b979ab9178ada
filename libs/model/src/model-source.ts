import type { Database } from '#database';
import { isOutage } from '#errors';
import { readFingerprint } from './catalogue/fingerprint.js';
import { ModelConfigError } from './derive/findings.js';
import type { Model } from './model.js';
import { type ModelConfig, readModel } from './read-model.js';

export interface ModelLog {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

const CHECK_INTERVAL = 2000;

/** Holds the current model, and follows changes of the schema. */
export class ModelSource {
  private readonly timer: NodeJS.Timeout;
  private running: Promise<unknown> = Promise.resolve();
  private waiting: Promise<Model> | undefined;

  private constructor(
    private readonly database: Database,
    private readonly config: ModelConfig,
    private readonly log: ModelLog,
    private model: Model,
    private fingerprint: string | undefined,
  ) {
    for (const warning of model.warnings) log.warn(warning);
    this.timer = setInterval(() => this.checkInBackground(), CHECK_INTERVAL).unref();
  }

  static async open(database: Database, config: ModelConfig, log: ModelLog): Promise<ModelSource> {
    // The fingerprint comes first, so that a change between the two reads is seen by the next check.
    const fingerprint = await readFingerprint(database);
    return new ModelSource(database, config, log, await readModel(database, config), fingerprint);
  }

  get current(): Model {
    return this.model;
  }

  /** Gives a model that knows every change committed before this call. Calls made together share one check. */
  refresh(): Promise<Model> {
    this.waiting ??= this.running.then(() => {
      this.waiting = undefined;
      return this.check();
    });
    this.running = this.waiting.catch(() => undefined);
    return this.waiting;
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await this.running;
  }

  private checkInBackground(): void {
    this.refresh().catch((error: unknown) => {
      if (!isOutage(error)) this.log.error(`Could not check the schema for changes: ${String(error)}`);
    });
  }

  private async check(): Promise<Model> {
    const fingerprint = await readFingerprint(this.database);
    if (fingerprint === this.fingerprint) return this.model;
    try {
      this.adopt(await readModel(this.database, this.config));
    } catch (error) {
      if (!(error instanceof ModelConfigError)) throw error;
      // A hidden column may have been renamed: serving the new schema would show it.
      this.log.error(`The schema has changed, but the former model stays in use. ${error.message}`);
    }
    this.fingerprint = fingerprint;
    return this.model;
  }

  private adopt(model: Model): void {
    if (model.version === this.model.version) return;
    const known = new Set(this.model.warnings);
    this.model = model;
    this.log.info(`The schema has changed. Now serving ${model.sets.size} sets.`);
    for (const warning of model.warnings) if (!known.has(warning)) this.log.warn(warning);
  }
}
