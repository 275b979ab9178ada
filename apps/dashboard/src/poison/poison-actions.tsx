import { type ReactNode, useState } from 'react';
import type { Poison } from '../gateway/answers.js';
import { post } from '../gateway/requests.js';
import { Confirmation } from '../widgets/confirmation.js';
import { counted } from '../widgets/format.js';
import { Icon } from '../widgets/icon.js';
import { useVoice } from '../widgets/notices.js';
import { ReplayProgress } from './replay-progress.js';

/** Some poison, as the operator saw it. A cause's `limit` keeps an action to the number that was confirmed. */
export interface Target {
  readonly selection:
    { readonly ids: readonly string[] } | { readonly cause: string; readonly limit: number };
  readonly count: number;
  readonly held: number;
  readonly description?: string;
}

export function targetOf(commands: readonly Pick<Poison, 'id' | 'held'>[], description?: string): Target {
  const held = commands.reduce((sum, command) => sum + command.held, 0);
  return { selection: { ids: commands.map(({ id }) => id) }, count: commands.length, held, description };
}

export function PoisonActions({
  target,
  small,
}: {
  readonly target: Target;
  readonly small?: boolean;
}): ReactNode {
  const { ask } = useVoice();
  return (
    <>
      <button
        className={`button ${small ? 'small quiet' : ''}`}
        onClick={() => ask((close) => <Discard target={target} close={close} />)}
      >
        Discard
      </button>
      <button
        className={`button ${small ? 'small' : 'primary'}`}
        onClick={() => ask((close) => <Replay target={target} close={close} />)}
      >
        <Icon name="replay" /> Replay
      </button>
    </>
  );
}

interface Props {
  readonly target: Target;
  readonly close: () => void;
}

function Replay({ target: { selection, count, held, description }, close }: Props): ReactNode {
  const { tell } = useVoice();
  const [pace, setPace] = useState('');
  async function replay(): Promise<void> {
    const body = { ...selection, perSecond: pace ? Number(pace) : undefined };
    const { ids } = await post<{ ids: string[] }>('/admin/poison/replay', body);
    tell(ids.length > 0 ? <ReplayProgress ids={ids} /> : 'Nothing was replayed: it is no longer poisoned.');
  }
  const commands = counted(count, 'command');
  return (
    <Confirmation title={`Replay ${commands}?`} verb={`Replay ${commands}`} act={replay} close={close}>
      {description && <blockquote>{description}</blockquote>}
      <p>
        {count === 1 ? 'It gets' : 'Each gets'} a fresh set of attempts, and is poisoned again if they all
        fail. {held > 0 && `The ${counted(held, 'command')} held behind will follow, in order.`}
      </p>
      {count > 1 && (
        <label className="field">
          <span>Pace</span>
          <select value={pace} onChange={({ target }) => setPace(target.value)}>
            <option value="">As fast as the workers go</option>
            {[100, 10, 1].map((perSecond) => (
              <option key={perSecond} value={perSecond}>
                {perSecond} a second
              </option>
            ))}
          </select>
        </label>
      )}
    </Confirmation>
  );
}

function Discard({ target: { selection, count, held, description }, close }: Props): ReactNode {
  const { tell } = useVoice();
  async function discard(): Promise<void> {
    const { discarded } = await post<{ discarded: number }>('/admin/poison/discard', selection);
    tell(`Discarded ${counted(discarded, 'command')}.`);
  }
  const commands = counted(count, 'command');
  return (
    <Confirmation
      title={`Discard ${commands}?`}
      verb={`Discard ${commands}`}
      destructive
      act={discard}
      close={close}
    >
      {description && <blockquote>{description}</blockquote>}
      <p>
        {count === 1 ? 'It' : 'They'} will never be applied, and this cannot be undone.{' '}
        {held > 0 &&
          `The ${counted(held, 'command')} held behind will run without ${count === 1 ? 'it' : 'them'}.`}
      </p>
    </Confirmation>
  );
}
