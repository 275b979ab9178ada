import { LanewayError } from '#errors';
import { type JsonObject, parseJson, stringifyJson } from '#json';
import { keyPredicate, propertiesJsonSql } from '#model';
import type { Dialect } from '#odata';
import { addressedRows } from '#query';
import { explaining } from '../apply-row-write.js';
import { applyWrites } from '../apply-writes.js';
import { rowNotFound } from '../guard.js';
import { databaseTexts, planWrite } from '../plan-write.js';
import { referenceIn, withReferenceReplaced } from './addresses.js';
import { EntitySaver } from './entity-saver.js';
import type { EachOperation } from './operation.js';
import { restatedProperties } from './plain-write.js';
import type { RowStore } from './row-store.js';

// An update's values are sent once for each of its rows.
const STATEMENT_BYTES = 1024 * 1024;

export async function applyEach(store: RowStore, operation: EachOperation, dialect: Dialect): Promise<void> {
  const { member, parent } = operation;
  const { set, values } = member;
  const { transaction, definitions, caller } = store.context;
  if (parent?.address && !(await store.at(parent.address))) throw rowNotFound(parent.set);
  const keys = await explaining(definitions.model, set, () => lockKeys(store, operation, dialect));

  if (member.related.length > 0 || restatedProperties(member).length > 0) {
    const saver = new EntitySaver(store, 'update');
    for (const key of keys) await saver.apply({ ...member, address: { steps: [{ set, key, filters: [] }] } });
    return;
  }
  if (set.key.some(({ name }) => Object.hasOwn(values, name))) {
    throw new LanewayError('InvalidValue', `The key of ${set.name} cannot be changed.`);
  }
  if (!keys[0]) return;
  store.budget.spend(keys.length);
  const verb = member.intent === 'delete' ? 'delete' : 'update';
  const write = planWrite(definitions, { set, verb }, { key: keys[0], values }, caller);
  // A delete is one statement, so that rows which refer to each other can go together.
  const size = verb === 'delete' ? keys.length : Math.ceil(STATEMENT_BYTES / stringifyJson(values).length);
  for (let start = 0; start < keys.length; start += size) {
    const writes = keys
      .slice(start, start + size)
      .map((key) => ({ ...write, key: databaseTexts(set.key, key) }));
    await explaining(definitions.model, set, () => applyWrites(transaction, writes));
  }
}

/** Locked, so that each row still matches when it is written. */
async function lockKeys(
  store: RowStore,
  { url, member: { set } }: EachOperation,
  dialect: Dialect,
): Promise<JsonObject[]> {
  const { transaction, definitions, caller } = store.context;
  const start = store.named.get(referenceIn(url) ?? '');
  const whole = start
    ? withReferenceReplaced(url, encodeURIComponent(start.set.name) + keyPredicate(start.set, start.values))
    : url;
  const { alias, from, where, values } = addressedRows(
    definitions.model,
    definitions.config,
    caller,
    dialect,
    whole,
  );
  const rows = await transaction.query<{ key: string }>(
    `select ${propertiesJsonSql(set.key, alias)} as key from ${from} where ${where}
     order by ${set.key.map(({ sqlName }) => `${alias}.${sqlName}`).join(', ')}
     limit ${store.budget.probe} for no key update of ${alias}`,
    values,
  );
  if (rows.length === store.budget.probe) store.budget.spend(rows.length);
  return rows.map(({ key }) => parseJson(key) as JsonObject);
}
