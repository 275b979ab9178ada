import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { odata } from '#client';
import { LaneLink } from '../commands/links.js';
import type { LaneState } from '../gateway/answers.js';
import { LIVE, useRows } from '../gateway/readings.js';
import { gateway } from '../gateway/requests.js';
import { addressOf, useParameters } from '../shell/addresses.js';
import { StateBadge } from '../widgets/badge.js';
import { Choices } from '../widgets/choices.js';
import { whole } from '../widgets/format.js';
import { Empty, Loaded } from '../widgets/loaded.js';
import { Card, Page } from '../widgets/page.js';
import { PAGE_SIZE, Pager, useSkip } from '../widgets/pager.js';
import { type Column, Table } from '../widgets/table.js';
import { Ago } from '../widgets/time.js';

interface Lane {
  readonly id: string;
  readonly lane: string;
  readonly owner: string | null;
  readonly state: LaneState;
  readonly waiting: number;
  readonly oldestAcceptedAt: string | null;
}

const STATES = {
  All: undefined,
  Blocked: 'blocked',
  Retrying: 'retrying',
  Paused: 'paused',
  Halted: 'halted',
};

const COLUMNS: readonly Column<Lane>[] = [
  { name: 'Lane', cell: ({ lane, owner }) => <LaneLink lane={lane} laneOwner={owner} /> },
  {
    name: 'Owner',
    className: 'soft wide-only',
    cell: ({ owner }) => <span className="cut">{owner ?? 'Shared'}</span>,
  },
  { name: 'State', cell: ({ state }) => <StateBadge state={state} /> },
  { name: 'Waiting', className: 'number', cell: ({ waiting }) => whole(waiting) },
  {
    name: 'Oldest',
    className: 'soft number wide-only',
    cell: ({ oldestAcceptedAt: time }) => time && <Ago time={time} />,
  },
];

export function LanesPage(): ReactNode {
  const { state } = useParameters();
  const all = gateway.from('/admin/lanes');
  const matching = state === undefined ? all : all.filter(odata`state eq ${state}`);
  const query = matching.orderBy('waiting', 'desc').skip(useSkip()).top(PAGE_SIZE).count();
  const reading = useRows<Lane>(query, { every: LIVE, paged: true });
  return (
    <Page
      title="Lanes"
      about="Those that have commands in them, or are paused or halted. The longest come first."
      actions={<OpenLane />}
    >
      <div>
        <Choices label="State" parameter="state" choices={STATES} />
      </div>
      <Card>
        <Loaded reading={reading}>
          {({ rows, count }) => (
            <>
              {rows.length > 0 && <Table label="Lanes" rows={rows} columns={COLUMNS} />}
              {count === 0 && (
                <Empty icon="check" tone="good" title={state ? `No lane is ${state}` : 'Every lane is empty'}>
                  A lane is listed only while something is in it or holds it.
                </Empty>
              )}
              <Pager shown={rows.length} count={count} />
            </>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}

function OpenLane(): ReactNode {
  return (
    <form
      className="actions"
      onSubmit={(event) => {
        event.preventDefault();
        navigate(addressOf('lane', { name: new FormData(event.currentTarget).get('name') as string }));
      }}
    >
      <input name="name" aria-label="A lane's name" placeholder="A lane's name" required spellCheck={false} />
      <button className="button">Open</button>
    </form>
  );
}
