import { Controller, HttpCode, Inject, Module, Post, Req } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import type { Config } from '#config';
import { LanewayError } from '#errors';
import { parseUntrustedJson } from '#json';
import { CONFIG, ErrorLog } from '#service';
import { rateKeyOf, rateLimited } from '../rate-limit/limit-rate.js';
import { LocalCounter } from '../rate-limit/local-counter.js';
import { readReport } from './read-report.js';

const MINUTE = 60_000;

/** Takes browsers' errors. A page may fail before anyone has signed in, so no credential is needed. */
@Controller()
class ErrorReportsController {
  private readonly counter = new LocalCounter(MINUTE);

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly errorLog: ErrorLog,
  ) {}

  @Post('/errors')
  @HttpCode(202)
  // `navigator.sendBeacon` labels its text as plain.
  @RouteConfig({ audience: 'anyone', textTypes: ['text/plain'] })
  report(@Req() request: FastifyRequest): void {
    this.checkRate(request);
    const { body, id, caller } = request;
    const report = readReport(
      typeof body === 'string' ? parseUntrustedJson(body, this.config.limits.nesting) : body,
    );
    this.errorLog.record({ ...report, source: 'browser', requestId: id, caller: caller.sub });
  }

  private checkRate(request: FastifyRequest): void {
    const most = this.config.errorLog.reportsPerMinute;
    if (most === 0)
      throw new LanewayError('UnknownRoute', 'POST /errors is off (errorLog.reportsPerMinute).');
    const window = this.counter.count(rateKeyOf(request));
    if (window.requests > most)
      throw rateLimited(`${most} reports a minute (errorLog.reportsPerMinute)`, window);
  }
}

@Module({ controllers: [ErrorReportsController] })
export class ErrorReportsModule {}
