import type { Connection } from '../http/connection.js';
import { parseJson, stringifyJson } from '../http/json.js';
import { failure, type LanewayError } from '../laneway-error.js';
import { randomId } from '../random-id.js';
import { watched } from '../watched.js';
import { type Batch, type Command, type EntityWrite, hasRoom, newBatch, split } from './batch.js';
import { deliver, type Outcome } from './deliver.js';
import type { Queue, QueueOptions, QueueState } from './queue-types.js';
import { fillIn, reference } from './reference.js';
import { savedQueue } from './saved-queue.js';
import { newTicket, type Ticket } from './ticket.js';

/**
 * One request is under way at a time, and is repeated under its idempotency key until all of it has an outcome.
 * Within a request, the halting lane keeps the order.
 */
export function createQueue(connection: Connection, { onError, storage, name }: QueueOptions = {}): Queue {
  const [queue, publish] = watched<QueueState>({ pending: 0 });
  const closing = new AbortController();
  const { signal } = closing;
  /** For each entry that has no outcome. Those from the storage have no ticket. */
  const waiting = new Map<string, Ticket | void>();
  let batches: Batch[] = [];
  /** The last batch, while it has been neither sent nor stored. */
  let open: Batch | undefined;
  let lane = randomId();
  let isRunning = false;
  let isScheduled = false;

  const saved = storage && savedQueue(storage, name);
  /** The keys of batches, and the names of lanes, that are over but may still be stored. */
  const over = new Set<string>();
  let storageError = saved?.((stored) => {
    for (const { id } of entriesOf(stored)) waiting.set(id);
    batches = stored;
  });
  // To send anything ahead of what a later release has left would break the order.
  if (storageError?.code === 'NewerQueue') throw storageError;

  function update(change?: Partial<QueueState>): void {
    const state = { ...queue.state, ...change, pending: waiting.size, storageError };
    Object.assign(queue, { pending: waiting.size });
    if (Object.entries(state).some(([name, value]) => value !== queue.state[name as never])) publish(state);
  }

  /** Fills in these results, and stores the batches. Those that only another tab has are kept. */
  function store(applied?: Map<string, Outcome>): void {
    const revise = (some: Batch[]): Batch[] => {
      if (applied) for (const entry of entriesOf(some)) entry.json = fillIn(entry.json, applied);
      return some;
    };
    revise(batches);
    if (saved) open = undefined;
    const own = new Set(batches.map(({ key }) => key));
    storageError = saved?.((stored) => [
      ...batches,
      ...revise(stored.filter(({ key, lane }) => !own.has(key) && !over.has(key) && !over.has(lane))),
    ]);
    if (!storageError) over.clear();
  }

  /** All that is sent in one turn of the event loop is stored in one write, before any of it goes out. */
  function schedule(): void {
    update();
    if (isScheduled) return;
    isScheduled = true;
    queueMicrotask(() => {
      isScheduled = false;
      if (signal.aborted) return;
      store();
      update();
      if (!isRunning) void run();
    });
  }

  async function run(): Promise<void> {
    isRunning = true;
    // What has yet to be stored is taken up again once it is.
    while (batches[0] && !isScheduled) await advance(batches[0]);
    isRunning = false;
  }

  async function advance(batch: Batch): Promise<void> {
    if (batch === open) open = undefined;
    const applied = new Map<string, Outcome>();
    function settle(): void {
      for (const [id, outcome] of applied) {
        const ticket = waiting.get(id);
        ticket?.resolve((ticket.applied = outcome));
        waiting.delete(id);
      }
    }
    let refusal: LanewayError | undefined;
    let parts: Batch[] = [];
    try {
      refusal = await deliver(connection, batch, applied, {
        signal,
        mayHaveArrived: batch.lane !== lane,
        isWorthRepeating({ code, status }) {
          // The lane is empty between requests, so this one is larger than the lane may be.
          if (code === 'LaneFull') return !batch.entries[1];
          return status === 401 && typeof connection.options.token === 'function' ? true : undefined;
        },
        onStall(stalledBy) {
          settle();
          update({ stalledBy });
        },
      });
    } catch (error) {
      // A request is refused whole. One by one, the commands before the faulty one are still applied.
      if (batch.entries[1] && (error as LanewayError).code !== 'IdempotencyKeyReused') parts = split(batch);
      else refusal = error as LanewayError;
    }
    if (signal.aborted) return;
    settle();
    over.add(batch.key);
    if (refusal) return halt(refusal);
    batches.splice(0, 1, ...parts);
    store(applied);
    update({ stalledBy: undefined });
  }

  function halt(error: LanewayError): void {
    const unapplied = entriesOf(batches).filter(({ id }) => waiting.has(id));
    const [refused] = waiting.values();
    if (refused) refused.wasRefused = true;
    for (const batch of batches.splice(0)) over.add(batch.lane);
    store();
    lane = randomId();
    abandon(error);
    // After the promises have been heard, so that the callback finds tracked objects dirty again.
    queueMicrotask(() =>
      onError?.(
        error,
        unapplied.map(({ json }) => parseJson(json) as Command),
      ),
    );
  }

  function abandon(haltedBy: LanewayError): void {
    for (const ticket of waiting.values()) ticket?.reject(haltedBy);
    waiting.clear();
    batches = [];
    open = undefined;
    update({ haltedBy, stalledBy: undefined });
  }

  function enqueue(kind: Batch['kind'], request: Command | EntityWrite): Ticket {
    const ticket = newTicket();
    const entry = { id: ticket.id, json: stringifyJson(request) };
    const { haltedBy } = queue.state;
    if (haltedBy) ticket.reject(haltedBy);
    else {
      if (!open || kind === 'write' || !hasRoom(open, entry)) batches.push((open = newBatch(lane, kind)));
      open.entries.push(entry);
      waiting.set(entry.id, ticket);
      schedule();
    }
    return ticket;
  }

  schedule();
  return Object.assign(queue, {
    pending: waiting.size,
    enqueue,
    send(type: string, payload?: unknown) {
      const ticket = enqueue('commands', { type, payload });
      return Object.assign(ticket.outcome, {
        ref: (...path: unknown[]) => reference(ticket, path.join('/')),
      });
    },
    async drained() {
      let stop: (() => void) | undefined;
      const { haltedBy } = await new Promise<QueueState>((resolve) => {
        stop = queue.subscribe((state) => state.pending || resolve(state));
      });
      stop?.();
      if (haltedBy) throw haltedBy;
    },
    reset() {
      if (!signal.aborted) update({ haltedBy: undefined });
    },
    close() {
      store();
      closing.abort();
      abandon(failure('QueueClosed', 'The queue is closed.'));
    },
  });
}

function entriesOf(batches: readonly Batch[]): Batch['entries'] {
  return batches.flatMap(({ entries }) => entries);
}
