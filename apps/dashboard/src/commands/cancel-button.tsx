import type { ReactNode } from 'react';
import { type Command, isWaiting } from '../gateway/answers.js';
import { gateway } from '../gateway/requests.js';
import { Confirmation } from '../widgets/confirmation.js';
import { useVoice } from '../widgets/notices.js';

interface Props {
  readonly command: Pick<Command, 'id' | 'type' | 'state' | 'running'>;
  readonly small?: boolean;
}

/** Nothing, for a command that is running or finished. */
export function CancelButton({ command: { id, type, state, running }, small }: Props): ReactNode {
  const { ask } = useVoice();
  if (running || !isWaiting(state)) return null;
  const confirm = (close: () => void): ReactNode => (
    <Confirmation
      title={`Cancel ${type}?`}
      verb="Cancel the command"
      destructive
      act={() => gateway.request('DELETE', `/commands/${id}`)}
      close={close}
    >
      <p>
        It will never be applied, and this cannot be undone. Later commands of its lane will run without it.
      </p>
    </Confirmation>
  );
  return (
    <button className={small ? 'button small quiet' : 'button'} onClick={() => ask(confirm)}>
      Cancel
    </button>
  );
}
