import type { ValueType } from '#model';
import { mismatch } from '../binding/binding.js';
import { convert, requireCommonType } from '../expressions/convert.js';
import { derived, NULL, type Operand, reusing } from '../expressions/operand.js';
import { BOOLEAN, INT32 } from '../types/primitives.js';
import { argument, type Call, type Functions } from './call.js';
import { startSql } from './text-functions.js';

/** The functions whose first operand is a collection. */
export const COLLECTION_FUNCTIONS: Functions = {
  length: ({ operands: [whole = NULL] }) => derived(INT32, `cardinality(${whole.sql})`, [whole]),
  concat: (call) => ofPair(call, undefined, (first, second) => `${first} || ${second}`),
  indexof: (call) => ofPair(call, INT32, indexSql),
  contains: (call) => ofPair(call, BOOLEAN, (whole, part) => `${indexSql(whole, part)} >= 0`),
  startswith: (call) => ofPair(call, BOOLEAN, (whole, part) => `${whole}[1:cardinality(${part})] = ${part}`),
  endswith: (call) =>
    ofPair(
      call,
      BOOLEAN,
      (whole, part) => `${whole}[cardinality(${whole}) - cardinality(${part}) + 1:] = ${part}`,
    ),
  // An item that the part has twice, the whole must have twice.
  hassubset: (call) =>
    ofPair(
      call,
      BOOLEAN,
      (whole, part) => `not exists (select unnest(${part}) except all select unnest(${whole}))`,
    ),
  hassubsequence: (call) => ofPair(call, BOOLEAN, subsequenceSql),
  substring,
};

/** `type` is that of the result, if it is not the collections' own. */
function ofPair(
  call: Call,
  type: ValueType | undefined,
  build: (whole: string, part: string) => string,
): Operand {
  const { binding, operands, name, at } = call;
  const common = requireCommonType(binding, operands, at);
  if (!common.isCollection) throw mismatch(at, `${name} needs two collections of one type.`);
  const pair = [
    convert(binding, operands[0] ?? NULL, common),
    convert(binding, operands[1] ?? NULL, common),
  ] as const;
  const sql = reusing(
    binding,
    pair,
    (whole, part) =>
      `case when num_nulls(${whole}, ${part}) = 0 then ${build(`(${whole})`, `(${part})`)} end`,
  );
  return derived(type ?? common, sql, pair);
}

function indexSql(whole: string, part: string): string {
  const starts = `generate_series(0, cardinality(${whole}) - cardinality(${part})) _start(at)`;
  const matches = `${whole}[_start.at + 1:_start.at + cardinality(${part})] = ${part}`;
  return `coalesce((select min(_start.at) from ${starts} where ${matches}), -1)`;
}

/** Finds each item of the part in turn, after where the one before it was found. */
function subsequenceSql(whole: string, part: string): string {
  const next = `array_position(${whole}, ${part}[_found.items + 1], _found.at + 1)`;
  const unfinished = `_found.at is not null and _found.items < cardinality(${part})`;
  const walk = `select 0, 0 union all select _found.items + 1, ${next} from _found where ${unfinished}`;
  return `(with recursive _found(items, at) as (${walk}) select count(*) = count(_found.at) from _found)`;
}

function substring(call: Call): Operand {
  const [whole = NULL] = call.operands;
  const start = argument(call, 1, INT32);
  const lengths = call.operands.length > 2 ? [argument(call, 2, INT32)] : [];
  const sql = reusing(call.binding, [whole, start, ...lengths], (all, from, ...[length]) => {
    const skipped = `(${startSql(from, `cardinality(${all})`)})`;
    return `(${all})[${skipped} + 1:${length === undefined ? '' : `${skipped} + ${length}`}]`;
  });
  return derived(whole.type, sql, [whole, start, ...lengths]);
}
