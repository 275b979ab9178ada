import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { Journal, type NewCommand } from '#commands';
import { CommandTelemetry, Telemetry } from '#service';

/** The journal's metrics. */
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
  }

  accepted(commands: readonly NewCommand[]): void {
    for (const { type } of commands) this.acceptances?.inc({ type: this.commands.labelOf(type) });
  }
}
