import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { addressOf, type CommandView, isOutcome, Journal, outcomeUnknown, withdraw } from '#commands';
import type { Caller, Config } from '#config';
import { isOutage, LanewayError } from '#errors';
import type { Json } from '#json';
import { type EntitySet, type Model, ModelSource } from '#model';
import type { Dialect } from '#odata';
import { denied, mayAccess, type ResolvedPath, resolvePath } from '#query';
import { CONFIG } from '#service';
import { commandHeadersOf } from '../commands/command-headers.js';
import { CommandService } from '../commands/command-service.js';
import { preferencesOf } from '../commands/preferences.js';
import { sendJson } from '../commands/send-json.js';
import { answerOutcome } from './write-answer.js';
import { writeRequestOf } from './write-request.js';

const ACTIONS = ['read', 'create', 'update', 'delete'] as const;

/** Turns a write on an entity route into a built-in command, and its outcome into the answer. */
@Injectable()
export class EntityWriter {
  constructor(
    private readonly commands: CommandService,
    private readonly journal: Journal,
    private readonly models: ModelSource,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  /** `root` is the dialect's path, such as `/api/`. */
  async write(dialect: Dialect, root: string, request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const { caller, method, url, protocol, host } = request;
    const path = await this.resolve(dialect, url.split('?', 1)[0]?.slice(root.length) ?? '', caller);
    const write = writeRequestOf(method, path, request.body as Json | undefined);
    const preferences = preferencesOf(request, this.config.limits);
    const wait = preferences.wait ?? (preferences.respondAsync ? 0 : this.config.limits.defaultWait);

    const body = { type: `${write.set.name}.${write.verb}`, payload: write.payload };
    const submitted = await this.commands.submit(caller, body, commandHeadersOf(request), {
      wait,
      connection: reply.raw,
    });
    let [command] = submitted as [CommandView];
    if (mayStillApply(command)) {
      if (dialect === 'api' || preferences.respondAsync || reply.raw.destroyed) {
        if (preferences.respondAsync) void reply.header('Preference-Applied', 'respond-async');
        return sendJson(reply.header('Location', addressOf(command.id)), 202, command);
      }
      command = await this.withdraw(caller, command);
    }
    answerOutcome(reply, write, command, { dialect, root: `${protocol}://${host}${root}`, preferences });
  }

  private async resolve(dialect: Dialect, rawPath: string, caller: Caller): Promise<ResolvedPath> {
    const allows = (set: EntitySet): boolean =>
      ACTIONS.some((action) => mayAccess(this.config, set, action, caller));
    const require = (set: EntitySet): void => {
      if (!allows(set)) throw denied(caller, `You may not write to ${set.name}.`);
    };
    const resolve = (model: Model): ResolvedPath =>
      resolvePath(model, dialect, rawPath, { guard: { allows, require } });
    try {
      return resolve(this.models.current);
    } catch {
      // The table may have been made a moment ago.
      return resolve(await this.models.refresh().catch(() => this.models.current));
    }
  }

  /** OData forbids a 202 that was not asked for, and an error must never hide a write that may still happen. */
  private async withdraw(caller: Caller, { id, state, error }: CommandView): Promise<CommandView> {
    const why = state === 'poisoned' ? 'kept failing' : 'was not applied in time';
    const details = error.text === 'null' ? [] : [JSON.parse(error.text) as LanewayError];
    const reason = new LanewayError(
      'WaitExpired',
      `The write ${why}, and has been cancelled: nothing was changed.`,
      {
        target: addressOf(id),
        details: details.map(({ code, message }) => ({ code, message })),
      },
    );
    try {
      await withdraw(this.journal, id, reason);
      return await this.commands.read(caller, id);
    } catch (failure) {
      throw isOutage(failure) ? outcomeUnknown(id, failure) : failure;
    }
  }
}

function mayStillApply({ state }: CommandView): boolean {
  return !isOutcome(state) || state === 'poisoned';
}
