import type { Config } from '#config';
import type { Model } from '#model';

/** The states in which no worker will touch a command again, unless an operator replays it. */
export type Outcome = 'applied' | 'rejected' | 'poisoned' | 'dropped' | 'cancelled';

export type CommandState = 'queued' | 'retrying' | 'held' | Outcome;

export function isOutcome(state: CommandState): state is Outcome {
  return state !== 'queued' && state !== 'retrying' && state !== 'held';
}

/** What gives commands their meaning: the user's handlers, and the sets that built-ins write to. */
export interface Definitions {
  readonly config: Config;
  readonly model: Model;
}

/** Ties a command to the request that caused it. One that was sent from SQL has neither. */
export interface Trace {
  readonly requestId: string | null;
  /** As W3C Trace Context spells it. */
  readonly traceparent: string | null;
}

/** A checked command, ready for the journal. */
export interface NewCommand {
  readonly id: string;
  readonly type: string;
  /** As JSON text. */
  readonly payload: string;
  readonly caller: string;
  readonly owner: string;
  readonly builtIn: boolean;
  readonly batchable: boolean;
  readonly needs: readonly string[];
  readonly laneId: string;
  readonly lane: string | null;
  readonly laneOwner: string | null;
  readonly halts: boolean;
}
