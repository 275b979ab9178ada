import { compare, type Entry } from '../rig/compare.js';
import type { Rig } from '../rig/rig.js';
import { warmUp } from '../rig/warm-up.js';
import {
  BULLMQ,
  type Contender,
  GROUPMQ,
  GROUPMQ_HANDLER,
  LANEWAY,
  LANEWAY_HANDLER,
  PG_BOSS,
} from './contenders.js';
import type { Table } from './counters.js';
import { type Deployment, drainBacklog, httpToApplied, oneAtATime } from './writer.js';

export const LANES = 1000;
const BACKLOG = 100_000;
const WAITED_WRITES = 500;
// V8 takes thousands of calls to finish compiling.
const WAITED_WARM_UP = 6000;

export interface Work {
  readonly title: string;
  readonly unit?: string;
  readonly contenders: readonly (Contender & Partial<Table>)[];
  /** Warms a deployment up. By default, the entry then measures HTTP to applied. */
  readonly enter?: (name: string, deployment: Deployment) => Promise<Entry>;
}

export async function measure(
  rig: Rig,
  { title, unit = 'a second', contenders, enter }: Work,
): Promise<void> {
  const deployments: Deployment[] = [];
  const entries: Entry[] = [];
  for (const contender of rig.chosen(contenders)) {
    const { name, lanes = LANES, isAudited } = contender;
    const deployment = await contender.deploy(rig, { lanes, isAudited });
    deployments.push(deployment);
    entries.push(
      await (enter?.(name, deployment) ?? warmUp(rig, name, (count) => httpToApplied(deployment, count))),
    );
  }
  await compare(rig, title, unit, entries);
  for (const deployment of deployments) if (deployment.memory) console.log(`  ${deployment.memory()}`);
}

export function writes(rig: Rig): Promise<void> {
  const contenders = [LANEWAY, GROUPMQ, BULLMQ, PG_BOSS];
  return measure(rig, { title: 'HTTP to applied: 1,000 lanes, 64 connections', contenders });
}

export function triggers(rig: Rig): Promise<void> {
  const contenders = [LANEWAY, GROUPMQ].map((contender) => ({ ...contender, isAudited: true }));
  return measure(rig, { title: 'HTTP to applied, in a table with a trigger', contenders });
}

export function handlers(rig: Rig): Promise<void> {
  return measure(rig, {
    title: "HTTP to applied, by a user's handler",
    contenders: [LANEWAY_HANDLER, GROUPMQ_HANDLER, GROUPMQ],
  });
}

export function backlog(rig: Rig): Promise<void> {
  return measure(rig, {
    title: 'Draining a backlog of 100,000, in 1,000 lanes',
    contenders: [LANEWAY, GROUPMQ],
    enter: (name, deployment) => Promise.resolve({ name, run: () => drainBacklog(deployment, BACKLOG) }),
  });
}

export function waited(rig: Rig): Promise<void> {
  return measure(rig, {
    title: 'One waited write at a time',
    unit: 'median, ms',
    contenders: [LANEWAY, BULLMQ],
    async enter(name, deployment) {
      await oneAtATime(deployment, WAITED_WARM_UP);
      return { name, run: () => oneAtATime(deployment, WAITED_WRITES) };
    },
  });
}

export function hotLane(rig: Rig): Promise<void> {
  const contenders = [LANEWAY, GROUPMQ, BULLMQ].map((contender) => ({ ...contender, lanes: 1 }));
  return measure(rig, { title: 'HTTP to applied: one lane, one connection', contenders });
}
