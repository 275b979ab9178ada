import { randomId } from '../random-id.js';

const MOST_ENTRIES = 100;
const MOST_CHARACTERS = 200_000;

export interface Command {
  readonly type: string;
  readonly payload?: unknown;
}

/** A save of a tracked entity: a PATCH, or a POST where it has no key yet. */
export interface EntityWrite {
  readonly set: string;
  readonly key?: object;
  readonly etag?: unknown;
  readonly body: unknown;
}

export interface Entry {
  readonly id: string;
  /** A `Command` or an `EntityWrite`, as it was at the moment of the call. */
  json: string;
}

/**
 * The entries of one request. Once it has been sent or stored it never gains or loses one, so whoever sends
 * it, however often, sends the same request under the same key.
 */
export interface Batch {
  /** The idempotency key. */
  readonly key: string;
  readonly lane: string;
  /** A write has a batch to itself. */
  readonly kind: 'commands' | 'write';
  readonly entries: Entry[];
}

export function newBatch(lane: string, kind: Batch['kind']): Batch {
  return { key: randomId(), lane, kind, entries: [] };
}

/** A command that uses another's result waits for a later batch, by when that result is known. */
export function hasRoom({ kind, entries }: Batch, { json }: Entry): boolean {
  const characters = entries.reduce((sum, entry) => sum + entry.json.length, json.length);
  return (
    kind === 'commands' &&
    entries.length < MOST_ENTRIES &&
    characters <= MOST_CHARACTERS &&
    !entries.some(({ id }) => json.includes(id))
  );
}

/** A batch for each entry. The keys are the same in every tab that does this. */
export function split(batch: Batch): Batch[] {
  return batch.entries.map((entry) => ({ ...batch, key: entry.id, entries: [entry] }));
}
