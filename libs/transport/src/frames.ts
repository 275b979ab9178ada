/** A frame begins with two lengths: of its packet, which is JSON, and of the body that follows that. */
export const PREFIX_BYTES = 8;
const LONGEST_PACKET = 16 * 1024 * 1024;

/** Cuts a stream of bytes into frames. Only a frame that spans several chunks is copied. */
export class FrameCutter {
  private chunks: Buffer[] = [];
  private received = 0;
  /** The length of the frame under way, or of its prefix until that has come. */
  private needed = PREFIX_BYTES;

  constructor(
    private readonly longestBody: number,
    private readonly onFrame: (frame: Buffer) => void,
  ) {}

  take(chunk: Buffer): void {
    let rest = chunk;
    while (this.received + rest.length >= this.needed) {
      const bytes = this.received === 0 ? rest : Buffer.concat([...this.chunks, rest], this.needed);
      const length = this.frameLength(bytes);
      const taken = Math.min(length, bytes.length);
      rest = rest.subarray(taken - this.received);
      const isWhole = taken === length;
      [this.chunks, this.received, this.needed] = isWhole ? [[], 0, PREFIX_BYTES] : [[bytes], taken, length];
      if (isWhole) this.onFrame(bytes.subarray(0, length));
    }
    if (rest.length > 0) this.chunks.push(rest);
    this.received += rest.length;
  }

  private frameLength(bytes: Buffer): number {
    const [packetLength, bodyLength] = [bytes.readUInt32BE(0), bytes.readUInt32BE(4)];
    if (packetLength > LONGEST_PACKET || bodyLength > this.longestBody)
      throw new Error('Not a Laneway frame');
    return PREFIX_BYTES + packetLength + bodyLength;
  }
}
