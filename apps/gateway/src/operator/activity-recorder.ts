import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { Journal, recordActivity, STEPS } from '#commands';
import { failureReporter, LOG, type Logger, Shutdown } from '#service';

const STEP = STEPS[0] * 1000;
/** The database's clock decides whether a step is over, and it may be a little behind ours. */
const MARGIN = 100;

/** Counts activity just after each step ends. Gateways do it, so that the charts go on while no worker lives. */
@Injectable()
export class ActivityRecorder implements OnModuleInit {
  private readonly report: ReturnType<typeof failureReporter>;
  private timer: NodeJS.Timeout | undefined;
  private stopped = false;

  constructor(
    private readonly journal: Journal,
    @Inject(LOG) log: Logger,
    shutdown: Shutdown,
  ) {
    this.report = failureReporter(log);
    shutdown.on('work', () => {
      this.stopped = true;
      clearTimeout(this.timer);
    });
  }

  onModuleInit(): void {
    this.schedule();
  }

  private schedule(): void {
    if (this.stopped) return;
    this.timer = setTimeout(() => void this.record(), STEP - (Date.now() % STEP) + MARGIN).unref();
  }

  private async record(): Promise<void> {
    await recordActivity(this.journal).catch((error) => this.report(error, 'counting activity'));
    this.schedule();
  }
}
