import { skipToken, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { type Command, type CommandState, isWaiting } from '../../gateway/answers.js';
import { readings } from '../../gateway/readings.js';
import { gateway } from '../../gateway/requests.js';
import { addressOf } from '../../shell/addresses.js';
import { TONES } from '../../widgets/badge.js';
import { Callout } from '../../widgets/callout.js';

type Write = Pick<Command, 'id' | 'state' | 'error'>;

const TITLES: Readonly<Record<CommandState, string>> = {
  queued: 'The change is queued',
  held: 'The change is held behind a failing command',
  retrying: 'The change failed, and is being retried',
  applied: 'The change is saved',
  rejected: 'The change was rejected',
  poisoned: 'The change is poisoned',
  dropped: 'The change was dropped',
  cancelled: 'The change was cancelled',
};

/** Follows a write's command to its outcome, and then reads the row again. */
export function useFollowed(
  id: string | undefined,
  onApplied: () => void,
): { latest?: Write; isUnderWay: boolean } {
  async function follow(known: string): Promise<Write> {
    const path = `/commands/${encodeURIComponent(known)}`;
    const { body } = await gateway.request<Write>('GET', path, { headers: { prefer: 'wait=1' } });
    if (!isWaiting(body.state))
      await readings.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'write' });
    if (body.state === 'applied') onApplied();
    return body;
  }
  const { data, isError } = useQuery({
    queryKey: ['write', id],
    queryFn: id === undefined ? skipToken : () => follow(id),
    refetchInterval: ({ state }) => isWaiting(state.data?.state) && 1000,
    // Once it has an outcome, reading it again would take away the operator's next edits.
    staleTime: ({ state }) => (state.data && !isWaiting(state.data.state) ? 'static' : 0),
  });
  return { latest: data, isUnderWay: id !== undefined && (data ? isWaiting(data.state) : !isError) };
}

export function FollowedWrite({ command: { id, state, error } }: { readonly command: Write }): ReactNode {
  return (
    <Callout
      tone={state === 'rejected' ? 'danger' : TONES[state]}
      icon={state === 'applied' ? 'check' : isWaiting(state) ? 'clock' : 'alert'}
      title={TITLES[state]}
      actions={<Link href={addressOf('command', { id })}>See its command</Link>}
    >
      {error?.message}
      {error?.code === 'PreconditionFailed' &&
        ' The form now has the latest values, with your changes on top.'}
    </Callout>
  );
}
