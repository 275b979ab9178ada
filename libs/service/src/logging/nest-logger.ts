import type { LoggerService } from '@nestjs/common';
import type { Logger } from 'pino';

/** Sends Nest's own messages to the service's log. Its account of each module and route is for debugging. */
export function nestLogger(log: Logger): LoggerService {
  return {
    log: (message: unknown) => log.debug(String(message)),
    warn: (message: unknown) => log.warn(String(message)),
    error(problem: unknown, ...details: unknown[]): void {
      // Nest throws a failure to start again, and it is reported where it is caught.
      if (details.at(-1) === 'ExceptionHandler') return;
      if (problem instanceof Error) log.error({ err: problem }, problem.message);
      else log.error(String(problem));
    },
  };
}
