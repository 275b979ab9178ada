import { type ReactNode, useId } from 'react';
import { COMMAND_STATES, type CommandState, isWaiting } from '../gateway/answers.js';
import { useReading } from '../gateway/readings.js';
import { post } from '../gateway/requests.js';
import { TONES } from '../widgets/badge.js';
import { counted, whole } from '../widgets/format.js';

type Counts = Partial<Record<CommandState, number>>;

/** Few enough for the smallest body limit that a gateway is likely to have. */
const IDS_PER_REQUEST = 2000;

async function countStates(ids: readonly string[]): Promise<Counts> {
  const totals: Counts = {};
  for (let start = 0; start < ids.length; start += IDS_PER_REQUEST) {
    const counts = await post<Counts>('/admin/commands/states', {
      ids: ids.slice(start, start + IDS_PER_REQUEST),
    });
    for (const state of COMMAND_STATES) totals[state] = (totals[state] ?? 0) + (counts[state] ?? 0);
  }
  return totals;
}

function waitingIn(counts: Counts): number {
  return COMMAND_STATES.filter(isWaiting).reduce((sum, state) => sum + (counts[state] ?? 0), 0);
}

/** Follows replayed commands until each has an outcome. */
export function ReplayProgress({ ids }: { readonly ids: readonly string[] }): ReactNode {
  const { data: counts = { queued: ids.length } } = useReading(['replay', useId()], () => countStates(ids), {
    every: 500,
    until: (latest) => waitingIn(latest) === 0,
  });
  const waiting = waitingIn(counts);
  const states = COMMAND_STATES.filter((state) => counts[state]);
  return (
    <div className="progress">
      <strong>
        {waiting > 0 ? 'Replaying' : 'Replayed'} {counted(ids.length, 'command')}
      </strong>
      <div
        role="progressbar"
        aria-label="Finished"
        aria-valuemax={ids.length}
        aria-valuenow={ids.length - waiting}
      >
        {states
          .filter((state) => !isWaiting(state))
          .map((state) => (
            <i
              key={state}
              className={TONES[state]}
              style={{ width: `${(100 * (counts[state] ?? 0)) / ids.length}%` }}
            />
          ))}
      </div>
      <span className="soft">
        {states
          .map((state) => `${whole(counts[state] ?? 0)} ${state === 'poisoned' ? 'poisoned again' : state}`)
          .join(', ')}
      </span>
    </div>
  );
}
