import type { Figures, Status } from '../gateway/answers.js';
import { addressOf } from '../shell/addresses.js';
import { age, counted } from '../widgets/format.js';

export interface Trouble {
  readonly tone: 'danger' | 'warning';
  readonly title: string;
  readonly consequence: string;
  readonly address?: string;
}

/** A command that could run and has waited this long shows that the workers are behind. */
const SLOW = 60_000;

/** All that is amiss but poison, which has a panel of its own. The worst comes first. */
export function troublesOf({ postgres, redis, readers, figures }: Status): Trouble[] {
  const troubles: (Trouble | false)[] = [
    postgres === 'down' && {
      tone: 'danger',
      title: 'Postgres cannot be reached',
      consequence: 'Nothing is accepted, applied or read. What was acknowledged is safe.',
    },
    readers.up === 0 && {
      tone: 'danger',
      title: 'No reader answers',
      consequence: 'Queries fail, and so do the lists on these pages. Commands go on.',
    },
    ...(figures ? troublesInJournal(figures) : []),
    redis === 'down' && {
      tone: 'warning',
      title: 'Redis cannot be reached',
      consequence: 'Nothing is lost. Commands are slower, since the workers must look for them.',
    },
  ];
  return troubles.filter((trouble) => trouble !== false);
}

function troublesInJournal(figures: Figures): (Trouble | false)[] {
  const { at, workers, paused, backlog, runnable, retrying, oldest, pausedLanes, haltedLanes } = figures;
  const waited = oldest ? Date.parse(at) - Date.parse(oldest.acceptedAt) : 0;
  const waiting = `Commands are still accepted. ${counted(backlog, 'is', 'are')} waiting.`;
  return [
    workers === 0 && { tone: 'danger', title: 'No worker is alive', consequence: waiting },
    paused && { tone: 'warning', title: 'Everything is paused', consequence: waiting },
    workers > 0 &&
      runnable === backlog &&
      waited > SLOW && {
        tone: 'warning',
        title: 'The workers are behind',
        consequence: `The oldest command has waited ${age(waited)}.`,
      },
    retrying > 0 && {
      tone: 'warning',
      title: `${counted(retrying, 'command is', 'commands are')} being retried`,
      consequence: 'A command holds its lane until it succeeds or runs out of attempts.',
      address: addressOf('commands', { state: 'retrying' }),
    },
    pausedLanes > 0 && {
      tone: 'warning',
      title: `${counted(pausedLanes, 'lane is', 'lanes are')} paused`,
      consequence: 'Commands in a paused lane are accepted, and wait.',
      address: addressOf('lanes', { state: 'paused' }),
    },
    haltedLanes > 0 && {
      tone: 'warning',
      title: `${counted(haltedLanes, 'lane is', 'lanes are')} halted`,
      consequence: 'A halted lane refuses new commands, as its caller asked after a rejection.',
      address: addressOf('lanes', { state: 'halted' }),
    },
  ];
}
