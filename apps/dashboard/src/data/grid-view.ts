import type { SortingState } from '@tanstack/react-table';
import type { Query } from '#client';
import { gateway } from '../gateway/requests.js';
import type { EntitySet } from './sets.js';
import { entityPath, isKey } from './values.js';

/** What a grid's URL asks for, but for its filter and its page. */
export interface GridView {
  /** Below a root: `Albums`, or `Artists(1)/Albums`. */
  readonly path: string;
  readonly parent?: { readonly set: string; readonly key: string };
  readonly hidden: readonly string[];
  readonly shown: readonly string[];
  readonly sorting: SortingState;
}

/** A name that the set does not have is passed over, as after a column is dropped. */
export function gridViewOf(
  set: EntitySet,
  parameters: Readonly<Record<string, string | undefined>>,
): GridView {
  const { of: parentSet, key = '', via, hide = '', sort = '' } = parameters;
  const names = set.properties.map(({ name }) => name);
  const hidden = hide.split(',').filter((name) => names.includes(name));
  const parent = parentSet && via && isKey(key) ? { set: parentSet, key } : undefined;
  return {
    path: parent
      ? `${entityPath(parent.set, key)}/${encodeURIComponent(via ?? '')}`
      : encodeURIComponent(set.name),
    parent,
    hidden,
    shown: names.filter((name) => !hidden.includes(name)),
    sorting: sort
      .split(',')
      .map((item) => ({ id: item.replace(/^-/, ''), desc: item.startsWith('-') }))
      .filter(({ id }) => names.includes(id)),
  };
}

export function sortParameter(sorting: SortingState): string {
  return sorting.map(({ id, desc }) => (desc ? `-${id}` : id)).join();
}

/** Every row of the view, in its order. `also` are properties that are needed even where they are hidden. */
export function queryOf(
  root: '/odata/v4/' | '/api/',
  view: GridView,
  filter: string,
  also: readonly string[] = [],
): Query {
  let query = gateway.from(`${root}${view.path}`);
  if (filter) query = query.filter(filter);
  if (view.hidden.length > 0) query = query.select(...new Set([...view.shown, ...also]));
  return view.sorting.reduce((sorted, { id, desc }) => sorted.orderBy(id, desc ? 'desc' : 'asc'), query);
}
