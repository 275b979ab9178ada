import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import type { Config } from '#config';
import { LanewayError } from '#errors';
import type { ReadRequest, ReadResponse } from '#query';
import { CONFIG } from '#service';
import type { ReadReply, Refusal } from '#transport';
import { CallerGone } from '../failures/caller-gone.js';
import { ReaderDirectory } from './reader-directory.js';

/** How long reads wait for a reader to come back, counted from when one last answered. */
const PATIENCE = 3000;
const PAUSE = 100;
/** A read that was under way on this many readers as they died may be what kills them. */
const MOST_LOSSES = 3;

/** The gateway's way to read. Reads change nothing, so one that a reader drops is sent to another. */
@Injectable()
export class Readers {
  constructor(
    private readonly directory: ReaderDirectory,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  /** Gives the answer, or throws its `LanewayError`. If the caller goes, the query is cancelled in the database. */
  async read(request: ReadRequest, connection: ServerResponse): Promise<ReadResponse> {
    let losses = 0;
    for (;;) {
      const refusals = new Set<Refusal['refusal']>();
      for (const reader of this.directory.byPreference()) {
        if (connection.destroyed) throw new CallerGone();
        const reply = await reader.read(request, connection);
        if (connection.destroyed) throw new CallerGone();
        if (reply === 'lost' && ++losses >= MOST_LOSSES) throw unavailable();
        if (typeof reply === 'string') continue;
        if (!('refusal' in reply)) return responseOf(reply);
        refusals.add(reply.refusal);
      }
      if (refusals.has('busy')) throw this.busy();
      if (refusals.has('token')) throw unavailable("The readers do not accept this gateway's READER_TOKEN.");
      if (performance.now() - this.directory.lastAnswerAt > PATIENCE) throw unavailable();
      await sleep(PAUSE);
      await this.directory.resolve();
    }
  }

  private busy(): LanewayError {
    const { queriesPerReader } = this.config.limits;
    const message = `Every reader holds ${queriesPerReader} queries (limits.queriesPerReader). Try again shortly.`;
    return new LanewayError('ReadersBusy', message);
  }
}

function responseOf(reply: Exclude<ReadReply, Refusal>): ReadResponse {
  if ('error' in reply) throw LanewayError.fromRecord(reply.error);
  if ('unforeseen' in reply) throw Object.assign(new Error(), reply.unforeseen);
  return reply;
}

function unavailable(message = 'No reader can be reached. Try again shortly.'): LanewayError {
  return new LanewayError('ReaderUnavailable', message);
}
