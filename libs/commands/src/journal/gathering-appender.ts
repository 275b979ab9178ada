import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Queryable } from '#database';
import { asDatabaseError, isOutage, LanewayError } from '#errors';
import { partitionOf } from '../lanes/partitions.js';
import { outcomeUnknown } from '../outcomes/outcome-unknown.js';
import { nudgeAfterCommit } from '../queues/nudge.js';
import { append, type AppendResult, type Submission } from './append.js';
import type { Journal } from './journal.js';
import { News } from './news.js';

const COMMANDS_PER_INSERT = 2000;
const CHARACTERS_PER_INSERT = 4 * 1024 * 1024;

interface Pending {
  readonly submission: Submission;
  readonly resolve: (result: AppendResult) => void;
  readonly reject: (error: unknown) => void;
}

/**
 * Gathers the submissions that arrive while one insert is under way into the next.
 * A lone submission waits for nothing, and under load one commit serves many requests.
 */
export class GatheringAppender {
  private readonly pending: Pending[] = [];
  private inserting = false;

  constructor(
    private readonly journal: Journal,
    private readonly waitingPerLane: number,
  ) {}

  append(submission: Submission): Promise<AppendResult> {
    return new Promise((resolve, reject) => {
      this.pending.push({ submission, resolve, reject });
      if (!this.inserting) void this.insertAll();
    });
  }

  private async insertAll(): Promise<void> {
    this.inserting = true;
    while (this.pending.length > 0) {
      // The requests that have arrived, but are not read yet, come along.
      await nextTurn();
      await this.insert(this.takeGathering());
    }
    this.inserting = false;
  }

  private takeGathering(): Pending[] {
    let [taken, commands, characters] = [0, 0, 0];
    for (const { submission } of this.pending) {
      if (commands >= COMMANDS_PER_INSERT || characters >= CHARACTERS_PER_INSERT) break;
      taken += 1;
      commands += submission.commands.length;
      for (const { payload } of submission.commands) characters += payload.length;
    }
    return this.pending.splice(0, taken);
  }

  private async insert(gathering: readonly Pending[]): Promise<void> {
    const submissions = gathering.map(({ submission }) => submission);
    const news = newsOf(submissions);
    let sent = false;
    const journal: Queryable = {
      query: (sql, values) =>
        this.journal.query(sql, values, (transaction) => {
          sent = true;
          nudgeAfterCommit(transaction, news.nudgedPartitions);
        }),
    };
    try {
      const results = await append(journal, submissions, this.waitingPerLane);
      results.forEach((result, index) => gathering[index]?.resolve(result));
      this.journal.publish(news);
    } catch (error) {
      if (sent && !isOutage(error) && gathering.length > 1) return this.insertHalves(gathering);
      for (const { submission, reject } of gathering) reject(sent ? explain(error, submission) : error);
    }
  }

  /** One submission that Postgres refuses must not fail those that happened to arrive with it. */
  private async insertHalves(gathering: readonly Pending[]): Promise<void> {
    const middle = gathering.length >> 1;
    await this.insert(gathering.slice(0, middle));
    await this.insert(gathering.slice(middle));
  }
}

function newsOf(submissions: readonly Submission[]): News {
  const news = new News();
  for (const { commands, isAwaited } of submissions) {
    const partitions = isAwaited ? news.nudgedPartitions : news.unhurriedPartitions;
    for (const { laneId } of commands) partitions.add(partitionOf(laneId));
  }
  return news;
}

function explain(error: unknown, { commands }: Submission): unknown {
  // The connection broke after the statement left, so it may have committed.
  if (isOutage(error) && commands[0]) return outcomeUnknown(commands[0].id, error);
  const reported = asDatabaseError(error);
  if (!reported?.code?.startsWith('22')) return error;
  return new LanewayError('InvalidValue', `The database cannot store this command: ${reported.message}.`);
}
