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
  type ReadMessage,
  type ReadReply,
} from '#transport';

/** A reader that sends nothing for this long after a ping is frozen, or its host is gone. */
const SILENCE = 5000;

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
  /** Reads under way. */
  load = 0;
  private readonly client: QuietClient;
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

  /** `lost` is a read that was sent, on a connection that ended before the answer came. */
  async read(request: ReadRequest, signal?: AbortSignal): Promise<ReadReply | 'unreachable' | 'lost'> {
    const ticket = ++this.tickets;
    const cancel = (): void => {
      this.client.emit<void, CancelMessage>(CANCEL, { ticket }).subscribe({ error: () => undefined });
    };
    let failure: 'unreachable' | 'lost' = 'unreachable';
    this.load++;
    try {
      await this.client.connect();
      if (signal?.aborted) return failure;
      failure = 'lost';
      signal?.addEventListener('abort', cancel);
      const message: ReadMessage = { token: this.token, ticket, request };
      return this.noted(await firstValueFrom(this.client.send<ReadReply>(READ, message)));
    } catch {
      this.isUp = false;
      return failure;
    } finally {
      signal?.removeEventListener('abort', cancel);
      if (--this.load === 0 && this.isRetired) this.client.close();
    }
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
