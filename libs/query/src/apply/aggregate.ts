import type { AggregateItem } from '#odata';
import { type Scope } from '../binding/scope.js';
import type { Operand } from '../expressions/operand.js';
import { requireNewName } from '../rows/filter.js';
import type { Field, Rows } from '../rows/rows.js';
import { clause, select, type Source } from '../sql/clauses.js';
import { bindMeasure } from './measures.js';

/** Some of the input of an aggregation: the rows of a source, with the values that they give to each measure. */
interface Feed {
  readonly source: Source;
  /** By the measure's index. */
  readonly values: ReadonlyMap<number, string>;
  /** What makes a row distinct within its group, where it can be reached more than once. */
  readonly distinctBy?: readonly string[];
}

/**
 * One row for each group, or a single row where there is no grouping. A measure over related rows reads them
 * in a feed of its own, so that no join multiplies the rows of another.
 *
 * `everyGroup` are the rows as they were when they were grouped, if some may have been dropped since.
 */
export function aggregate(
  scope: Scope,
  rows: Rows,
  items: readonly AggregateItem[],
  everyGroup?: Rows,
): Rows {
  const { binding } = scope;
  const measures = items.map((item) => bindMeasure(scope, rows, item));
  const own = measures.flatMap(({ related, input }, index) => (related ? [] : [[index, input.sql] as const]));
  const feeds: Feed[] = [
    { source: rows, values: new Map(own) },
    ...measures.flatMap(({ related, input }, index) =>
      related ? [{ ...related, values: new Map([[index, input.sql]]) }] : [],
    ),
  ];

  const feedSql = ({ source, values, distinctBy }: Feed, group = rows.group): string => {
    const keys = [...group.values()].map(({ sql }) => sql);
    const inputs = measures.map(({ input }, index) => values.get(index) ?? `null::${input.type.sqlName}`);
    const distinct = distinctBy ? `distinct on (${[...keys, ...distinctBy].join(', ')}) ` : '';
    const columns = [...keys, ...inputs].map((sql, index) => `${sql} as c${index}`);
    return binding.bounded(select(distinct + columns.join(', '), source));
  };
  const selects = feeds.map((feed) => feedSql(feed));
  if (everyGroup) selects.push(feedSql({ source: everyGroup, values: new Map() }, everyGroup.group));

  const alias = binding.tableAlias();
  const column = (index: number, { type, nullable }: Omit<Operand, 'sql'>): Operand => ({
    sql: `${alias}.c${index}`,
    type,
    nullable,
  });
  const group = new Map([...rows.group].map(([path, operand], index) => [path, column(index, operand)]));
  const fields = new Map<string, Field>(group);
  for (const [index, { item, result }] of measures.entries()) {
    requireNewName({ fields }, item.alias, item.at);
    fields.set(item.alias, column(group.size + index, result));
  }

  const keys = [...group.values()].map(({ sql }) => sql);
  const totals = measures.map(({ total }, index) => total(`${alias}.c${group.size + index}`));
  const outputs = [...keys, ...totals].map((sql, index) => `${sql} as c${index}`);
  const input = { from: [`(${selects.join(' union all ')}) ${alias}`], where: [] };
  // The offset keeps later conditions out, where they could be tried before the row rule.
  const sql = `${select(outputs, input)}${clause('group by', keys)} offset 0`;
  return {
    row: { fields },
    alias,
    from: [`(${sql}) ${alias}`],
    where: [],
    columns: outputs.map((_output, index) => `c${index}`),
    order: [],
    identity: [...group.values()],
    group,
  };
}
