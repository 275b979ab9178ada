import { prepared, type Queryable } from '#database';
import type { EventCursor } from './event-cursor.js';

export interface OutcomeEvent {
  readonly id: string;
  /** Resumes just after this event. */
  readonly cursor: EventCursor;
}

export interface EventPage {
  readonly events: readonly OutcomeEvent[];
  readonly cursor: EventCursor;
}

const PAGE = 100;

/** The outcomes that the snapshot `until` sees and `$1` does not, as two index ranges. */
function newOutcomes(until: string, columns: string, rest: (range: string) => string): string {
  const visible = `c.outcome_xid is not null and pg_visible_in_snapshot(c.outcome_xid, ${until})`;
  const ranges = [
    `c.outcome_xid = any(array(select pg_snapshot_xip($1::pg_snapshot)))`,
    `c.outcome_xid >= pg_snapshot_xmax($1::pg_snapshot) and c.outcome_xid < pg_snapshot_xmax(${until})`,
  ];
  return ranges
    .map((range) => `(select ${columns} from laneway.commands c where ${visible} and ${rest(range)})`)
    .join(' union all ');
}

const UNTIL = `(select coalesce($2::pg_snapshot, pg_current_snapshot()))`;

const READ = prepared(`
  select ${UNTIL}::text as until, (
    select coalesce(json_agg(page order by page.outcome_xid, page.position::bigint), '[]') from (
      select id, outcome_xid, position::text from (${newOutcomes(
        UNTIL,
        'c.id, c.outcome_xid, c.position',
        (range) => `${range} and (c.outcome_xid, c.position) > ($3::xid8, $4::bigint) and c.owner = $5
          order by c.outcome_xid, c.position limit ${PAGE}`,
      )}) outcomes
      order by outcome_xid, outcomes.position limit ${PAGE}
    ) page
  ) as page`);

/** The next of one caller's outcomes, in each lane's order. The cursor has a window for as long as more remain. */
export async function readEvents(
  journal: Queryable,
  owner: string,
  { seen, window }: EventCursor,
): Promise<EventPage> {
  const values = [seen, window?.until, window?.xid ?? '0', window?.position ?? '0', owner];
  const [{ until, page }] = (await journal.query(READ, values)) as [{ until: string; page: string }];
  const events = (JSON.parse(page) as { id: string; outcome_xid: string; position: string }[]).map(
    ({ id, outcome_xid: xid, position }) => ({ id, cursor: { seen, window: { until, xid, position } } }),
  );
  return { events, cursor: events[PAGE - 1]?.cursor ?? { seen: until } };
}

const OWNERS = prepared(`
  select pg_current_snapshot()::text as seen, array(
    select distinct owner from (${newOutcomes('(select pg_current_snapshot())', 'c.owner', (range) => range)}) outcomes
  ) as owners`);

/** The callers that have outcomes which the snapshot `seen` could not see, and the snapshot to ask with next. */
export async function ownersWithNews(
  journal: Queryable,
  seen: string,
): Promise<{ seen: string; owners: string[] }> {
  const [row] = (await journal.query(OWNERS, [seen])) as [{ seen: string; owners: string[] }];
  return row;
}

export async function currentSnapshot(journal: Queryable): Promise<string> {
  const [{ seen }] = (await journal.query(`select pg_current_snapshot()::text as seen`)) as [
    { seen: string },
  ];
  return seen;
}
