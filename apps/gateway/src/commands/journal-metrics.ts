import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { type Figures, Journal, type NewCommand, Paced, readFigures } from '#commands';
import { CommandTelemetry, Telemetry } from '#service';

/** Within the ten seconds that Prometheus gives a scrape. */
const PATIENCE = 5000;

const GAUGES: readonly [name: string, help: string, valueOf: (figures: Figures) => number][] = [
  ['laneway_backlog', 'Commands that have no outcome yet.', ({ backlog }) => backlog],
  ['laneway_backlog_runnable', 'The backlog that more workers could help with.', ({ runnable }) => runnable],
  ['laneway_backlog_held', 'The backlog behind a retrying or poisoned command.', ({ held }) => held],
  ['laneway_backlog_age_seconds', 'The age of the oldest command in the backlog.', ageOfOldest],
  ['laneway_poisoned', 'Commands that wait for an operator.', ({ poisoned }) => poisoned],
  ['laneway_blocked_lanes', 'Lanes that a poisoned command holds.', ({ blockedLanes }) => blockedLanes],
  ['laneway_paused', 'Whether everything is paused.', ({ paused }) => Number(paused)],
  ['laneway_workers', 'Workers that are alive.', ({ workers }) => workers],
];

/** The journal's metrics. Gateways report its state, because they are there when no worker is. */
@Injectable()
export class JournalMetrics {
  private readonly acceptances: Counter<'type'> | undefined;

  constructor(
    journal: Journal,
    { metrics }: Telemetry,
    private readonly commands: CommandTelemetry,
  ) {
    if (!metrics) return;
    this.acceptances = metrics.counter('laneway_commands_accepted_total', 'Commands taken over HTTP.', [
      'type',
    ]);
    metrics.watchPool('journal', journal.database.pool);

    const gauges = GAUGES.map(([name, help, valueOf]) => ({ gauge: metrics.gauge(name, help), valueOf }));
    const readings = new Paced(() => readFigures(journal));
    metrics.onScrape(async () => {
      const tooLate = sleep(PATIENCE, undefined, { ref: false });
      const figures = await Promise.race([readings.get().catch(() => undefined), tooLate]);
      // With the database away there is no figure, rather than an old one.
      for (const { gauge, valueOf } of gauges) {
        if (figures) gauge.set(valueOf(figures));
        else gauge.remove({});
      }
    });
  }

  accepted(commands: readonly NewCommand[]): void {
    for (const { type } of commands) this.acceptances?.inc({ type: this.commands.labelOf(type) });
  }
}

function ageOfOldest({ at, oldest }: Figures): number {
  return oldest ? Math.max(0, (at.getTime() - oldest.acceptedAt.getTime()) / 1000) : 0;
}
