import type { ServerResponse } from 'node:http';
import { getHeapStatistics } from 'node:v8';
import { LanewayError } from '#errors';

/** Smaller bodies are neither counted nor refused, so large ones cannot crowd ordinary requests out. */
const LARGE_BODY = 32 * 1024;
const SHARE_OF_HEAP = 1 / 3;
const ROOM_PER_VALUE = 64;
/** What may begin a value in JSON, in XML or in a form. */
const [BRACE, BRACKET, COMMA, ANGLE, AMPERSAND] = Buffer.from('{[,<&');

/** Parsed JSON can take twenty times the room of its text, so a few bodies within the limit could fill the heap. */
export class BodyBudget {
  private readonly total = getHeapStatistics().heap_size_limit * SHARE_OF_HEAP;
  private taken = 0;

  /** Sets room aside until the response has ended. A body that is alone always gets it. */
  reserve(body: Buffer, response: ServerResponse): void {
    if (body.length < LARGE_BODY || response.closed) return;
    const room = roomWhenParsed(body);
    if (this.taken > 0 && this.taken + room > this.total) {
      throw new LanewayError(
        'GatewayBusy',
        'The gateway holds as many large bodies as its heap allows. Try again shortly.',
      );
    }
    this.taken += room;
    response.once('close', () => (this.taken -= room));
  }
}

/** An estimate on the high side, in bytes: the text, a copy of it, and each value. */
function roomWhenParsed(body: Buffer): number {
  let room = 2 * body.length;
  for (let index = 0; index < body.length; index++) {
    const byte = body[index];
    if (byte === BRACE || byte === BRACKET || byte === COMMA || byte === ANGLE || byte === AMPERSAND)
      room += ROOM_PER_VALUE;
  }
  return room;
}
