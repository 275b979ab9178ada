import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { odata } from '#client';
import { type Command, isWaiting, type Poison } from '../gateway/answers.js';
import { LIVE, useReading, useRows } from '../gateway/readings.js';
import { gateway } from '../gateway/requests.js';
import { JsonCard } from '../json/json-card.js';
import { EditPayload, originalPayloadOf } from '../poison/edit-payload.js';
import { PoisonActions, targetOf } from '../poison/poison-actions.js';
import { POISON } from '../poison/poison-rows.js';
import { addressOf, useParameters } from '../shell/addresses.js';
import { StateBadge } from '../widgets/badge.js';
import { Callout } from '../widgets/callout.js';
import { counted } from '../widgets/format.js';
import { Icon } from '../widgets/icon.js';
import { Empty, Loaded } from '../widgets/loaded.js';
import { useVoice } from '../widgets/notices.js';
import { Card, Facts, Page } from '../widgets/page.js';
import { Due, InFull } from '../widgets/time.js';
import { CancelButton } from './cancel-button.js';
import { LaneLink } from './links.js';
import { isCommandId } from './search.js';
import { Timeline } from './timeline.js';

async function readCommand(id: string, signal: AbortSignal): Promise<Command | null> {
  if (!isCommandId(id)) return null;
  const found = await gateway
    .from('/admin/commands')
    .filter(odata`id eq ${id}`)
    .first({ signal });
  return (found as Command | undefined) ?? null;
}

export function CommandPage(): ReactNode {
  const { id = '' } = useParameters();
  const reading = useReading(['command', id], (signal) => readCommand(id, signal), {
    every: LIVE / 2,
    until: (found) => !found || (!isWaiting(found.state) && found.state !== 'poisoned'),
  });
  const command = reading.data;
  return (
    <Page
      title={command?.type ?? 'Command'}
      badge={command && <StateBadge {...command} />}
      about={<code>{id}</code>}
      back={{ name: 'Commands', address: addressOf('commands') }}
      actions={command && <CancelButton command={command} />}
    >
      <Loaded reading={reading}>
        {(found) =>
          found ? (
            <Details command={found} />
          ) : (
            <Empty icon="search" title="There is no such command">
              The id may be mistyped, or the command finished so long ago that it has been removed.
            </Empty>
          )
        }
      </Loaded>
    </Page>
  );
}

function Details({ command }: { readonly command: Command }): ReactNode {
  const { state, caller, attempts, acceptedAt, finishedAt, nextAttemptAt, laneOwner } = command;
  const facts = {
    Lane: <LaneLink {...command} />,
    "Lane's owner": laneOwner,
    Caller: caller,
    Attempts: attempts,
    'Next retry': nextAttemptAt && <Due time={nextAttemptAt} />,
    Accepted: <InFull time={acceptedAt} />,
    Finished: finishedAt && <InFull time={finishedAt} />,
  };
  return (
    <div className="stack">
      {state === 'poisoned' && <Poisoned command={command} />}
      {state === 'held' && (
        <Callout tone="warning" icon="clock" title="Held">
          An earlier command of <LaneLink {...command} /> is failing, and this one waits for it.
        </Callout>
      )}
      <div className="columns">
        <div className="stack">
          <Card>
            <Facts of={facts} />
          </Card>
          <JsonCard title="Payload" value={command.payload} original={originalPayloadOf(command)} />
        </div>
        <div className="stack">
          <Card title="Timeline">
            <Timeline command={command} />
          </Card>
          {state === 'applied' && <JsonCard title="Result" value={command.result} />}
        </div>
      </div>
    </div>
  );
}

function Poisoned({ command }: { readonly command: Command }): ReactNode {
  const { id, error, cause } = command;
  const { ask } = useVoice();
  const poison = useRows<Poison>(POISON.filter(odata`id eq ${id}`), { every: LIVE }).data?.rows[0];
  const actions = (
    <>
      <button
        className="button"
        onClick={() => ask((close) => <EditPayload command={command} close={close} />)}
      >
        <Icon name="edit" /> Edit
      </button>
      <PoisonActions target={targetOf([poison ?? { id, held: 0 }], error?.message)} />
    </>
  );
  return (
    <Callout tone="danger" icon="alert" title={error?.message.split('\n', 1)[0]} actions={actions}>
      {poison &&
        `${poison.held > 0 ? counted(poison.held, 'command is', 'commands are') : 'Nothing is'} held behind it. `}
      <Link href={addressOf('poison', { cause })}>All with this cause</Link>
    </Callout>
  );
}
