import type { Socket } from 'node:net';
import { TcpSocket } from '@nestjs/microservices';
import { FrameCutter, PREFIX_BYTES } from './frames.js';

interface Packet {
  response?: { reply?: { body?: unknown } };
}

const KEEP_ALIVE = 5000;

/**
 * Nest's own framing would escape each answer into a JSON string, and parse it out again. Here a frame is two
 * lengths, the packet as JSON, and then the answer's body as it is, which so stays off the heap.
 */
abstract class FrameSocket extends TcpSocket {
  private readonly cutter: FrameCutter;

  constructor(socket: Socket, longestBody: number) {
    super(socket);
    this.cutter = new FrameCutter(longestBody, (frame) => this.emitFrame(frame));
    socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE);
  }

  protected handleSend(packet: Packet, callback?: (error?: unknown) => void): void {
    const { response } = packet;
    const body = Buffer.isBuffer(response?.reply?.body) ? response.reply.body : undefined;
    const json = JSON.stringify(
      body ? { ...packet, response: { ...response, reply: { ...response?.reply, body: true } } } : packet,
    );
    const head = Buffer.allocUnsafe(PREFIX_BYTES + Buffer.byteLength(json));
    head.writeUInt32BE(head.write(json, PREFIX_BYTES), 0);
    head.writeUInt32BE(body?.length ?? 0, 4);

    // The answers of one turn of the event loop leave in one system call.
    if (response && this.socket.writableCorked === 0) {
      this.socket.cork();
      setImmediate(() => this.socket.uncork());
    }
    this.socket.write(head, body ? undefined : callback);
    if (body) this.socket.write(body, callback);
  }

  protected handleData(chunk: Buffer): void {
    this.cutter.take(chunk);
  }

  /** Nothing that follows a faulty frame can be understood. */
  protected override handleDataError(error: unknown): void {
    super.handleDataError(error, { destroy: true });
  }

  private emitFrame(frame: Buffer): void {
    const bodyStart = PREFIX_BYTES + frame.readUInt32BE(0);
    const packet = JSON.parse(frame.toString('utf8', PREFIX_BYTES, bodyStart)) as Packet;
    const reply = packet.response?.reply;
    if (reply?.body === true) reply.body = frame.subarray(bodyStart);
    this.socket.emit('message', packet);
  }
}

/** The reader's end. A request has no body. */
export class ReaderSocket extends FrameSocket {
  constructor(socket: Socket) {
    super(socket, 0);
  }
}

/** The gateway's end. The readers keep to the limit of a response. */
export class GatewaySocket extends FrameSocket {
  constructor(socket: Socket) {
    super(socket, Infinity);
  }
}
