import { stringifyJson } from '../http/json.js';
import type { LanewayError } from '../laneway-error.js';
import { onPageEvent, page } from '../page-events.js';
import { type Watched, watched } from '../watched.js';
import type { Tracked } from './tracked.js';

export type AutosaveState = 'saved' | 'dirty' | 'saving' | 'failed';

export interface AutosaveOptions {
  /** The milliseconds without a change after which it saves. Default 800. */
  readonly delay?: number;
  /** How often it looks for changes, in milliseconds. Default 200. With `false`, call `changed()` after each. */
  readonly poll?: number | false;
}

export interface Autosave extends Watched<AutosaveState> {
  /** Why it is `failed`. */
  error?: LanewayError;
  /** Looks for changes now. */
  changed(): void;
  /** Saves now, even what has failed before, and resolves when the database has it. */
  flush(): Promise<void>;
  /** Saves what is dirty, and no more after that. */
  stop(): void;
}

/** Saves a tracked object once it has been left alone for a moment. A plain object cannot tell, so it is polled. */
export function autosave(tracked: Tracked, { delay = 800, poll = 200 }: AutosaveOptions = {}): Autosave {
  const [value, publish] = watched<AutosaveState>('saved');
  const self: Autosave = Object.assign(value, { changed, flush, stop });
  const polling = poll ? setInterval(changed, poll) : undefined;
  const stops = [
    () => clearInterval(polling),
    onPageEvent('visibilitychange', () => page.document?.hidden && saveUnlessFailed()),
    onPageEvent('pagehide', saveUnlessFailed),
  ];
  let timer: ReturnType<typeof setTimeout> | undefined;
  /** The changes at the last look. */
  let seen: string | undefined;
  let flushes = 0;
  let failures = 0;

  /** An object that cannot be saved as it is counts as changed. The save then says why. */
  function look(): string | undefined {
    try {
      const changes = tracked.changes();
      return changes && stringifyJson(changes);
    } catch (error) {
      return String(error);
    }
  }

  function changed(): void {
    // What a failed save leaves behind is not a new change.
    if (flushes && !tracked.isSaving) return;
    const changes = look();
    if (changes !== seen) {
      seen = changes;
      self.error = undefined;
      clearTimeout(timer);
      if (changes && stops[0]) timer = setTimeout(saveUnlessFailed, delay);
    }
    const state = self.error ? 'failed' : changes ? 'dirty' : tracked.isSaving ? 'saving' : 'saved';
    if (state !== self.state) publish(state);
  }

  async function flush(): Promise<void> {
    const [sent, failuresBefore] = [look(), failures];
    const saving = tracked.save();
    self.error = seen = undefined;
    flushes++;
    changed();
    try {
      await saving;
    } catch (error) {
      // The saves behind a refused one fail with it. If they changed anything, it gets another try.
      if (failures === failuresBefore) {
        failures++;
        self.error = error as LanewayError;
        seen = sent;
      }
      throw error;
    } finally {
      flushes--;
      changed();
    }
  }

  function saveUnlessFailed(): void {
    changed();
    if (!self.error) flush().catch(() => undefined);
  }

  function stop(): void {
    for (const one of stops.splice(0)) one();
    saveUnlessFailed();
  }

  // Looking for changes is no reason to keep a Node process alive.
  (polling as { unref?: () => void } | undefined)?.unref?.();
  changed();
  return self;
}
