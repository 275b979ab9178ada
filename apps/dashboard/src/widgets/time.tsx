import { type ReactNode, useSyncExternalStore } from 'react';
import { useStatus } from '../gateway/status.js';
import { age } from './format.js';

const IN_FULL = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'long' });
const OF_DAY = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium' });

let tick = Date.now();
const clock = new EventTarget();
setInterval(() => {
  tick = Date.now();
  clock.dispatchEvent(new Event('tick'));
}, 1000);

function subscribe(listener: () => void): () => void {
  clock.addEventListener('tick', listener);
  return () => clock.removeEventListener('tick', listener);
}

interface Props {
  readonly time: string;
}

/** The milliseconds since `time` by the server's clock, which the operator's may not match. */
function useElapsed(time: string): number {
  const now = useSyncExternalStore(subscribe, () => tick);
  return now + (useStatus().data?.clockOffset ?? 0) - Date.parse(time);
}

function Time({ time, children }: Props & { readonly children: string }): ReactNode {
  return (
    <time dateTime={time} title={IN_FULL.format(new Date(time))}>
      {children}
    </time>
  );
}

export function Age({ time }: Props): ReactNode {
  return <Time time={time}>{age(useElapsed(time))}</Time>;
}

export function Ago({ time }: Props): ReactNode {
  const elapsed = useElapsed(time);
  return <Time time={time}>{elapsed < 1000 ? 'just now' : `${age(elapsed)} ago`}</Time>;
}

export function Due({ time }: Props): ReactNode {
  const left = -useElapsed(time);
  return <Time time={time}>{left < 1000 ? 'now' : `in ${age(left)}`}</Time>;
}

export function TimeOfDay({ time }: Props): ReactNode {
  return <Time time={time}>{OF_DAY.format(new Date(time))}</Time>;
}

export function InFull({ time }: Props): ReactNode {
  return <Time time={time}>{IN_FULL.format(new Date(time))}</Time>;
}
