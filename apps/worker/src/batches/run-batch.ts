import { ANY_PLAN, applyWrites, INDEXES_ONLY, JOURNAL_HIDDEN, KEPT_PLANS, within } from '#commands';
import { localSettings, prepared, type PreparedSql, type Queryable } from '#database';
import { applyInTurn, takeSeries } from './series.js';
import type { BatchPlan, Step } from './plan-batch.js';

export interface BatchResult {
  /** The result of each command that was applied, as JSON text. */
  readonly results: ReadonlyMap<string, string>;
  readonly alone: ReadonlySet<string>;
  /** Must come before the journal's next statement, whose round trip it can share. */
  close(): Promise<unknown>;
}

// Past 64 savepoints that wrote, Postgres slows every reader. The rest is left for the user's triggers.
const MOST_SAVEPOINTS = 48;
// A batch holds up its whole partition, so it waits for nothing: what is slow or locked runs on its own instead.
const LONGEST_BATCH = 250;

const SAVEPOINT = prepared('savepoint step');
const RELEASE = prepared('release savepoint step');
// With every constraint checked at once, a later command cannot mend what an earlier one broke.
const OPEN = [
  localSettings({
    ...ANY_PLAN,
    ...JOURNAL_HIDDEN,
    lock_timeout: "'30'",
    statement_timeout: `'${LONGEST_BATCH}'`,
  }),
  prepared('set constraints all immediate'),
  SAVEPOINT,
];
const KEEP_STEP = [RELEASE, SAVEPOINT];
// Fails once the transaction is too old.
const IN_TIME = prepared(
  `select 1 / (clock_timestamp() < now() + interval '${2 * LONGEST_BATCH} ms')::integer`,
);
const UNDO_STEP = 'rollback to savepoint step';
const CLOSE = [
  RELEASE,
  localSettings({ ...INDEXES_ONLY, ...KEPT_PLANS, lock_timeout: 'null', statement_timeout: 'null' }),
];

/**
 * Applies as much of a plan as goes through at once. A step that fails is halved until the command at fault is
 * found. That one is not judged here: it is left to run on its own, and its lane stops.
 */
export async function runBatch(transaction: Queryable, plan: BatchPlan): Promise<BatchResult> {
  const results = new Map<string, string>();
  const alone = new Set(plan.alone);
  const stoppedLanes = new Set<string>();
  const deadline = performance.now() + LONGEST_BATCH;
  let savepoints = 0;
  let opening: readonly PreparedSql[] = OPEN;

  const send = (statements: readonly PreparedSql[]): Promise<unknown> =>
    Promise.all(statements.map((statement) => transaction.query(statement)));

  const hasRoom = (): boolean => savepoints < MOST_SAVEPOINTS && performance.now() < deadline;

  const attempt = async (step: Step): Promise<boolean> => {
    const [opened, applied] = await Promise.allSettled([send(opening), applyInTime(transaction, step)]);
    if (opened.status === 'rejected') throw opened.reason;
    if (applied.status === 'rejected') {
      // Even what looks like an outage may be one command's, as from a foreign table. If it is ours, this fails too.
      await transaction.query(UNDO_STEP);
      opening = [];
      return false;
    }
    step.forEach(({ id }, index) => results.set(id, applied.value[index] ?? 'null'));
    opening = KEEP_STEP;
    savepoints += 1;
    return true;
  };

  const leave = (step: Step): void => {
    for (const { id, laneId } of step) {
      alone.add(id);
      stoppedLanes.add(laneId);
    }
  };

  const apply = async (planned: Step): Promise<void> => {
    const step = planned.filter(({ laneId }) => !stoppedLanes.has(laneId));
    if (step.length === 0 || (await attempt(step))) return;
    if (step.length === 1) return leave(step);
    for (const half of [step.slice(0, step.length >> 1), step.slice(step.length >> 1)]) {
      if (hasRoom()) await apply(half);
      else leave(half);
    }
  };

  const steps = plan.steps.toReversed();
  for (let longest = 1; steps.length > 0 && hasRoom();) {
    const [step, started] = [takeSeries(steps, longest), performance.now()];
    await apply(step);
    // A series grows for as long as its statements prove quick enough to end before the deadline.
    const now = performance.now();
    longest = Math.min(4 * longest, (step.length * (deadline - now)) / (now - started));
  }
  return { results, alone, close: () => send(opening === OPEN ? [] : CLOSE) };
}

/** Postgres limits each statement, but not a set's `validate`. A step that is left behind can run nothing more. */
async function applyInTime(transaction: Queryable, step: Step): Promise<string[]> {
  let isOver = false;
  const untilOver: Queryable = {
    query: (sql, values) =>
      isOver ? Promise.reject(new Error('The step is over.')) : transaction.query(sql, values),
  };
  const writes = step.map(({ write }) => write);
  const applied =
    writes[0]?.shape === undefined ? applyInTurn(untilOver, writes, IN_TIME) : applyWrites(untilOver, writes);
  return within(2 * LONGEST_BATCH, applied).finally(() => (isOver = true));
}
