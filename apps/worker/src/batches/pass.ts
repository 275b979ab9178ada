import {
  type Definitions,
  type News,
  promote,
  recordBatch,
  type ScannedLane,
  scanPartition,
  setAside,
} from '#commands';
import type { GatheredTransaction } from '#database';
import { planBatch } from './plan-batch.js';
import { type BatchResult, runBatch } from './run-batch.js';

export interface PassRequest {
  readonly partition: number;
  readonly fromLane: string;
  readonly size: number;
  /** False has every command run on its own. */
  readonly batching: boolean;
}

export interface PassReport {
  /** Where to go on from. Nothing once the end of the partition is reached. */
  readonly nextLane?: string;
  /** Some lane that was passed has more in line. */
  readonly more: boolean;
  /** Another worker was in the way, so some of it needs another look in a moment. */
  readonly contended: boolean;
  /** How many commands the batch had room for, where that was not all. */
  readonly fitted?: number;
  /** It found many commands, all of them small. */
  readonly isDense?: boolean;
}

const MANY_COMMANDS = 256;
const SMALL_PAYLOAD = 2048;

/** One transaction on one partition: applies what can share it, and makes a head of what must run on its own. */
export async function pass(
  transaction: GatheredTransaction,
  definitions: Definitions,
  { partition, fromLane, size, batching }: PassRequest,
  news: News,
): Promise<PassReport> {
  const lanes = await scanPartition(transaction, partition, fromLane, size);
  if (!lanes) return { nextLane: fromLane, more: false, contended: true };
  const scannedAt = performance.now();

  const batch = batching ? await runBatch(transaction, planBatch(definitions, lanes)) : allAlone(lanes);
  const stopped = lanes.flatMap(({ commands }) => commands.find(({ id }) => !batch.results.has(id)) ?? []);
  const heads = stopped.filter(({ id }) => batch.alone.has(id));
  const held = [...lanes.filter(({ hasHead }) => hasHead), ...heads];

  const scanned = lanes.flatMap(({ commands }) => commands);
  const took = (performance.now() - scannedAt) / 1000;
  const [, , , settled] = await Promise.all([
    batch.close(),
    recordBatch(transaction, { scanned, results: batch.results, took }, news),
    promote(
      transaction,
      heads.map(({ id }) => id),
      news,
    ),
    setAside(
      transaction,
      held.map(({ laneId }) => laneId),
      news,
    ),
    transaction.commit(),
  ]);

  const depth = Math.floor(size / lanes.length);
  const leftOver = stopped.length > heads.length;
  const unserved = lanes.find(
    ({ commands: [first] }) => first && !batch.results.has(first.id) && !batch.alone.has(first.id),
  );
  return {
    nextLane: unserved?.laneId ?? (lanes.length === size ? lanes.at(-1)?.laneId : undefined),
    more: leftOver || lanes.some(({ commands }) => commands.length === depth),
    contended: !settled,
    fitted: leftOver ? batch.results.size : undefined,
    isDense:
      scanned.length >= MANY_COMMANDS &&
      scanned.every(({ payload }) => (payload?.length ?? 0) <= SMALL_PAYLOAD),
  };
}

function allAlone(lanes: readonly ScannedLane[]): BatchResult {
  return {
    results: new Map(),
    close: () => Promise.resolve(),
    alone: new Set(lanes.flatMap(({ commands }) => commands.map(({ id }) => id))),
  };
}
