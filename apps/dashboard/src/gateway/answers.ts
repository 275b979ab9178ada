// What the gateway's operator routes answer. Times are ISO 8601 text.

export const COMMAND_STATES = [
  'queued',
  'retrying',
  'held',
  'applied',
  'rejected',
  'poisoned',
  'dropped',
  'cancelled',
] as const;

export type CommandState = (typeof COMMAND_STATES)[number];
export type LaneState = 'active' | 'retrying' | 'blocked' | 'paused' | 'halted';

export function isWaiting(state: string | undefined): boolean {
  return state === 'queued' || state === 'retrying' || state === 'held';
}

export interface Problem {
  readonly code: string;
  readonly message: string;
  readonly target?: string;
  readonly details?: readonly Problem[];
}

export interface FailedAttempt {
  readonly attempt: number;
  readonly cycle: number;
  readonly error: Problem;
  readonly at: string;
}

export interface Command {
  readonly id: string;
  readonly position: number;
  readonly type: string;
  readonly lane: string | null;
  readonly laneOwner: string | null;
  readonly state: CommandState;
  readonly running: boolean;
  readonly caller: string;
  readonly payload: unknown;
  readonly originalPayload: unknown;
  readonly result: unknown;
  readonly error: Problem | null;
  readonly cause: string | null;
  readonly attempts: number;
  readonly history: readonly FailedAttempt[];
  readonly actions: readonly { action: 'replay' | 'edit' | 'discard'; by: string; at: string }[];
  readonly acceptedAt: string;
  readonly finishedAt: string | null;
  readonly nextAttemptAt: string | null;
}

export interface Poison extends Pick<Command, 'id' | 'type' | 'lane' | 'laneOwner' | 'error'> {
  readonly finishedAt: string;
  readonly held: number;
}

export interface Cause {
  readonly cause: string;
  readonly type: string;
  readonly count: number;
  readonly held: number;
  readonly firstSeen: string;
  readonly lastSeen: string;
  readonly exampleId: string;
  readonly message: string;
}

export interface Figures {
  readonly at: string;
  readonly backlog: number;
  readonly runnable: number;
  readonly held: number;
  readonly retrying: number;
  readonly oldest: Pick<Command, 'id' | 'type' | 'acceptedAt'> | null;
  readonly poisoned: number;
  readonly blockedLanes: number;
  readonly pausedLanes: number;
  readonly haltedLanes: number;
  readonly workers: number;
  readonly paused: boolean;
}

export interface Status {
  readonly operator: string | null;
  readonly postgres: 'up' | 'down';
  readonly redis: 'up' | 'down' | 'unused';
  readonly readers: { readonly up: number; readonly known: number };
  readonly figures: Figures | null;
}
