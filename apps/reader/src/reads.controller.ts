import { hash, timingSafeEqual } from 'node:crypto';
import { inspect } from 'node:util';
import { Controller, Inject } from '@nestjs/common';
import {
  Ctx,
  EventPattern,
  MessagePattern,
  Payload,
  TcpContext,
  type TcpSocket,
} from '@nestjs/microservices';
import { from, mergeAll, type Observable } from 'rxjs';
import type { Config } from '#config';
import { LanewayError } from '#errors';
import { CONFIG, Environment, Shutdown } from '#service';
import {
  CANCEL,
  type CancelMessage,
  PING,
  type PingMessage,
  type PingReply,
  READ,
  type ReadAnswer,
  type ReadMessage,
  type ReadReply,
  type Refusal,
  type TicketedRead,
} from '#transport';
import { Cancellation } from './cancellation.js';
import { Reader } from './reader.js';

/** The reads under way on one connection. */
type Tickets = Map<number, Cancellation>;

/** Takes gateways' messages. */
@Controller()
export class ReadsController {
  private readonly tokenDigest: Buffer | undefined;
  private readonly underWay = new Set<Promise<unknown>>();
  private readonly tickets = new WeakMap<TcpSocket, Tickets>();
  private isStopping = false;

  constructor(
    private readonly reader: Reader,
    @Inject(CONFIG) private readonly config: Config,
    { readerToken }: Environment,
    shutdown: Shutdown,
  ) {
    this.tokenDigest = readerToken === undefined ? undefined : digest(readerToken);
    shutdown.on('intake', () => {
      this.isStopping = true;
      return Promise.allSettled(this.underWay);
    });
  }

  @MessagePattern(PING)
  ping(@Payload() message: PingMessage): PingReply {
    return this.refusalOf(message) ?? { isReady: true };
  }

  @MessagePattern(READ)
  read(@Payload() message: ReadMessage, @Ctx() context: TcpContext): Observable<ReadAnswer> {
    const refusal = this.refusalOf(message);
    const tickets = this.ticketsOf(context.getSocketRef());
    // They start now, and not when Nest subscribes: a cancellation that came with them must find their tickets.
    const answers = message.reads.map(async (read): Promise<ReadAnswer> => ({
      ticket: read.ticket,
      reply: refusal ?? (await this.replyTo(read, tickets)),
    }));
    // Nobody subscribes to a message that asks for no answer.
    void Promise.allSettled(answers);
    return from(answers).pipe(mergeAll());
  }

  /** Needs no token: a connection can cancel only its own reads. */
  @EventPattern<string>(CANCEL)
  cancel(@Payload() { ticket }: CancelMessage, @Ctx() context: TcpContext): void {
    this.tickets.get(context.getSocketRef())?.get(ticket)?.request();
  }

  private async replyTo({ ticket, request }: TicketedRead, tickets: Tickets): Promise<ReadReply> {
    if (this.underWay.size >= this.config.limits.queriesPerReader) return { refusal: 'busy' };
    const cancellation = new Cancellation();
    const reading = this.reader.read(request, cancellation);
    tickets.set(ticket, cancellation);
    this.underWay.add(reading);
    try {
      return await reading;
    } catch (error) {
      if (error instanceof LanewayError) return { error: error.toRecord() };
      return { unforeseen: { message: String(error), stack: inspect(error) } };
    } finally {
      tickets.delete(ticket);
      this.underWay.delete(reading);
    }
  }

  private refusalOf(message: PingMessage | undefined): Refusal | undefined {
    // Digests have one length, so the comparison gives away nothing about the token, not even its length.
    if (this.tokenDigest && !timingSafeEqual(this.tokenDigest, digest(message?.token)))
      return { refusal: 'token' };
    return this.isStopping ? { refusal: 'stopping' } : undefined;
  }

  private ticketsOf(socket: TcpSocket): Tickets {
    const known = this.tickets.get(socket);
    if (known) return known;
    const tickets: Tickets = new Map();
    socket.once('close', () => tickets.forEach((cancellation) => cancellation.request()));
    this.tickets.set(socket, tickets);
    return tickets;
  }
}

function digest(token: unknown): Buffer {
  return hash('sha256', typeof token === 'string' ? token : '', 'buffer');
}
