import { Controller, Get, Inject, Param, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { addressOf, discard, discardMany, Journal, listCauses, replay, replayMany } from '#commands';
import type { Config } from '#config';
import { ModelSource } from '#model';
import { CONFIG } from '#service';
import { CommandService } from '../commands/command-service.js';
import { preferencesOf } from '../commands/preferences.js';
import { sendJson } from '../commands/send-json.js';
import { readBulkReplayBody, readReplayBody, readSelectionBody } from './operator-input.js';

@Controller('admin/poison')
export class PoisonController {
  constructor(
    private readonly journal: Journal,
    private readonly commands: CommandService,
    private readonly models: ModelSource,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  @Get('causes')
  async causes(@Res() reply: FastifyReply): Promise<void> {
    sendJson(reply, 200, { value: await listCauses(this.journal, this.config.limits.pageSize) });
  }

  @Post('replay')
  async replayMany(@Req() { body, caller }: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const ids = await replayMany(this.journal, readBulkReplayBody(body), { name: caller.sub });
    sendJson(reply, 202, { replayed: ids.length, ids });
  }

  @Post('discard')
  async discardMany(@Req() { body, caller }: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const ids = await discardMany(this.journal, readSelectionBody(body), { name: caller.sub });
    sendJson(reply, 200, { discarded: ids.length, ids });
  }

  @Post(':id/replay')
  async replay(
    @Param('id') id: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { caller } = request;
    const definitions = { config: this.config, model: this.models.current };
    await replay(this.journal, definitions, id, { name: caller.sub }, readReplayBody(request.body));
    const { wait } = preferencesOf(request, this.config.limits);
    const command = await this.commands.read(caller, id, { wait, connection: reply.raw });
    sendJson(reply.header('Location', addressOf(command.id)), 202, command);
  }

  @Post(':id/discard')
  async discard(
    @Param('id') id: string,
    @Req() { caller }: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    await discard(this.journal, id, { name: caller.sub });
    sendJson(reply, 200, await this.commands.read(caller, id));
  }
}
