import type { Client, TrackOptions } from './client-types.js';
import { type ClientOptions, Connection, ODATA_ROOT } from './http/connection.js';
import { stringifyJson } from './http/json.js';
import { failure, invalid } from './laneway-error.js';
import { onPageEvent } from './page-events.js';
import { Query } from './queries/query.js';
import { newBatch } from './queue/batch.js';
import { deliver, type Outcome } from './queue/deliver.js';
import type { Queue, QueueOptions } from './queue/queue-types.js';
import { createQueue } from './queue/queue.js';
import { errorReporter, type Place } from './reports/error-reporter.js';
import type { AnySchema, SchemaShape } from './schema.js';
import { readModel, type SetModel } from './tracking/model.js';
import { type Entity, keyOf } from './tracking/snapshot.js';
import { track } from './tracking/tracked.js';

/** `Schema` is what `laneway types` writes. Without it, every name is allowed. */
export function createClient<Schema extends SchemaShape = AnySchema>(
  options: ClientOptions = {},
): Client<Schema> {
  const connection = new Connection(options);
  const report = errorReporter(connection);
  let model: SetModel[] | undefined;

  /** A tracked object keeps the changes of a refused save, so it can go on at once. */
  function ownQueue(): Queue {
    const queue: Queue = createQueue(connection, { onError: () => queue.reset() });
    return queue;
  }

  return {
    from: (name: string) =>
      new Query(connection, name[0] === '/' ? name : ODATA_ROOT + encodeURIComponent(name)),
    queue: (queueOptions?: QueueOptions) => createQueue(connection, queueOptions),
    request: connection.request.bind(connection),
    report: (error: unknown) => report(error),

    async send(type: string, payload?: unknown, { signal }: { signal?: AbortSignal } = {}) {
      const batch = newBatch('', 'commands');
      const applied = new Map<string, Outcome>();
      batch.entries.push({ id: '', json: stringifyJson({ type, payload }) });
      const refusal = await deliver(connection, batch, applied, { signal });
      if (refusal) throw refusal;
      return applied.get('');
    },

    async track(name: string, entity: Entity, { isNew, queue = ownQueue() }: TrackOptions = {}) {
      const set = (model ??= await readModel(connection)).find((one) => one.name === name);
      if (!set?.key[0]) throw failure('UnknownSet', `There is no set '${name}' with a key.`);
      if (!entity || Array.isArray(entity) || entity instanceof Promise) throw invalid('Track one entity.');
      return track(entity, set, isNew || !keyOf(entity, set), queue, connection);
    },

    reportErrors() {
      const stops = [
        onPageEvent('error', (event: Place & { error: unknown }) => void report(event.error, event)),
        onPageEvent('unhandledrejection', (event: { reason: unknown }) => void report(event.reason)),
      ];
      return () => stops.forEach((stop) => stop());
    },
  } as unknown as Client<Schema>;
}
