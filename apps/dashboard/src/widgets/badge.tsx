import type { ReactNode } from 'react';
import type { CommandState, LaneState } from '../gateway/answers.js';

export type Tone = 'neutral' | 'busy' | 'good' | 'warning' | 'danger';

type State = CommandState | LaneState | 'running' | 'empty';

export const TONES: Readonly<Record<State, Tone>> = {
  queued: 'busy',
  running: 'busy',
  retrying: 'warning',
  held: 'warning',
  applied: 'good',
  rejected: 'neutral',
  poisoned: 'danger',
  dropped: 'neutral',
  cancelled: 'neutral',
  active: 'busy',
  blocked: 'danger',
  paused: 'warning',
  halted: 'danger',
  empty: 'neutral',
};

export function StateBadge({
  state,
  running,
}: {
  readonly state: State;
  readonly running?: boolean;
}): ReactNode {
  const shown = running && state === 'queued' ? 'running' : state;
  return <span className={`badge ${TONES[shown]}`}>{shown}</span>;
}
