import type { LanewayError } from '../laneway-error.js';
import type { AnySchema, SchemaShape } from '../schema.js';
import type { Watched } from '../watched.js';
import type { Batch, Command, EntityWrite } from './batch.js';
import type { CommandType, PayloadArguments, ResultOf, Sent } from './command-types.js';
import type { QueueStorage } from './saved-queue.js';
import type { Ticket } from './ticket.js';

export interface QueueOptions {
  /** Hears once of a refusal. `unapplied` is the refused command, and then all that waited behind it. */
  readonly onError?: (error: LanewayError, unapplied: (Command | EntityWrite)[]) => void;
  /** Keeps what has no outcome yet over a reload: `localStorage`, or anything like it. */
  readonly storage?: QueueStorage;
  /** Tells the queues of one storage apart. Where users share a browser, put the user in it. */
  readonly name?: string;
}

export interface QueueState {
  /** The commands that have no outcome yet. */
  readonly pending: number;
  /** What they wait for, if anything is wrong: the network, a credential, or a command that keeps failing. */
  readonly stalledBy?: LanewayError;
  /** The refusal that has stopped the queue, until `reset()`. */
  readonly haltedBy?: LanewayError;
  /** Set while what is pending would not survive a reload, though it has a storage. */
  readonly storageError?: LanewayError;
}

/** Has commands applied once each, in the order given. */
export interface Queue<Schema extends SchemaShape = AnySchema> extends Watched<QueueState> {
  /** The same as `state.pending`. */
  readonly pending: number;
  /** Returns at once. The payload is copied, so it may be changed afterwards. */
  send<Type extends CommandType<Schema>>(
    type: Type,
    ...payload: PayloadArguments<Schema, Type>
  ): Sent<ResultOf<Schema, Type>>;
  /** Resolves when nothing is pending. Rejects if the queue is halted. */
  drained(): Promise<void>;
  /** Starts afresh after a refusal. */
  reset(): void;
  /** Stops for good. What is pending stays in the storage, and what has been sent may still be applied. */
  close(): void;
  /** @internal How a tracked object saves. */
  enqueue(kind: Batch['kind'], request: Command | EntityWrite): Ticket;
}
