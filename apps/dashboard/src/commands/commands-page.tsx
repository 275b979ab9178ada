import './commands.css';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Command } from '../gateway/answers.js';
import { LIVE, useRows } from '../gateway/readings.js';
import { addressWith, searchOf, useParameters } from '../shell/addresses.js';
import { StateBadge } from '../widgets/badge.js';
import { duration } from '../widgets/format.js';
import { Icon } from '../widgets/icon.js';
import { Empty, Loaded } from '../widgets/loaded.js';
import { Card, Page } from '../widgets/page.js';
import { PAGE_SIZE } from '../widgets/pager.js';
import { type Column, Table } from '../widgets/table.js';
import { Ago } from '../widgets/time.js';
import { CommandLink, LaneLink } from './links.js';
import { SearchForm } from './search-form.js';
import { cursorOf, isIndexed, queryOf } from './search.js';

const FIELDS = [
  'id',
  'position',
  'type',
  'lane',
  'laneOwner',
  'state',
  'caller',
  'error',
  'acceptedAt',
  'finishedAt',
] as const;

type Found = Pick<Command, (typeof FIELDS)[number]>;

const COLUMNS: readonly Column<Found>[] = [
  { name: 'Command', cell: (command) => <CommandLink {...command} /> },
  { name: 'Lane', cell: (command) => <LaneLink {...command} /> },
  { name: 'State', cell: ({ state }) => <StateBadge state={state} /> },
  { name: 'Error', className: 'fills wide-only', cell: ({ error }) => error?.message },
  {
    name: 'Caller',
    className: 'soft wide-only',
    cell: ({ caller }) => <span className="cut">{caller}</span>,
  },
  {
    name: 'Took',
    className: 'soft number wide-only',
    cell: ({ acceptedAt, finishedAt }) =>
      finishedAt && duration(Date.parse(finishedAt) - Date.parse(acceptedAt)),
  },
  {
    name: 'Accepted',
    className: 'soft number wide-only',
    cell: ({ acceptedAt }) => <Ago time={acceptedAt} />,
  },
];

export function CommandsPage(): ReactNode {
  const search = useParameters();
  const live = isIndexed(search) && search.before === undefined;
  // One more than is shown tells whether there is another page, with no count.
  const query = queryOf(search)
    .select(...FIELDS)
    .top(PAGE_SIZE + 1);
  const reading = useRows<Found>(query, { every: live ? LIVE : undefined, paged: true });
  return (
    <Page title="Commands" about="Everything in the journal, the newest first.">
      <SearchForm key={searchOf({ ...search, before: null })} search={search} />
      <Card>
        <Loaded reading={reading}>
          {({ rows }) => (
            <>
              {rows.length > 0 ? (
                <Table label="Commands" rows={rows.slice(0, PAGE_SIZE)} columns={COLUMNS} />
              ) : (
                <Empty icon="search" title="No commands found">
                  A type or a lane must match exactly. Finished commands are removed in time.
                </Empty>
              )}
              <div className="pager">
                <span>{live ? 'Live' : 'Search again to refresh'}</span>
                {search.before && (
                  <Link className="button small" href={addressWith({ before: null })}>
                    Newest
                  </Link>
                )}
                {rows.length > PAGE_SIZE && (
                  <Link
                    className="button small"
                    href={addressWith({ before: rows[PAGE_SIZE - 1]?.[cursorOf(search)] })}
                  >
                    Older <Icon name="forward" />
                  </Link>
                )}
              </div>
            </>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
