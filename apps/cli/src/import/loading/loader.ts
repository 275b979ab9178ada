import { StartupError } from '#errors';
import { type JsonObject, parseJson, stringifyJson } from '#json';
import type { GatewayClient } from '../../gateway-client.js';
import { Spool } from '../spool.js';
import type { Target } from '../target.js';
import { Blocked, type Outcome, sendBatch } from './batch-sender.js';
import { type Pending, type RowCommand, RowCommands } from './row-commands.js';

export interface LoadPlan {
  readonly target: Target;
  /** The same for every run of one import. It leads each idempotency key. */
  readonly runId: string;
  readonly upsert: boolean;
  /** Hears how many rows have an outcome so far. */
  readonly progress: (rows: number) => void;
  readonly refused: (line: number, reason: string) => void;
}

export interface Tally {
  written: number;
  /** By an earlier run of this import. */
  writtenBefore: number;
  refused: number;
}

interface Refused extends Pending {
  readonly reason: string;
}

/**
 * Sends rows through the queue. Every request's key follows from the file and from outcomes that are final,
 * so a second run makes the same requests, and the gateway answers those that it has seen from the journal.
 */
export class Loader {
  private readonly tally: Tally = { written: 0, writtenBefore: 0, refused: 0 };
  private readonly commands: RowCommands;
  private readonly refersToItself: boolean;
  /** Whether the rows refused in this round could fare better in another. */
  private worthAnotherRound = false;

  constructor(
    private readonly gateway: GatewayClient,
    private readonly plan: LoadPlan,
  ) {
    const { target, upsert, runId } = plan;
    this.commands = new RowCommands(target, upsert ? undefined : `import ${target.name} ${runId}`);
    this.refersToItself = [...target.navigations.values()].some((relation) => relation.target === target);
  }

  async load(batches: AsyncIterable<Pending[]>): Promise<Tally> {
    let refused = await this.round(0, batches);
    for (let round = 1; refused.length > 0 && this.worthAnotherRound; round++) {
      refused = await this.round(round, drain(refused));
    }
    for (const batch of drain(refused)) {
      for (const { line, reason } of batch) this.plan.refused(line, reason);
    }
    return this.tally;
  }

  /** Gives the rows that were refused, batch by batch. */
  private async round(
    round: number,
    batches: AsyncIterable<Pending[]> | Iterable<Pending[]>,
  ): Promise<Spool> {
    const spool = new Spool();
    const { tally } = this;
    [tally.refused, this.worthAnotherRound] = [0, false];
    let number = 0;
    for await (const batch of batches) {
      const refused: Refused[] = [];
      for (let wave = 0, rows = batch; rows.length > 0; wave++) {
        rows = await this.wave(rows, `${this.plan.runId} ${round} ${number} ${wave}`, refused);
      }
      if (refused.length > 0) spool.add(stringifyJson(refused.sort(byLine)));
      tally.refused += refused.length;
      this.plan.progress(tally.written + tally.writtenBefore + tally.refused);
      number += 1;
    }
    return spool;
  }

  /** Sends the rows that wait for no other, and gives those that are still to send. */
  private async wave(rows: readonly Pending[], key: string, refused: Refused[]): Promise<Pending[]> {
    const sent: (RowCommand & { row: Pending })[] = [];
    const later: Pending[] = [];
    const claimed = new Set<string>();
    for (const row of rows) {
      const command = this.commands.commandFor(row);
      if (command.claims.some((claim) => claimed.has(claim))) later.push(row);
      else {
        sent.push({ ...command, row });
        for (const claim of command.claims) claimed.add(claim);
      }
    }

    const outcomes = await sendBatch(
      this.gateway,
      sent.map(({ command }): JsonObject => command),
      key,
    ).catch((error: unknown) => {
      throw error instanceof Blocked
        ? new StartupError(`Line ${sent[error.index]?.row.line} ${error.message}`)
        : error;
    });
    sent.forEach(({ row, applied }, index) => {
      const outcome = outcomes[index] as Outcome;
      const isMissing = this.plan.upsert && !row.isNew && outcome.error?.code === 'NotFound';
      if (outcome.state === 'applied') applied(outcome.result ?? null);
      else if (isMissing) later.push({ ...row, isNew: true });
      else
        refused.push({
          line: row.line,
          values: row.values,
          reason: outcome.error?.message ?? `It was ${outcome.state}.`,
        });
      this.count(outcome);
    });
    return later.sort(byLine);
  }

  private count({ state, isRepeat }: Outcome): void {
    if (state === 'applied') this.tally[isRepeat ? 'writtenBefore' : 'written'] += 1;
    // What an earlier run was refused may have been put right since. And a row may refer to one further down the file.
    this.worthAnotherRound ||= state === 'applied' ? this.refersToItself : isRepeat;
  }
}

function* drain(spool: Spool): Iterable<Refused[]> {
  for (let index = 0; index < spool.length; index++)
    yield parseJson(spool.at(index) ?? '[]') as unknown as Refused[];
  spool.close();
}

function byLine(one: Pending, other: Pending): number {
  return one.line - other.line;
}
