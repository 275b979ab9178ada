import type { OutgoingHttpHeaders } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Coalesced, currentSnapshot, Journal, ownersWithNews, parseCursor } from '#commands';
import type { Config } from '#config';
import { LanewayError } from '#errors';
import { CONFIG, failureReporter, LOG, type Logger, Shutdown } from '#service';
import { EventStream } from './event-stream.js';
import { OutcomeWatcher } from './outcome-watcher.js';

const KEEP_ALIVE_INTERVAL = 15_000;
const PAUSE_BETWEEN_LOOKS = 20;

/** This gateway's open event streams. One query says whose have news, so an idle stream costs nothing. */
@Injectable()
export class EventStreams {
  private readonly streams = new Set<EventStream>();
  private readonly failed: (error: unknown) => void;
  private seen: string | undefined;
  private stopping = false;

  constructor(
    private readonly journal: Journal,
    @Inject(CONFIG) private readonly config: Config,
    @Inject(LOG) log: Logger,
    watcher: OutcomeWatcher,
    shutdown: Shutdown,
  ) {
    const report = failureReporter(log);
    this.failed = (error) => report(error, 'streaming outcomes');
    const looks = new Coalesced(() => this.look().catch(this.failed));
    watcher.subscribe(() => looks.request());
    setInterval(() => this.streams.forEach((stream) => stream.keepAlive()), KEEP_ALIVE_INTERVAL).unref();
    shutdown.on('intake', () => {
      this.stopping = true;
      this.streams.forEach((stream) => stream.end());
    });
  }

  /** Starts after the event `lastEventId`, or with none, from now. */
  async open(owner: string, lastEventId: string | undefined, reply: FastifyReply): Promise<void> {
    const cursor = lastEventId ? parseCursor(lastEventId) : { seen: await currentSnapshot(this.journal) };
    const { eventStreams } = this.config.limits;
    if (this.streams.size >= eventStreams) {
      throw new LanewayError(
        'TooManyWaiters',
        `${eventStreams} event streams are open already (limits.eventStreams).`,
      );
    }
    const response = reply.hijack().raw;
    if (response.destroyed) return;
    response.writeHead(200, {
      ...(reply.getHeaders() as OutgoingHttpHeaders),
      'content-type': 'text/event-stream; charset=utf-8',
      'cache-control': 'no-store',
      'x-accel-buffering': 'no',
      connection: 'close',
    });
    const stream = new EventStream(this.journal, owner, cursor, response, this.failed);
    this.streams.add(stream);
    response.once('close', () => this.streams.delete(stream));
    if (this.stopping) stream.end();
    else stream.catchUp();
  }

  private async look(): Promise<void> {
    if (this.streams.size === 0) {
      this.seen = undefined;
      return;
    }
    const news = this.seen === undefined ? undefined : await ownersWithNews(this.journal, this.seen);
    this.seen = news?.seen ?? (await currentSnapshot(this.journal));
    const owners = news && new Set(news.owners);
    for (const stream of this.streams)
      if (!owners || owners.has(stream.owner) || stream.behind) stream.catchUp();
    await sleep(PAUSE_BETWEEN_LOOKS);
  }
}
