import { Controller, Get, Header, HttpCode, Inject, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import {
  type ActivityPoint,
  countStates,
  type Figures,
  Journal,
  Paced,
  Queues,
  readActivity,
  readFigures,
} from '#commands';
import type { Config } from '#config';
import { isOutage } from '#errors';
import { CONFIG, Environment } from '#service';
import { ReaderDirectory } from '../queries/reader-directory.js';
import { readActivityQuery, readIdsBody } from './operator-input.js';

interface Status {
  /** Null under `auth: 'none'`. */
  readonly operator: string | null;
  readonly postgres: 'up' | 'down';
  readonly redis: 'up' | 'down' | 'unused';
  readonly readers: { readonly up: number; readonly known: number };
  /** Null while Postgres is down. */
  readonly figures: Figures | null;
}

@Controller('admin')
export class StatusController {
  private readonly figures = new Paced(() => readFigures(this.journal));

  constructor(
    private readonly journal: Journal,
    private readonly queues: Queues,
    private readonly readers: ReaderDirectory,
    private readonly environment: Environment,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  /** A 200 even while Postgres is down, since that is what it has to tell. */
  @Get('status')
  @Header('Cache-Control', 'no-store')
  async status(@Req() { caller }: FastifyRequest): Promise<Status> {
    const figures = await this.figures.get().catch((error: unknown) => {
      if (isOutage(error)) return null;
      throw error;
    });
    const readers = this.readers.byPreference();
    const redis = this.queues.reachable ? 'up' : 'down';
    return {
      operator: typeof this.config.auth === 'object' ? caller.sub : null,
      postgres: figures ? 'up' : 'down',
      redis: this.environment.redisUrl === undefined ? 'unused' : redis,
      readers: { up: readers.filter(({ isUp }) => isUp).length, known: readers.length },
      figures,
    };
  }

  @Get('activity')
  @Header('Cache-Control', 'no-store')
  async activity(@Req() { query }: FastifyRequest): Promise<{ value: ActivityPoint[] }> {
    return { value: await readActivity(this.journal, readActivityQuery(query)) };
  }

  /** A read, but with more ids than a URL holds. */
  @Post('commands/states')
  @HttpCode(200)
  states(@Req() { body }: FastifyRequest): ReturnType<typeof countStates> {
    return countStates(this.journal, readIdsBody(body));
  }
}
