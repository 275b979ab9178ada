import { failure, type LanewayError } from '../laneway-error.js';
import type { Batch } from './batch.js';

const VERSION = 1;

/** The part of `localStorage` that a queue uses. */
export interface QueueStorage {
  getItem(key: string): string | null | undefined;
  setItem(key: string, value: string): void;
  removeItem(key: string): void;
}

/** Replaces the stored batches by what `change` makes of them, and gives the error if that fails. */
export type SavedQueue = (change: (stored: Batch[]) => Batch[] | void) => LanewayError | undefined;

/**
 * The batches that have no outcome yet, as `{ version, batches }` under one key. Every later release must read each
 * earlier version. A later version is never written over, and a damaged text is set aside first.
 */
export function savedQueue(storage: QueueStorage, name = 'default'): SavedQueue {
  const key = `laneway.queue.${name}`;
  return (change) => {
    try {
      const text = storage.getItem(key);
      const stored = text ? read(text) : [];
      if (stored === 'newer') return failure('NewerQueue', `${key} is from a later release.`);
      if (!stored) storage.setItem(`${key}.damaged`, text as string);
      const batches = change(stored ?? []);
      if (batches?.[0]) storage.setItem(key, JSON.stringify({ version: VERSION, batches }));
      else if (batches) storage.removeItem(key);
    } catch (cause) {
      return failure('StorageFailed', `${key}: ${String(cause)}`, cause);
    }
  };
}

function read(text: string): Batch[] | 'newer' | undefined {
  // Text only: the promise of an asynchronous storage throws here, rather than pass for damage.
  const json = text.trim();
  try {
    const { version, batches } = JSON.parse(json) as { version: number; batches: Batch[] };
    if (version > VERSION) return 'newer';
    return batches.every(({ key, entries }) => key && entries[0] && entries.every((entry) => entry.json))
      ? batches
      : undefined;
  } catch {
    return undefined;
  }
}
