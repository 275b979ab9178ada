import type { Command, LaneState } from '../gateway/answers.js';
import { type Parameters, searchOf } from '../shell/addresses.js';

export interface LaneName {
  readonly name: string;
  /** Set for a caller's own lane. */
  readonly owner: string | undefined;
}

export interface CommandInLane extends Pick<
  Command,
  'id' | 'type' | 'state' | 'running' | 'attempts' | 'acceptedAt' | 'nextAttemptAt'
> {
  readonly message: string | null;
}

export interface LaneContents {
  readonly pausedBy: string | null;
  readonly pausedAt: string | null;
  readonly haltedBy: string | null;
  readonly count: number;
  readonly commands: readonly CommandInLane[];
}

/** The slash before the action is encoded too, or a browser would take a lane named `..` for a step up. */
export function laneRoute({ name, owner }: LaneName, action: string, parameters?: Parameters): string {
  return `/admin/lanes/${encodeURIComponent(`${name}/${action}`)}${searchOf({ owner, ...parameters })}`;
}

export function stateOf({ haltedBy, pausedAt, count, commands: [first] }: LaneContents): LaneState | 'empty' {
  if (haltedBy) return 'halted';
  if (pausedAt) return 'paused';
  if (first?.state === 'poisoned' || first?.state === 'held') return 'blocked';
  if (first?.state === 'retrying') return 'retrying';
  return count > 0 ? 'active' : 'empty';
}
