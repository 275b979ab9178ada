import type { ReactNode } from 'react';
import { post } from '../gateway/requests.js';
import { Confirmation } from '../widgets/confirmation.js';
import { Icon } from '../widgets/icon.js';
import { useVoice } from '../widgets/notices.js';

export function PauseButton({ paused }: { readonly paused: boolean }): ReactNode {
  const { ask } = useVoice();
  const verb = paused ? 'Resume' : 'Pause';
  const confirm = (close: () => void): ReactNode => (
    <Confirmation
      title={`${verb} everything?`}
      verb={verb}
      act={() => post(`/admin/${verb.toLowerCase()}`)}
      close={close}
    >
      <p>
        {paused
          ? 'The commands that have waited start at once, each lane in its order. A lane that was paused by itself stays paused.'
          : 'Commands that are running finish, and no other starts. New ones are still accepted and wait, so a write that waits for its outcome will time out.'}
      </p>
    </Confirmation>
  );
  return (
    <button className={paused ? 'button primary' : 'button'} onClick={() => ask(confirm)}>
      <Icon name={paused ? 'play' : 'pause'} /> {verb} everything
    </button>
  );
}
