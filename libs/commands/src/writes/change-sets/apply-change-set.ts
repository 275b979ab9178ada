import { LanewayError } from '#errors';
import { isJsonObject, type Json, stringifyJson } from '#json';
import { checkDeferredConstraints, type WriteContext } from '../apply-row-write.js';
import { keyAmong } from '../check-row-write.js';
import { rowNotFound } from '../guard.js';
import { applyEach } from './apply-each.js';
import { blameChange } from './change.js';
import { entityOf, EntitySaver, type Saved } from './entity-saver.js';
import type { Member } from './member.js';
import type { AppendOperation, HandlerOperation, SaveOperation } from './operation.js';
import { payloadOf } from './plain-write.js';
import { planChangeSet } from './plan-change-set.js';
import { type Row, RowStore } from './row-store.js';
import { mayHaveSideEffects, reread, withEtagsChecked } from './side-effects.js';

/** Runs one of the user's handlers in the same transaction, and gives its result as JSON text. */
export type HandlerRunner = (operation: HandlerOperation, index: number) => Promise<string>;

/** Applies the changes in their order, and gives a JSON array with the entity or the result of each, or null. */
export async function applyChangeSet(
  context: WriteContext,
  payload: Json,
  runHandler: HandlerRunner,
): Promise<string> {
  const { dialect, steps } = planChangeSet(context.definitions, payload, context.caller);
  const store = new RowStore(context);
  const { responseBytes } = context.definitions.config.limits;
  const results = steps.map(() => 'null');
  let bytes = 0;
  for (const [index, { id, operation }] of steps.entries()) {
    try {
      if (operation.kind === 'handler') results[index] = await runHandler(operation, index);
      else if (operation.kind === 'each') await applyEach(store, operation, dialect);
      else if (operation.kind === 'append') await append(store, operation);
      else {
        const row = await save(store, operation);
        if (row && id !== undefined) store.named.set(id, row);
        results[index] = stringifyJson(row?.values);
      }
      bytes += Buffer.byteLength(results[index] ?? '');
      if (bytes > responseBytes) {
        throw new LanewayError(
          'LimitExceeded',
          `The results are over ${responseBytes} bytes (limits.responseBytes).`,
        );
      }
    } catch (error) {
      throw blameChange(error, index, steps.length);
    }
  }
  await checkDeferredConstraints(context);
  return `[${results.join(',')}]`;
}

async function save(
  store: RowStore,
  { members, verb, gives, set, revise }: SaveOperation,
): Promise<Row | undefined> {
  const saver = new EntitySaver(store, verb);
  let saved: Saved | undefined;
  for (const given of members) {
    const member = mayHaveSideEffects(given) ? await withEtagsChecked(store, given) : given;
    const revised = revise?.((await lockedRow(store, member)).values);
    saved = await saver.apply(revised ? { ...member, values: { ...member.values, ...revised } } : member);
  }
  if (!saved || !gives) return undefined;
  const [values] = gives === 'entity' ? [entityOf(saved)] : Object.values(saved.nested).flat();
  if (!isJsonObject(values)) return undefined;
  return { set, values: members.some(mayHaveSideEffects) ? await reread(store, set, values) : values };
}

/** For a write that depends on what the row holds, which must not change meanwhile. */
async function lockedRow(store: RowStore, { set, address }: Member): Promise<Row> {
  const found = address && (await store.at(address));
  const [row] = found ? await store.find(set, { key: found.values, lock: true }) : [];
  if (!row) throw rowNotFound(set);
  return row;
}

async function append(store: RowStore, { member, property: { name } }: AppendOperation): Promise<void> {
  const { set } = member;
  const row = await lockedRow(store, member);
  const elements = [row.values[name] ?? [], member.values[name] ?? []].flat();
  await store.write(set, 'update', payloadOf(member, keyAmong(set, row.values), { [name]: elements }));
}
