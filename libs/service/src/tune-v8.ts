import { executionAsyncResource } from 'node:async_hooks';
import { setFlagsFromString } from 'node:v8';
import type { ServiceName } from './service.js';

const keptAlive: object[] = [];

/** Fits V8's garbage collector to a service. */
export function tuneV8(name: ServiceName): void {
  // On a large machine V8 lets garbage grow to three times what is in use before it collects. A reader has a small
  // heap, and its answers count as growth: held as tightly as the others, it would collect twice a second.
  setFlagsFromString(`--heap-growing-percent=${name === 'reader' ? 200 : 50}`);
  // A burst of work can convince V8, for good, that requests are long-lived. Each then waits for a full collection.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // With no tick alive, a collection in a lull forgets their shape, and `nextTick` is several times slower for good.
  process.nextTick(() => keptAlive.push(executionAsyncResource()));
}
