import { odata, type Query } from '#client';
import { isWaiting } from '../gateway/answers.js';
import { gateway } from '../gateway/requests.js';

/** `from` and `to` are instants. `before` is the cursor of the last command of the page before. */
export type Search = Readonly<Partial<Record<'type' | 'lane' | 'state' | 'from' | 'to' | 'before', string>>>;

export function isCommandId(text: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}

/** An id begins with the millisecond of its making, so the primary key serves a search by time. */
function firstIdAt(time: string): string {
  const hex = Math.max(0, Date.parse(time) || 0)
    .toString(16)
    .padStart(12, '0');
  return `${hex.slice(0, 8)}-${hex.slice(8)}-0000-0000-000000000000`;
}

function isUnsettled({ state }: Search): boolean {
  return state === 'poisoned' || isWaiting(state);
}

/**
 * What a search is ordered and paged by. Unsettled commands have indexes of their own, but an order by id would
 * tempt Postgres to walk the primary key for them, through the whole journal.
 */
export function cursorOf(search: Search): 'id' | 'position' {
  return isUnsettled(search) ? 'position' : 'id';
}

/** The newest first. */
export function queryOf(search: Search): Query {
  const { type, lane, state, from, to, before } = search;
  const cursor = cursorOf(search);
  const conditions = [
    type && odata`type eq ${type}`,
    lane && odata`lane eq ${lane}`,
    state && odata`state eq ${state}`,
    isWaiting(state) && 'inLane',
    from && odata`id ge ${firstIdAt(from)}`,
    to && odata`id lt ${firstIdAt(to)}`,
    before && (cursor === 'id' ? odata`id lt ${before}` : odata`position lt ${Number(before) || 0}`),
  ];
  const all = gateway
    .from(state === 'poisoned' ? '/admin/poison' : '/admin/commands')
    .orderBy(cursor, 'desc');
  return conditions.reduce<Query>((query, condition) => (condition ? query.filter(condition) : query), all);
}

/** Whether an index leads straight to the answer. Any other search may read the whole journal, and is never polled. */
export function isIndexed(search: Search): boolean {
  return isUnsettled(search) || !(search.type || search.lane || search.state);
}
