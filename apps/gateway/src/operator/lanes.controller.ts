import { Controller, Get, HttpCode, Inject, Param, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import {
  cancelWaiting,
  checkLaneName,
  Journal,
  type LaneContents,
  pause,
  type PauseScope,
  type PauseState,
  pauseState,
  readLane,
  resume,
} from '#commands';
import type { Config } from '#config';
import { LanewayError } from '#errors';
import { CONFIG } from '#service';
import { readLaneQuery } from './operator-input.js';

const EVERYTHING: PauseScope = { lane: null, owner: null };

/** A lane's routes are wildcards, because its name holds slashes, encoded or not. */
@Controller('admin')
export class LanesController {
  constructor(
    private readonly journal: Journal,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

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

  @Get('lanes/*')
  async contents(
    @Param('*') path: string,
    @Req() { query }: FastifyRequest,
  ): Promise<LaneContents & PauseState> {
    const { lane } = readPath(path, ['commands']);
    const { pageSize } = this.config.limits;
    const { owner = null, $skip: skip, $top: top = pageSize } = readLaneQuery(query);
    return {
      ...(await pauseState(this.journal, { lane, owner })),
      ...(await readLane(this.journal, lane, owner, { skip, top: Math.min(top, pageSize) })),
    };
  }

  @Post('lanes/*')
  @HttpCode(200)
  async actOnLane(
    @Param('*') path: string,
    @Req() { caller, query }: FastifyRequest,
  ): Promise<PauseState | { cancelled: number }> {
    const { lane, action } = readPath(path, ['pause', 'resume', 'cancel']);
    const { owner = null } = readLaneQuery(query);
    if (action === 'cancel') return { cancelled: await cancelWaiting(this.journal, lane, owner, caller.sub) };
    return this.act(action, { lane, owner }, caller.sub);
  }

  private async act(action: string, scope: PauseScope, operator: string): Promise<PauseState> {
    await (action === 'pause' ? pause(this.journal, scope, operator) : resume(this.journal, scope));
    return pauseState(this.journal, scope);
  }
}

function readPath(path: string, actions: readonly string[]): { lane: string; action: string } {
  const [, lane, action = ''] = /^(.*)\/(\w+)$/s.exec(path) ?? [];
  if (actions.includes(action)) return { lane: checkLaneName(lane), action };
  throw new LanewayError(
    'UnknownRoute',
    'A lane takes GET /admin/lanes/{lane}/commands, and POST /admin/lanes/{lane}/pause, /resume or /cancel.',
  );
}
