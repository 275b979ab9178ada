import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { CancelButton } from '../commands/cancel-button.js';
import { CommandLink } from '../commands/links.js';
import { LIVE, useRoute } from '../gateway/readings.js';
import { PoisonActions, targetOf } from '../poison/poison-actions.js';
import { addressOf, useParameters } from '../shell/addresses.js';
import { StateBadge, type Tone, TONES } from '../widgets/badge.js';
import { Callout } from '../widgets/callout.js';
import { counted, whole } from '../widgets/format.js';
import { Empty, Loaded } from '../widgets/loaded.js';
import { Card, Page } from '../widgets/page.js';
import { PAGE_SIZE, Pager, useSkip } from '../widgets/pager.js';
import { actionsColumn, type Column, Table } from '../widgets/table.js';
import { Ago, Due } from '../widgets/time.js';
import { LaneActions } from './lane-actions.js';
import { type CommandInLane, type LaneContents, laneRoute, stateOf } from './lane-contents.js';

/** The tone of a command that holds the lane up. */
function markOf({ state }: CommandInLane): Tone | undefined {
  return state === 'poisoned' || state === 'retrying' ? TONES[state] : undefined;
}

function noteOn(command: CommandInLane): ReactNode {
  const { nextAttemptAt, message } = command;
  if (!markOf(command)) return null;
  return (
    <>
      <strong>
        {nextAttemptAt ? (
          <>
            Holds the lane, next retry <Due time={nextAttemptAt} />.
          </>
        ) : (
          'Blocks the lane.'
        )}
      </strong>{' '}
      {message}
    </>
  );
}

const COLUMNS: readonly Column<CommandInLane>[] = [
  { name: 'Command', cell: (command) => <CommandLink {...command} /> },
  { name: 'State', cell: (command) => <StateBadge {...command} /> },
  { name: 'Note', className: 'fills wide-only', cell: noteOn },
  {
    name: 'Accepted',
    className: 'soft number wide-only',
    cell: ({ acceptedAt }) => <Ago time={acceptedAt} />,
  },
  actionsColumn((command) => <CancelButton small command={command} />),
];

export function LanePage(): ReactNode {
  const { name = '', owner } = useParameters();
  const lane = { name, owner };
  const skip = useSkip();
  const reading = useRoute<LaneContents>(laneRoute(lane, 'commands', { $skip: skip, $top: PAGE_SIZE }), {
    every: LIVE / 2,
  });
  const contents = reading.data;
  const place: Column<CommandInLane> = {
    name: '#',
    className: 'soft number tight',
    cell: (_row, index) => whole(skip + index + 1),
  };
  return (
    <Page
      title={name}
      badge={contents && skip === 0 && <StateBadge state={stateOf(contents)} />}
      about={owner === undefined ? 'A shared lane.' : `A lane of ${owner}'s own.`}
      back={{ name: 'Lanes', address: addressOf('lanes') }}
      actions={contents && <LaneActions lane={lane} contents={contents} />}
    >
      {contents && <Obstacles contents={contents} />}
      <Card
        title="In the order they will run"
        actions={<Link href={addressOf('commands', { lane: name })}>History</Link>}
      >
        <Loaded reading={reading}>
          {({ commands, count }) => (
            <>
              {commands.length > 0 && (
                <Table
                  label="The lane's commands"
                  rows={commands}
                  columns={[place, ...COLUMNS]}
                  markOf={markOf}
                />
              )}
              {count === 0 && (
                <Empty icon="check" tone="good" title="The lane is empty">
                  Its finished commands are in its history.
                </Empty>
              )}
              <Pager shown={commands.length} count={count} />
            </>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}

function Obstacles({ contents }: { readonly contents: LaneContents }): ReactNode {
  const {
    commands: [first],
    count,
    pausedAt,
    pausedBy,
    haltedBy,
  } = contents;
  return (
    <>
      {first?.state === 'poisoned' && (
        <Callout
          tone="danger"
          icon="alert"
          title={`Blocked by ${first.type}, with ${counted(count - 1, 'command')} held`}
          actions={
            <PoisonActions
              target={targetOf([{ id: first.id, held: count - 1 }], first.message ?? undefined)}
            />
          }
        >
          {first.message?.split('\n', 1)[0]}
        </Callout>
      )}
      {pausedAt && (
        <Callout tone="warning" icon="pause" title="Paused">
          By {pausedBy}, <Ago time={pausedAt} />. Commands are still accepted, and wait.
        </Callout>
      )}
      {haltedBy && (
        <Callout tone="danger" icon="offline" title="Halted">
          <Link href={addressOf('command', { id: haltedBy })}>One of its commands</Link> was rejected, so it
          refuses new ones until it is resumed.
        </Callout>
      )}
    </>
  );
}
