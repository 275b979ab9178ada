import type { Socket } from 'node:net';
import { TcpSocket } from '@nestjs/microservices';

interface Packet {
  response?: { reply?: { body?: unknown } };
}

const PREFIX_BYTES = 8;
const LONGEST_PACKET = 16 * 1024 * 1024;
const KEEP_ALIVE = 5000;

/**
 * Nest's own framing would escape each answer into a JSON string, and parse it out again. Here a frame is two
 * lengths, the packet as JSON, and then the answer's body as it is, which so stays off the heap.
 */
abstract class FrameSocket extends TcpSocket {
  protected abstract readonly longestBody: number;
  private chunks: Buffer[] = [];
  private received = 0;
  private needed = PREFIX_BYTES;

  constructor(socket: Socket) {
    super(socket);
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

  /** Only a frame that spans several chunks is copied. */
  protected handleData(chunk: Buffer): void {
    let rest = chunk;
    while (this.received + rest.length >= this.needed) {
      const bytes = this.received === 0 ? rest : this.joined(rest);
      const length = this.frameLength(bytes);
      const taken = Math.min(length, bytes.length);
      rest = rest.subarray(taken - this.received);
      const isWhole = taken === length;
      [this.chunks, this.received, this.needed] = isWhole ? [[], 0, PREFIX_BYTES] : [[bytes], taken, length];
      if (isWhole) this.emitFrame(bytes.subarray(0, length));
    }
    if (rest.length > 0) this.chunks.push(rest);
    this.received += rest.length;
  }

  /** Nothing that follows a faulty frame can be understood. */
  protected override handleDataError(error: unknown): void {
    super.handleDataError(error, { destroy: true });
  }

  private joined(rest: Buffer): Buffer {
    return Buffer.concat([...this.chunks, rest], this.needed);
  }

  private frameLength(bytes: Buffer): number {
    const [packetLength, bodyLength] = [bytes.readUInt32BE(0), bytes.readUInt32BE(4)];
    if (packetLength > LONGEST_PACKET || bodyLength > this.longestBody)
      throw new Error('Not a Laneway frame');
    return PREFIX_BYTES + packetLength + bodyLength;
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
  protected readonly longestBody = 0;
}

/** The gateway's end. The readers keep to the limit of a response. */
export class GatewaySocket extends FrameSocket {
  protected readonly longestBody = Infinity;
}
