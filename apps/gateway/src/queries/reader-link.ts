import type { ServerResponse } from 'node:http';
import { ClientTCP } from '@nestjs/microservices';
import { firstValueFrom } from 'rxjs';
import type { ReadRequest } from '#query';
import {
  CANCEL,
  type CancelMessage,
  GatewaySocket,
  PING,
  type PingMessage,
  type PingReply,
  READ,
  type ReadAnswer,
  type ReadMessage,
  type ReadReply,
  type TicketedRead,
} from '#transport';

/** A reader that sends nothing for this long after a ping is frozen, or its host is gone. */
const SILENCE = 5000;
const READS_PER_MESSAGE = 16;
/** A read with a longer URL ends its message, which so stays within a frame. */
const LONG_URL = 8192;

/** `lost` is a read that was sent, on a connection that ended before the answer came. */
type Outcome = ReadReply | 'unreachable' | 'lost';

/** A reader that comes and goes is no error here. */
class QuietClient extends ClientTCP {
  override handleError(): void {}

  get bytesRead(): number | undefined {
    return this.socket?.netSocket.bytesRead;
  }
}

/** The connection to one reader. It is opened again whenever it is needed. */
export class ReaderLink {
  /** Whether the reader took the last message. */
  isUp = true;
  private readonly client: QuietClient;
  private readonly underWay = new Map<number, (outcome: Outcome) => void>();
  private readonly gathered: TicketedRead[] = [];
  private tickets = 0;
  private isRetired = false;
  private pinging: Promise<boolean> | undefined;

  constructor(
    host: string,
    port: number,
    private readonly token: string | undefined,
    private readonly onAnswer: () => void,
  ) {
    this.client = new QuietClient({ host, port, socketClass: GatewaySocket });
  }

  get load(): number {
    return this.underWay.size;
  }

  /** The query is cancelled if `connection` closes meanwhile. */
  read(request: ReadRequest, connection: ServerResponse): Promise<Outcome> {
    const ticket = ++this.tickets;
    const cancel = (): void => this.cancel(ticket);
    return new Promise((resolve) => {
      connection.on('close', cancel);
      this.underWay.set(ticket, (outcome) => {
        connection.off('close', cancel);
        resolve(outcome);
      });
      const count = this.gathered.push({ ticket, request });
      if (count === READS_PER_MESSAGE || request.url.length > LONG_URL) this.send();
      else if (count === 1) setImmediate(() => this.send());
    });
  }

  /** Whether the reader takes reads. Hangs up on one that stays silent, which frees the reads that wait on it. */
  ping(): Promise<boolean> {
    return (this.pinging ??= this.sendPing().finally(() => (this.pinging = undefined)));
  }

  /** Closes the connection once the reads on it have ended. */
  retire(): void {
    this.isRetired = true;
    if (this.load === 0) this.client.close();
  }

  private send(): void {
    const reads = this.gathered.splice(0);
    if (reads.length === 0) return;
    const fail = (outcome: Outcome): void => {
      this.isUp = false;
      for (const { ticket } of reads) this.end(ticket, outcome);
    };
    this.client.connect().then(
      () =>
        this.client.send<ReadAnswer, ReadMessage>(READ, { token: this.token, reads }).subscribe({
          next: ({ ticket, reply }) => this.end(ticket, this.noted(reply)),
          error: () => fail('lost'),
        }),
      () => fail('unreachable'),
    );
  }

  private cancel(ticket: number): void {
    // The cancellation must not overtake its read.
    this.send();
    const message: CancelMessage = { ticket };
    this.client
      .connect()
      .then(() => firstValueFrom(this.client.emit(CANCEL, message)))
      .catch(() => undefined);
  }

  private end(ticket: number, outcome: Outcome): void {
    this.underWay.get(ticket)?.(outcome);
    if (this.underWay.delete(ticket) && this.isRetired && this.load === 0) this.client.close();
  }

  private async sendPing(): Promise<boolean> {
    let bytesRead = this.client.bytesRead ?? 0;
    const watch = setInterval(() => {
      if ((this.client.bytesRead ?? 0) === bytesRead) this.client.close();
      bytesRead = this.client.bytesRead ?? 0;
    }, SILENCE).unref();
    try {
      const message: PingMessage = { token: this.token };
      this.noted(await firstValueFrom(this.client.send<PingReply>(PING, message)));
    } catch {
      this.isUp = false;
    } finally {
      clearInterval(watch);
    }
    return this.isUp;
  }

  private noted<Reply extends ReadReply | PingReply>(reply: Reply): Reply {
    this.isUp = !('refusal' in reply) || reply.refusal === 'busy';
    if (this.isUp) this.onAnswer();
    return reply;
  }
}
