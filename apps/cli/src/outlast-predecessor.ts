import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE = 3000;

/** Keeps trying for a moment to take a port or a lock, which a run that was just killed may still hold. */
export async function outlastPredecessor(take: () => Promise<unknown>): Promise<void> {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      return void (await take());
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(100);
    }
  }
}
