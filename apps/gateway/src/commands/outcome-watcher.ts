import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import {
  Coalesced,
  type CommandView,
  finishedAmong,
  isOutcome,
  Journal,
  OUTCOME_CHANNEL,
  readCommands,
} from '#commands';
import type { Config } from '#config';
import { Listener } from '#database';
import { LanewayError } from '#errors';
import { CONFIG, Environment, failureReporter, LOG, type Logger, Shutdown } from '#service';

// A notification is lost if it comes while the listener reconnects, or if its worker dies just after the commit.
const CHECK_INTERVAL = 1000;

/** One request's wait for the outcomes of some commands. */
export class Wait {
  /** Those that have had an outcome. */
  private readonly finished = new Set<string>();
  /** Where it waits for one command alone: that command, from a read that many such waits share. */
  outcome: CommandView | undefined;
  /** Resolves when all have one, the time is up, or the caller has gone. */
  readonly over: Promise<void>;
  end: () => void = () => undefined;

  constructor(readonly ids: readonly string[]) {
    this.over = new Promise((resolve) => (this.end = resolve));
  }

  note(id: string): void {
    if (this.finished.add(id).size === this.ids.length) this.end();
  }
}

/** Serves every waiting request from one listener and one periodic check, whichever worker applies its command. */
@Injectable()
export class OutcomeWatcher implements OnModuleInit {
  private readonly waits = new Set<Wait>();
  private readonly waitsByCommand = new Map<string, Set<Wait>>();
  private readonly finished = new Set<string>();
  private readonly subscribers: (() => void)[] = [];
  private readonly listener: Listener;
  private readonly deliveries: Coalesced;
  private readonly checks: Coalesced;

  constructor(
    private readonly journal: Journal,
    @Inject(CONFIG) private readonly config: Config,
    @Inject(LOG) log: Logger,
    environment: Environment,
    shutdown: Shutdown,
  ) {
    const report = failureReporter(log);
    const failed = (error: unknown): void => report(error, 'watching for outcomes');
    this.deliveries = new Coalesced(() => this.deliver().catch(failed));
    this.checks = new Coalesced(() => this.check().catch(failed));
    this.listener = new Listener(environment.directDatabaseUrl, {
      [OUTCOME_CHANNEL]: (ids) => this.hear(ids.split(',')),
    });
    shutdown.on('intake', () => {
      setTimeout(() => this.waits.forEach((wait) => wait.end()), config.worker.shutdownGrace);
    });
  }

  async onModuleInit(): Promise<void> {
    await this.listener.open();
    setInterval(() => this.checks.request(), CHECK_INTERVAL).unref();
  }

  /** Calls back whenever there may be new outcomes. */
  subscribe(subscriber: () => void): void {
    this.subscribers.push(subscriber);
  }

  /** Must begin before the commands are appended or read, so that no outcome falls in between. */
  begin(ids: readonly string[], milliseconds: number): Wait {
    const { waiters } = this.config.limits;
    if (this.waits.size >= waiters) {
      const message = `${waiters} requests are waiting for outcomes already (limits.waiters). Try 'Prefer: respond-async'.`;
      throw new LanewayError('TooManyWaiters', message);
    }
    const wait = new Wait(ids);
    this.waits.add(wait);
    for (const id of ids)
      this.waitsByCommand.set(id, (this.waitsByCommand.get(id) ?? new Set<Wait>()).add(wait));
    const timer = setTimeout(wait.end, milliseconds);
    void wait.over.then(() => {
      clearTimeout(timer);
      this.forget(wait);
    });
    return wait;
  }

  /** Passes on the outcomes among commands that were just read. */
  take(commands: readonly CommandView[]): void {
    for (const command of commands.filter(({ state }) => isOutcome(state))) {
      for (const wait of this.waitsByCommand.get(command.id) ?? []) {
        if (wait.ids.length === 1 && !command.resultOmitted) wait.outcome = command;
        wait.note(command.id);
      }
    }
  }

  private forget(wait: Wait): void {
    this.waits.delete(wait);
    for (const id of wait.ids) {
      const waits = this.waitsByCommand.get(id);
      if (waits?.delete(wait) && waits.size === 0) this.waitsByCommand.delete(id);
    }
  }

  private hear(ids: readonly string[]): void {
    for (const id of ids) {
      for (const wait of this.waitsByCommand.get(id) ?? []) {
        // An array is read once, at the end of its wait.
        if (wait.ids.length > 1) wait.note(id);
        else this.finished.add(id);
      }
    }
    if (this.finished.size > 0) this.deliveries.request();
    for (const subscriber of this.subscribers) subscriber();
  }

  private async deliver(): Promise<void> {
    const ids = [...this.finished];
    this.finished.clear();
    if (ids.length > 0) this.take(await readCommands(this.journal, ids, this.config.limits.responseBytes));
  }

  private async check(): Promise<void> {
    const ids = [...this.waitsByCommand.keys()];
    this.hear(ids.length > 0 ? await finishedAmong(this.journal, ids) : []);
  }
}
