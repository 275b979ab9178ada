import { type JsonObject, parseJson } from '#json';
import {
  canonicalKey,
  entityJsonSql,
  type EntitySet,
  type JoinPair,
  type Navigation,
  type Property,
  taggedEntityJsonSql,
  toDatabaseText,
} from '#model';
import { rowRule } from '#query';
import { applyRowWrite, explaining, type WriteContext } from '../apply-row-write.js';
import type { Verb } from '../built-in.js';
import { mayNot } from '../guard.js';
import { equalsText } from '../write-sql.js';
import type { Address } from './addresses.js';
import { RowBudget } from './row-budget.js';

/** A row, with as much of it as the caller may read: at least its key. */
export interface Row {
  readonly set: EntitySet;
  readonly values: JsonObject;
}

export interface Search {
  readonly key?: JsonObject;
  /** Only among the rows that this navigation leads to from this row. */
  readonly from?: { readonly row: Row; readonly navigation: Navigation };
  readonly lock?: boolean;
  /** Give each row with its ETag. */
  readonly tagged?: boolean;
}

export function identityOf({ set, values }: Row): string {
  return canonicalKey(set, values);
}

/** The only way in which a change set finds and writes rows, so that the caller's rules hold for each of them. */
export class RowStore {
  readonly budget: RowBudget;
  /** The entities of earlier changes, by their ids. */
  readonly named = new Map<string, Row>();

  constructor(readonly context: WriteContext) {
    this.budget = new RowBudget(context.definitions.config.limits);
  }

  /** The row at an address, if the caller may read every row on the way. */
  async at({ steps, from }: Address): Promise<Row | undefined> {
    let row = from === undefined ? undefined : this.named.get(from);
    for (const { set, navigation, key } of steps.slice(from === undefined ? 0 : 1)) {
      if (navigation && !row) break;
      [row] = await this.find(set, { key, from: row && navigation && { row, navigation } });
    }
    return row;
  }

  /** Those of a set's rows that match and that the caller may read. */
  async find(set: EntitySet, { key, from, lock, tagged }: Search): Promise<Row[]> {
    const { transaction, definitions, caller } = this.context;
    const { model, config } = definitions;
    const values: unknown[] = [];
    const equals = (alias: string, property: Property, source: JsonObject, name = property.name): string =>
      equalsText(alias, property, `$${values.push(toDatabaseText(property, source[name] ?? null))}::text`);
    const readable = (of: EntitySet, alias: string): string | undefined => {
      const rule = rowRule(model, config, of, 'read', caller, alias, values.length + 1);
      if (typeof rule === 'string') return rule === 'all' ? 'true' : undefined;
      values.push(...rule.values);
      return rule.sql;
    };

    const rule = readable(set, 't');
    if (rule === undefined) throw mayNot(caller, 'read', set);
    const conditions = [rule, ...(key ? set.key.map((part) => equals('t', part, key)) : [])];
    if (from) {
      const { join } = from.navigation;
      const joined = (alias: string, pairs: readonly JoinPair[]): string[] =>
        pairs.map((pair) => equals(alias, pair.to, from.row.values, pair.from.name));
      if (join.kind === 'direct') {
        conditions.push(...joined('t', join.pairs));
      } else {
        const far = join.far.map((pair) => `link.${pair.from.sqlName} = t.${pair.to.sqlName}`);
        const linked = [...joined('link', join.near), ...far, readable(join.link, 'link') ?? 'true'];
        conditions.push(`exists (select from ${join.sqlName} as link where ${linked.join(' and ')})`);
      }
    }

    const json = tagged ? taggedEntityJsonSql(set, 't') : entityJsonSql(set, 't');
    const sql = `select ${json} as entity from ${set.sqlName} as t
      where ${conditions.join(' and ')} limit ${this.budget.probe} ${lock ? 'for no key update of t' : ''}`;
    const rows = await explaining(model, set, () => transaction.query<{ entity: string }>(sql, values));
    // What is cut off here would be missed by a write that means them all.
    if (rows.length === this.budget.probe) this.budget.spend(rows.length);
    return rows.map(({ entity }) => ({ set, values: parseJson(entity) as JsonObject }));
  }

  async write(set: EntitySet, verb: Verb, payload: JsonObject): Promise<Row> {
    this.budget.spend(1);
    const result = parseJson(await applyRowWrite(this.context, { set, verb }, payload));
    return { set, values: (result ?? {}) as JsonObject };
  }
}
