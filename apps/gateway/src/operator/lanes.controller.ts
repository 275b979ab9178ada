import { Controller, Get, HttpCode, Param, Post, Query, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import {
  checkLaneName,
  Journal,
  pause,
  type PauseScope,
  type PauseState,
  pauseState,
  resume,
} from '#commands';
import { LanewayError } from '#errors';
import { isStorableText } from '#json';

const EVERYTHING: PauseScope = { lane: null, owner: null };

@Controller('admin')
export class PauseController {
  constructor(private readonly journal: Journal) {}

  @Get('pause')
  state(): Promise<PauseState> {
    return pauseState(this.journal, EVERYTHING);
  }

  @Post('pause')
  @HttpCode(200)
  pauseEverything(@Req() { caller }: FastifyRequest): Promise<PauseState> {
    return this.act('pause', EVERYTHING, caller.sub);
  }

  @Post('resume')
  @HttpCode(200)
  resumeEverything(@Req() { caller }: FastifyRequest): Promise<PauseState> {
    return this.act('resume', EVERYTHING, caller.sub);
  }

  /** A wildcard, because a lane's name holds slashes, encoded or not. */
  @Post('lanes/*')
  @HttpCode(200)
  actOnLane(
    @Param('*') path: string,
    @Query('owner') owner: unknown,
    @Req() { caller }: FastifyRequest,
  ): Promise<PauseState> {
    const [, lane, action] = /^(.*)\/(pause|resume)$/s.exec(path) ?? [];
    if (!action)
      throw new LanewayError('UnknownRoute', 'A lane takes POST /admin/lanes/{lane}/pause or /resume.');
    if (owner !== undefined && (typeof owner !== 'string' || !isStorableText(owner))) {
      throw new LanewayError('InvalidValue', "owner is one caller's sub.", { target: 'owner' });
    }
    return this.act(action, { lane: checkLaneName(lane), owner: owner ?? null }, caller.sub);
  }

  private async act(action: string, scope: PauseScope, operator: string): Promise<PauseState> {
    await (action === 'pause' ? pause(this.journal, scope, operator) : resume(this.journal, scope));
    return pauseState(this.journal, scope);
  }
}
