import type { Answer, RequestOptions } from './http/connection.js';
import type { Query } from './queries/query.js';
import type { CommandType, PayloadArguments, ResultOf } from './queue/command-types.js';
import type { Outcome } from './queue/deliver.js';
import type { Queue, QueueOptions } from './queue/queue-types.js';
import type { AnySchema, SchemaShape, SetName, Untyped } from './schema.js';
import type { Editable, Exactly, Trackable } from './tracking/editable.js';
import type { Tracked } from './tracking/tracked.js';

export interface TrackOptions {
  /** Its saves take their place in this queue. By default it has one of its own, with no storage. */
  readonly queue?: Pick<Queue, 'enqueue'>;
  /** Its first save creates it. An entity with no key is new in any case. */
  readonly isNew?: boolean;
}

export interface Client<Schema extends SchemaShape = AnySchema> {
  /** A query of any collection by its path, such as `/admin/errors`. */
  from(path: `/${string}`): Query;
  /** A query of a set. */
  from<Set extends SetName<Schema>>(set: Set): Query<Schema, Set>;
  /** A queue whose commands are applied once each, in the order given. */
  queue(options?: QueueOptions): Queue<Schema>;
  /** Sends a command past every queue, in its type's own lane. It is repeated as a queue's are. */
  send<Type extends CommandType<Schema>>(
    type: Type,
    ...rest: [...PayloadArguments<Schema, Type>, options?: { signal?: AbortSignal }]
  ): Promise<Outcome<ResultOf<Schema, Type>>>;
  /** Tracks an entity and what is expanded in it. Changes count from when the promise resolves. */
  track<Set extends SetName<Schema>, Shape extends Trackable<Schema, Set>>(
    set: Set,
    entity: Shape & NoInfer<Exactly<Schema, Set, Shape>>,
    options?: TrackOptions,
  ): Promise<Tracked<Editable<Schema, Set, Shape>>>;
  /** One request to any route, with the token. It is not repeated. */
  request<Body = Untyped>(method: string, path: string, options?: RequestOptions): Promise<Answer<Body>>;
  /** Sends the page's uncaught errors and unhandled rejections to the error log. Gives the way to stop. */
  reportErrors(): () => void;
  /** Sends one error to the error log. It never fails. */
  report(error: unknown): Promise<void>;
}
