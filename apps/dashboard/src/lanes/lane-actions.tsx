import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { post } from '../gateway/requests.js';
import { addressOf } from '../shell/addresses.js';
import { Confirmation } from '../widgets/confirmation.js';
import { counted } from '../widgets/format.js';
import { Icon } from '../widgets/icon.js';
import { useVoice } from '../widgets/notices.js';
import { type LaneContents, type LaneName, laneRoute } from './lane-contents.js';

export function LaneActions({
  lane,
  contents,
}: {
  readonly lane: LaneName;
  readonly contents: LaneContents;
}): ReactNode {
  const { ask, tell } = useVoice();
  const stopped = contents.pausedAt !== null || contents.haltedBy !== null;
  const verb = stopped ? 'Resume' : 'Pause';

  async function flip(): Promise<void> {
    const { paused } = await post<{ paused: boolean }>(laneRoute(lane, verb.toLowerCase()));
    if (!stopped || !paused) return;
    tell(
      <>
        Every lane of this name is paused.{' '}
        <Link href={addressOf('lane', { name: lane.name })}>Resume them together.</Link>
      </>,
    );
  }
  const confirmSwitch = (close: () => void): ReactNode => (
    <Confirmation title={`${verb} ${lane.name}?`} verb={verb} act={flip} close={close}>
      <p>
        {stopped
          ? 'Its commands run again, in order, and it takes new ones.'
          : 'A command that is running finishes, and no other starts. New ones are still accepted, and wait.'}{' '}
        {lane.owner === undefined && "This holds for every caller's own lane of this name too."}
      </p>
    </Confirmation>
  );

  async function cancel(): Promise<void> {
    const { cancelled } = await post<{ cancelled: number }>(laneRoute(lane, 'cancel'));
    tell(`Cancelled ${counted(cancelled, 'command')}.`);
  }
  const confirmCancel = (close: () => void): ReactNode => (
    <Confirmation
      title={`Cancel all that waits in ${lane.name}?`}
      verb="Cancel them"
      destructive
      act={cancel}
      close={close}
    >
      <p>
        The lane has {counted(contents.count, 'command')}. One that is running, retrying or poisoned stays.
        The others will never be applied, and this cannot be undone.
      </p>
    </Confirmation>
  );

  return (
    <>
      {contents.commands.some(
        ({ state, running }) => state === 'held' || (state === 'queued' && !running),
      ) && (
        <button className="button" onClick={() => ask(confirmCancel)}>
          Cancel waiting
        </button>
      )}
      <button className={stopped ? 'button primary' : 'button'} onClick={() => ask(confirmSwitch)}>
        <Icon name={stopped ? 'play' : 'pause'} /> {verb}
      </button>
    </>
  );
}
