import { type Connection, ODATA_ROOT } from '../http/connection.js';
import { parseJson, stringifyJson } from '../http/json.js';
import { type ErrorDetail, invalid, LanewayError } from '../laneway-error.js';
import { keyPredicate } from '../queries/literal.js';
import type { Queue } from '../queue/queue-types.js';
import { persist } from '../queue/retry.js';
import { absorb, anticipate } from './absorb.js';
import { type Autosave, autosave, type AutosaveOptions } from './autosave.js';
import { expansionOf, rebase } from './conflict.js';
import { type Diff, diff } from './diff.js';
import type { SetModel } from './model.js';
import type { Copies } from './recognize.js';
import { type Entity, record, type Snapshots } from './snapshot.js';

/** An entity with its expanded children. Change `entity` as a plain object, and `save()`. */
export interface Tracked<Shape extends object = Entity> {
  readonly entity: Shape;
  readonly isDirty: boolean;
  readonly isSaving: boolean;
  /** The body that `save()` would send now. Undefined if there is nothing to send. */
  changes(): Entity | undefined;
  /** Queues what has changed, and resolves when the database has it. After a failure the changes are still there. */
  save(): Promise<void>;
  /** Ends a conflict: `'mine'` puts the unsaved changes on top of the other version, and `'theirs'` gives them up. */
  resolve(keep: 'mine' | 'theirs'): void;
  /** Saves by itself, a moment after each change. */
  autosave(options?: AutosaveOptions): Autosave;
}

export function track(
  entity: Entity,
  set: SetModel,
  isNew: boolean,
  queue: Pick<Queue, 'enqueue'>,
  connection: Connection,
): Tracked {
  /** What the database is known to have, and then what it will have after each save under way. */
  const moments: [Snapshots, ...Snapshots[]] = [new Map() as Snapshots];
  const copies: Copies = new WeakMap();
  let lastSave: Promise<void> | undefined;
  let theirs: Entity | null | undefined;
  if (!isNew) record(moments[0], entity, set);

  const latest = (): Snapshots => moments.at(-1) as Snapshots;
  const compare = (): Diff => diff(entity, set, latest(), copies);

  /** Where objects have been replaced by copies, it is the copies that must get what the database says. */
  function followCopies(): void {
    try {
      for (const [row, { entity }] of compare().after) Object.assign(latest().get(row) ?? {}, { entity });
    } catch {
      // The graph cannot be saved as it is now, and the next save says why.
    }
  }

  function sendChanges(): void {
    const changes = compare();
    if (!changes.body) return;
    const { key, etag } = latest().get(entity) ?? {};
    const ticket = queue.enqueue('write', { set: set.name, key, etag, body: changes.body });
    const earlier = lastSave;
    anticipate(changes, ticket);
    moments.push(changes.after);
    lastSave = ticket.outcome.then(
      ({ result }) => {
        moments.shift();
        followCopies();
        theirs = undefined;
        absorb(changes, result, moments.slice(1));
      },
      async (error: LanewayError) => {
        // A queue stops at a refusal, so every save under way fails with the first.
        if (moments.includes(changes.after)) {
          moments.length = 1;
          lastSave = undefined;
        } else await earlier;
        throw ticket.wasRefused ? await explain(error, changes) : error;
      },
    );
    lastSave.catch(() => undefined);
  }

  /** The refusal with its targets as paths in the object, and with both versions if it is a conflict. */
  async function explain(error: LanewayError, { written }: Diff): Promise<LanewayError> {
    const relocated = ({ code, message, target }: ErrorDetail): ErrorDetail => {
      const [inObject = '', inBody = ''] =
        written.find(([, place]) => target?.startsWith(place[1]))?.[1] ?? [];
      // A place in a delta means nothing to the caller.
      return {
        code,
        message: message.replace(/\S+@delta\S*: /g, ''),
        target: target?.replace(inBody, inObject),
      };
    };
    const explained = new LanewayError({
      ...error,
      ...relocated(error),
      details: error.details.map(relocated),
    });
    const key = moments[0].get(entity)?.key;
    const isGone =
      error.code === 'InvalidReference' &&
      written.some(([, place, isNew]) => !isNew && place[1] === `${error.target}/`);
    if (key && (isGone || error.code === 'PreconditionFailed' || error.code === 'NotFound')) {
      const expand = expansionOf([entity], set, moments[0]);
      const path =
        ODATA_ROOT +
        set.name +
        keyPredicate(parseJson(stringifyJson(key))) +
        (expand && `?$expand=${expand}`);
      theirs = await persist(connection, (signal) =>
        connection.request<Entity>('GET', path, { signal }),
      ).then(
        ({ body }) => body,
        ({ status }: LanewayError) => (status === 404 ? null : undefined),
      );
      if (theirs !== undefined) explained.conflict = { mine: entity, theirs };
    }
    return explained;
  }

  const tracked: Tracked = {
    entity,
    get isDirty() {
      return !!compare().body;
    },
    get isSaving() {
      return moments.length > 1;
    },
    changes: () => (parseJson(stringifyJson(compare().body)) as Entity | null) ?? undefined,
    async save() {
      // A second write takes the links that the first could not have.
      sendChanges();
      sendChanges();
      return lastSave;
    },
    resolve(keep) {
      if (!theirs || tracked.isSaving) throw invalid('There is no other version.');
      followCopies();
      rebase(entity, theirs, moments[0], copies, keep !== 'theirs');
      theirs = undefined;
    },
    autosave: (options) => autosave(tracked, options),
  };
  return tracked;
}
