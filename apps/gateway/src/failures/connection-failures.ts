import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { Limits } from '#config';
import { LanewayError } from '#errors';
import { errorBody, errorHeaders } from './error-answer.js';

/** Room for headers, beside the longest URL. */
export const HEADER_BYTES = 16 * 1024;
// Closing while the client still sends would reset the connection, and lose the answer.
const LINGER_TIME = 2000;

interface ParserError extends Error {
  readonly code?: string;
  readonly rawPacket?: unknown;
}

export function urlTooLong({ urlBytes }: Limits): LanewayError {
  return new LanewayError(
    'UrlTooLong',
    `The URL is longer than ${urlBytes} bytes (limits.urlBytes). A long query can be sent to POST …/$query.`,
  );
}

/** Answers what Node's HTTP parser refused. There is no request yet, only a socket. */
export function answerConnectionFailure(failure: ParserError, socket: Socket, limits: Limits): void {
  if (socket.writableEnded) return;
  if (!socket.writable || failure.code === 'ECONNRESET') return void socket.destroy();

  const error = explain(failure, limits);
  const body = JSON.stringify(errorBody(error, randomUUID()));
  const headers = { ...errorHeaders(error), 'content-length': Buffer.byteLength(body), connection: 'close' };
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`);
  socket.end([`HTTP/1.1 ${error.status} ${STATUS_CODES[error.status]}`, ...lines, '', body].join('\r\n'));
  setTimeout(() => socket.destroy(), LINGER_TIME).unref();
}

function explain({ code, message, rawPacket }: ParserError, limits: Limits): LanewayError {
  switch (code) {
    case 'ERR_HTTP_REQUEST_TIMEOUT':
      return new LanewayError('RequestTimeout', 'The request took too long to arrive.');
    case 'HPE_INVALID_URL':
      return new LanewayError('MalformedUrl', 'The URL holds a character that must be percent-encoded.');
    case 'HPE_HEADER_OVERFLOW':
      if (startsWithLongUrl(rawPacket, limits)) return urlTooLong(limits);
      return new LanewayError(
        'HeadersTooLarge',
        `The URL and the headers together pass ${limits.urlBytes} bytes (limits.urlBytes) plus ${HEADER_BYTES}.`,
      );
    default:
      return new LanewayError(
        'BadRequest',
        `The request is not valid HTTP (${message}). Is its URL percent-encoded?`,
      );
  }
}

function startsWithLongUrl(packet: unknown, { urlBytes }: Limits): boolean {
  if (!Buffer.isBuffer(packet)) return false;
  return (/^[A-Z]+ (\S+)/.exec(packet.toString('latin1'))?.[1]?.length ?? 0) > urlBytes;
}
