import { Controller, Delete, Get, Inject, Param, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { addressOf, cancel, commandJson, Journal } from '#commands';
import type { Config } from '#config';
import { LanewayError } from '#errors';
import { type Json, RawJson } from '#json';
import { CONFIG } from '#service';
import { commandHeadersOf } from './command-headers.js';
import { CommandService, type WaitOptions } from './command-service.js';
import { EventStreams } from './event-streams.js';
import { preferencesOf } from './preferences.js';
import { sendJson } from './send-json.js';

@Controller('commands')
export class CommandsController {
  constructor(
    private readonly commands: CommandService,
    private readonly streams: EventStreams,
    private readonly journal: Journal,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  @Post()
  async submit(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = request.body as Json | undefined;
    const commands = await this.commands.submit(request.caller, body, commandHeadersOf(request), {
      trace: request.trace,
      onRepeat: () => void reply.header('Idempotent-Replayed', 'true'),
      ...this.waitOf(request, reply),
    });
    const [only] = commands;
    if (Array.isArray(body) || !only) return sendJson(reply, 202, { value: commands });
    sendJson(reply.header('Location', addressOf(only.id)), 202, new RawJson(commandJson(only)));
  }

  @Get('events')
  events(@Req() { caller, headers }: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    // All who bring no credential are one caller, and would hear each other's outcomes.
    if (caller.roles.includes('anonymous')) {
      throw new LanewayError('Unauthenticated', 'The event stream needs a credential.');
    }
    return this.streams.open(caller.sub, headers['last-event-id']?.toString(), reply);
  }

  @Get(':id')
  async read(
    @Param('id') id: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const command = await this.commands.read(request.caller, id, this.waitOf(request, reply));
    sendJson(reply.header('Cache-Control', 'no-store'), 200, command);
  }

  @Delete(':id')
  async cancel(
    @Param('id') id: string,
    @Req() { caller }: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    await this.commands.read(caller, id);
    const cancelled = await cancel(this.journal, id, caller.sub);
    const command = await this.commands.read(caller, id);
    if (cancelled) return sendJson(reply, 200, command);
    const state = command.finishedAt ? command.state : 'running';
    throw new LanewayError('NotCancellable', `The command cannot be cancelled: it is ${state}.`);
  }

  private waitOf(request: FastifyRequest, reply: FastifyReply): WaitOptions {
    return { wait: preferencesOf(request, this.config.limits).wait, connection: reply.raw };
  }
}
