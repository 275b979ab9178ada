import { createHash, timingSafeEqual } from 'node:crypto';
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
  type ReadMessage,
  type ReadReply,
  type Refusal,
} from '#transport';
import { Reader } from './reader.js';

/** Takes gateways' messages. */
@Controller()
export class ReadsController {
  private readonly tokenDigest: Buffer | undefined;
  private readonly underWay = new Set<Promise<unknown>>();
  private readonly tickets = new WeakMap<TcpSocket, Map<number, AbortController>>();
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
  async read(@Payload() message: ReadMessage, @Ctx() context: TcpContext): Promise<ReadReply> {
    const refusal = this.refusalOf(message);
    if (refusal) return refusal;
    if (this.underWay.size >= this.config.limits.queriesPerReader) return { refusal: 'busy' };

    const tickets = this.ticketsOf(context.getSocketRef());
    const controller = new AbortController();
    const reading = this.reader.read(message.request, controller.signal);
    tickets.set(message.ticket, controller);
    this.underWay.add(reading);
    try {
      return await reading;
    } catch (error) {
      if (error instanceof LanewayError) return { error: error.toRecord() };
      return { unforeseen: { message: String(error), stack: inspect(error) } };
    } finally {
      tickets.delete(message.ticket);
      this.underWay.delete(reading);
    }
  }

  /** Needs no token: a connection can cancel only its own reads. */
  @EventPattern<string>(CANCEL)
  cancel(@Payload() { ticket }: CancelMessage, @Ctx() context: TcpContext): void {
    this.tickets.get(context.getSocketRef())?.get(ticket)?.abort();
  }

  private refusalOf(message: PingMessage | undefined): Refusal | undefined {
    // Digests have one length, so the comparison gives away nothing about the token, not even its length.
    if (this.tokenDigest && !timingSafeEqual(this.tokenDigest, digest(message?.token)))
      return { refusal: 'token' };
    return this.isStopping ? { refusal: 'stopping' } : undefined;
  }

  private ticketsOf(socket: TcpSocket): Map<number, AbortController> {
    const known = this.tickets.get(socket);
    if (known) return known;
    const tickets = new Map<number, AbortController>();
    socket.once('close', () => tickets.forEach((controller) => controller.abort()));
    this.tickets.set(socket, tickets);
    return tickets;
  }
}

function digest(token: unknown): Buffer {
  return createHash('sha256')
    .update(typeof token === 'string' ? token : '')
    .digest();
}
