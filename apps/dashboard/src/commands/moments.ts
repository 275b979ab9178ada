import { type Command, type FailedAttempt, isWaiting, type Problem } from '../gateway/answers.js';
import { type Tone, TONES } from '../widgets/badge.js';
import { counted } from '../widgets/format.js';

export interface Moment {
  readonly at: string;
  readonly tone: Tone;
  readonly title: string;
  readonly attempts?: readonly FailedAttempt[];
  readonly error?: Problem;
}

const DONE = { replay: 'Replayed', edit: 'Edited', discard: 'Discarded' };

/** All that has happened to a command, in order. */
export function momentsOf(command: Command): Moment[] {
  const { acceptedAt, caller, actions, state, finishedAt, attempts, error } = command;
  const moments: Moment[] = [
    ...cyclesOf(command).map((cycle): Moment => {
      const [{ at, cycle: number }] = cycle;
      return {
        at,
        tone: 'warning',
        title: `Cycle ${number}: ${counted(cycle.length, 'attempt')} failed`,
        attempts: cycle,
      };
    }),
    ...actions.map(({ action, by, at }): Moment => ({ at, tone: 'busy', title: `${DONE[action]} by ${by}` })),
  ].sort((one, other) => Date.parse(one.at) - Date.parse(other.at));

  moments.unshift({ at: acceptedAt, tone: 'neutral', title: `Accepted from ${caller}` });
  if (finishedAt === null || isWaiting(state)) return moments;
  const title =
    state.charAt(0).toUpperCase() +
    state.slice(1) +
    (state === 'applied' && attempts > 1 ? ` at attempt ${attempts}` : '');
  // Every other outcome's error is that of the last attempt.
  return [
    ...moments,
    { at: finishedAt, tone: TONES[state], title, error: (state === 'cancelled' && error) || undefined },
  ];
}

type Cycle = [FailedAttempt, ...FailedAttempt[]];

/** Cycles count from 1 again after a replay, so two of the same number may follow each other. */
function cyclesOf({ history, actions }: Command): Cycle[] {
  const cycles: Cycle[] = [];
  for (const attempt of history) {
    const last = cycles.at(-1);
    const replayedSince = last && actions.some(({ at }) => at >= last[0].at && at < attempt.at);
    if (last?.[0].cycle === attempt.cycle && !replayedSince) last.push(attempt);
    else cycles.push([attempt]);
  }
  return cycles;
}
