import { continuationQuery } from '../paging/links.js';
import type { Expansion } from '../plan/plan.js';
import type { Row, Rows } from '../rows/rows.js';
import { select } from '../sql/clauses.js';
import { urlSql } from './address.js';
import { type Compilation, failSql } from './compilation.js';
import { label } from './object-json.js';
import { mayContinue, pageSql } from './page.js';
import { rowJson } from './row-json.js';

/** SQL for the members that an expansion adds to its parent's JSON, each with a comma before it. */
export function expansionText(compilation: Compilation, parent: Row, expansion: Expansion): string {
  const { name } = expansion;
  if (expansion.kind === 'count') return countText(compilation, name, expansion.rows);
  if (expansion.kind === 'one') {
    const related = select(rowJson(compilation, expansion.projection), expansion.rows);
    return `(${label(name)} || coalesce((${related}), 'null'))`;
  }

  const { collection } = expansion;
  const page = compilation.binding.tableAlias();
  const pieces = [`${label(name)} || '[' || ${page}.items || ']'`];
  if (collection.isCounted) pieces.unshift(countText(compilation, name, collection.rows));
  if (mayContinue(compilation, collection)) {
    const link = `to_json(${nextLinkSql(compilation, parent, expansion, `${page}.token`)})::text`;
    pieces.push(
      `case when ${page}.token is null then '' else ${label(`${name}@odata.nextLink`)} || ${link} end`,
    );
  }
  return `(select ${pieces.join(' || ')} from (${pageSql(compilation, collection)}) ${page})`;
}

function countText({ ieee754 }: Compilation, name: string, rows: Rows): string {
  const count = `(${select('count(*)', rows)})`;
  return `(${label(`${name}@odata.count`)} || to_json(${count}${ieee754 ? '::text' : ''})::text)`;
}

/** A collection that has no address to go on from fails the query, rather than be cut silently. */
function nextLinkSql(
  { binding, pageSize }: Compilation,
  { entity }: Row,
  { name, collection, continuation }: Expansion & { kind: 'many' },
  token: string,
): string {
  if (!entity?.set.key.length || !continuation) return failSql('pageSize', token);
  const path = `/${encodeURIComponent(name)}${collection.projection.isReference ? '/$ref' : ''}`;
  const rest = binding.parameters.add(
    ({ values }) => `${path}?${continuationQuery(values, name, continuation, pageSize)}`,
    'text',
  );
  return `${urlSql(binding, entity)} || ${rest} || ${token}`;
}
