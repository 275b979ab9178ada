import { Inject, Injectable } from '@nestjs/common';
import {
  commandNotFound,
  type CommandView,
  firstUse,
  GatheringAppender,
  type Idempotency,
  idempotencyOf,
  type Intake,
  isUuid,
  Journal,
  justAccepted,
  type NewCommand,
  prepareArray,
  prepareRequest,
  readCommandRequest,
  readCommands,
  type Trace,
} from '#commands';
import { type Caller, type Config, isAdmin } from '#config';
import { LanewayError } from '#errors';
import type { Json } from '#json';
import { ModelSource } from '#model';
import { CONFIG } from '#service';
import type { CommandHeaders } from './command-headers.js';
import { JournalMetrics } from './journal-metrics.js';
import { OutcomeWatcher, type Wait } from './outcome-watcher.js';

export interface WaitOptions {
  /** Milliseconds to wait for the outcome. */
  readonly wait?: number;
  /** Emits `close` when the caller has gone. */
  readonly connection?: { once(event: 'close', listener: () => void): unknown };
  /** Called where the idempotency key gives an earlier request's commands back. */
  readonly onRepeat?: () => void;
}

export interface SubmitOptions extends WaitOptions {
  readonly trace: Trace;
}

/** Accepts callers' commands and reads them back. Every route that writes comes through here. */
@Injectable()
export class CommandService {
  private readonly appender: GatheringAppender;

  constructor(
    private readonly journal: Journal,
    private readonly models: ModelSource,
    private readonly watcher: OutcomeWatcher,
    private readonly metrics: JournalMetrics,
    @Inject(CONFIG) private readonly config: Config,
  ) {
    this.appender = new GatheringAppender(journal, config.limits.waitingPerLane);
  }

  /** `body` is one command or an array of them. Gives each as it stands at the end of the wait, if there is one. */
  async submit(
    caller: Caller,
    body: Json | undefined,
    headers: CommandHeaders,
    options: SubmitOptions,
  ): Promise<CommandView[]> {
    const { idempotencyKey: key, lane = null, onRejection = null } = headers;
    const idempotency =
      key === undefined ? undefined : idempotencyOf(caller, key, [body ?? null, lane, onRejection]);
    try {
      const commands = await this.prepare(caller, body, headers);
      const accepted = commands.length > 0 ? await this.append(commands, idempotency, options) : [];
      if (accepted) return accepted;
    } catch (error) {
      // A repeat gets its first answer even if it would be refused now, as when its own lane has halted since.
      const refused = error instanceof LanewayError && error.status < 500;
      const first = refused && idempotency && (await this.repeat(idempotency, options));
      if (first) return first;
      throw error;
    }
    // The key is taken. If its command has expired this very moment, the request is a new one after all.
    return (
      (idempotency && (await this.repeat(idempotency, options))) ??
      this.submit(caller, body, headers, options)
    );
  }

  /** Another caller's command is not found, rather than forbidden. */
  async read(caller: Caller, id: string, options: WaitOptions = {}): Promise<CommandView> {
    if (!isUuid(id)) throw commandNotFound(id);
    const ids = [id.toLowerCase()];
    const [command] =
      (await this.waitingFor(ids, options, async () => {
        const found = await this.readAll(ids);
        const own = found.filter((one) => isAdmin(caller) || one.caller === caller.sub);
        return own.length > 0 ? own : undefined;
      })) ?? [];
    if (!command) throw commandNotFound(id);
    return command;
  }

  private readAll(ids: readonly string[]): Promise<CommandView[]> {
    return readCommands(this.journal, ids, this.config.limits.responseBytes);
  }

  private async prepare(
    caller: Caller,
    body: Json | undefined,
    headers: CommandHeaders,
  ): Promise<NewCommand[]> {
    const attempt = async (model = this.models.current): Promise<NewCommand[]> => {
      const intake: Intake = { journal: this.journal, definitions: { config: this.config, model }, caller };
      if (Array.isArray(body)) return prepareArray(intake, body, headers);
      return [await prepareRequest(intake, readCommandRequest(body, headers))];
    };
    const { version } = this.models.current;
    return attempt().catch(async (error: unknown) => {
      // What the model refuses, a schema that changed a moment ago may allow.
      const model =
        error instanceof LanewayError &&
        error.status === 400 &&
        (await this.models.refresh().catch(() => undefined));
      if (!model || model.version === version) throw error;
      return attempt(model);
    });
  }

  /** Gives nothing where the idempotency key is taken. */
  private append(
    commands: readonly NewCommand[],
    idempotency: Idempotency | undefined,
    options: SubmitOptions,
  ): Promise<CommandView[] | undefined> {
    return this.waitingFor(
      commands.map(({ id }) => id),
      options,
      async () => {
        const result = await this.appender.append({
          commands,
          idempotency,
          trace: options.trace,
          isAwaited: Boolean(options.wait),
        });
        if (result.kind === 'refused') throw result.error;
        if (result.kind === 'keyTaken') return undefined;
        this.metrics.accepted(commands);
        return commands.map((command) => justAccepted(command, result.acceptedAt));
      },
    );
  }

  private async repeat(idempotency: Idempotency, options: WaitOptions): Promise<CommandView[] | undefined> {
    const first = await firstUse(this.journal, idempotency, this.config.limits.responseBytes);
    if (first) options.onRepeat?.();
    if (!first || !options.wait) return first;
    const ids = first.map(({ id }) => id);
    return this.waitingFor(ids, options, () => this.readAll(ids));
  }

  /** Gives the commands that `obtain` appends or reads, as they stand after the wait. */
  private async waitingFor(
    ids: readonly string[],
    { wait: milliseconds, connection }: WaitOptions,
    obtain: () => Promise<CommandView[] | undefined>,
  ): Promise<CommandView[] | undefined> {
    if (!milliseconds) return obtain();
    const wait = this.watcher.begin(ids, milliseconds);
    connection?.once('close', wait.end);
    try {
      const commands = await obtain();
      return commands && (await this.afterWait(commands, wait));
    } finally {
      wait.end();
    }
  }

  private async afterWait(commands: CommandView[], wait: Wait): Promise<CommandView[]> {
    this.watcher.take(commands);
    await wait.over;
    if (wait.outcome) return [wait.outcome];
    // The commands are durable, so with the database away what was last known of them is still a true answer.
    const latest = await this.readAll(wait.ids).catch(() => []);
    return latest.length === commands.length ? latest : commands;
  }
}
