import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Polls until `condition` gives something truthy, and returns that. A throw counts as "not yet", so the
 * condition may hold `expect` calls, as long as it ends by returning something truthy.
 */
export async function waitFor<Value>(
  condition: () => Value | Promise<Value>,
  { timeout = 30_000, interval = 25 } = {},
): Promise<NonNullable<Value>> {
  const deadline = Date.now() + timeout;
  for (;;) {
    let last: string;
    try {
      const value = await condition();
      if (value) return value;
      last = `it gave ${String(value)}`;
    } catch (error) {
      last = `it threw ${String(error)}`;
    }
    if (Date.now() > deadline)
      throw new Error(`Waited ${timeout} ms for ${String(condition)}\nAt last ${last}`);
    await sleep(interval);
  }
}
