import { MIMEType } from 'node:util';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Limits } from '#config';
import { LanewayError } from '#errors';
import { type Json, parseUntrustedJson } from '#json';
import { decodeText } from './decode-text.js';

const JSON_TYPE = /^application\/(.+\+)?json$/;
const TAKES_PLAIN_TEXT = /^[^?]*\/(\$|%24)(query|value)(\?|$)/;

/** Makes `request.body` parsed JSON; text, for `text/plain` sent to `$query` or `$value`; or undefined. */
export function parseBodies(fastify: FastifyInstance, limits: Limits): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', { parseAs: 'buffer' }, (request, bytes: Buffer, done) => {
    let body: Json | undefined;
    try {
      body = bytes.length === 0 || request.is404 ? undefined : parseBody(request, bytes, limits);
    } catch (error) {
      return done(error as Error);
    }
    done(null, body);
  });
}

function parseBody({ headers, url }: FastifyRequest, bytes: Buffer, limits: Limits): Json {
  const coding = headers['content-encoding'];
  if (coding && coding.toLowerCase() !== 'identity') {
    throw new LanewayError('UnsupportedMediaType', `Content-Encoding '${coding}' is not supported.`, {
      headers: { 'accept-encoding': 'identity' },
    });
  }
  const type = mediaTypeOf(headers['content-type']);
  const text = (): string => decodeText(bytes, type?.params.get('charset') ?? null);
  if (type && JSON_TYPE.test(type.essence)) return parseUntrustedJson(text(), limits.nesting);
  if (type?.essence === 'text/plain' && TAKES_PLAIN_TEXT.test(url)) return text();
  throw unsupportedMediaType(headers['content-type']);
}

function mediaTypeOf(header = ''): MIMEType | undefined {
  try {
    return new MIMEType(header);
  } catch {
    return undefined;
  }
}

export function unsupportedMediaType(given: string | undefined): LanewayError {
  const problem = given ? `A body of type '${given}' is not taken here` : 'The body has no Content-Type';
  return new LanewayError('UnsupportedMediaType', `${problem}. Send 'Content-Type: application/json'.`);
}
