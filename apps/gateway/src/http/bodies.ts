import type { ServerResponse } from 'node:http';
import { MIMEType } from 'node:util';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Config, Limits } from '#config';
import { LanewayError } from '#errors';
import { type Json, parseUntrustedJson } from '#json';
import { remembering } from '#query';
import { SIGN_IN_PATH } from '../access/sign-in-page.js';
import { BodyBudget } from './body-budget.js';
import { decodeText } from './decode-text.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** For the body's parser, which Fastify does not give the reply. */
    response: ServerResponse;
  }

  interface FastifyContextConfig {
    /** Further media types that the route takes, as decoded text. */
    textTypes?: readonly string[];
    /** The route is given the bytes of any body that is not JSON. */
    readsOtherTypes?: boolean;
  }
}

const SIGN_IN_BYTES = 16 * 1024;
const JSON_TYPE = /^(application\/(.+\+)?|text\/)json$/;
const LAST_SEGMENT = /^[^?]*\/(?:\$|%24)(query|value|batch)(?:\?|$)/;

const parseMediaType = remembering((header) => new MIMEType(header));

/** Parsed JSON; text, for `text/plain` at `$query`; bytes, at `$value` and for a multipart `$batch`. */
export type Body = Json | Buffer;

/** Makes `request.body` a `Body`, or undefined when there is none. */
export function parseBodies(fastify: FastifyInstance, config: Config): void {
  const { limits } = config;
  fastify.addHook('onRoute', (route) => {
    route.bodyLimit ??= bodyLimitOf(route.url, config).bytes;
  });
  const budget = new BodyBudget();
  fastify.decorateRequest('response');
  fastify.addHook('onRequest', (request, reply, done) => {
    request.response = reply.raw;
    done();
  });
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', { parseAs: 'buffer' }, (request, bytes: Buffer, done) => {
    let body: Body | undefined;
    try {
      budget.reserve(bytes, request.response);
      body = bytes.length === 0 || request.is404 ? undefined : bodyOf(request, bytes, limits);
    } catch (error) {
      return done(error as Error);
    }
    done(null, body);
  });
}

export function bodyLimitOf(route: string | undefined, config: Config): { bytes: number; name: string } {
  if (route === '/errors') return { bytes: config.errorLog.reportBytes, name: 'errorLog.reportBytes' };
  if (route === SIGN_IN_PATH) return { bytes: SIGN_IN_BYTES, name: 'the limit of a sign-in' };
  return { bytes: config.limits.bodyBytes, name: 'limits.bodyBytes' };
}

function bodyOf({ headers, url, routeOptions }: FastifyRequest, bytes: Buffer, limits: Limits): Body {
  const coding = headers['content-encoding'];
  if (coding && coding.toLowerCase() !== 'identity') {
    throw new LanewayError('UnsupportedMediaType', `Content-Encoding '${coding}' is not supported.`, {
      headers: { 'accept-encoding': 'identity' },
    });
  }
  const isJson = JSON_TYPE.test(mediaTypeOf(headers['content-type'])?.essence ?? '');
  if (routeOptions.config.readsOtherTypes && !isJson) return bytes;
  return parseBody(headers['content-type'], url, bytes, limits, routeOptions.config.textTypes);
}

/** Reads the body of a request, or of one part of a batch. */
export function parseBody(
  contentType: string | undefined,
  url: string,
  bytes: Buffer,
  limits: Limits,
  textTypes: readonly string[] = [],
): Body {
  const type = mediaTypeOf(contentType);
  const essence = type?.essence ?? '';
  const segment = LAST_SEGMENT.exec(url)?.[1];
  const text = (): string => decodeText(bytes, type?.params.get('charset') ?? null);

  if (segment === 'value' || (segment === 'batch' && essence === 'multipart/mixed')) return bytes;
  if (JSON_TYPE.test(essence)) return parseUntrustedJson(text(), limits.nesting);
  if (textTypes.includes(essence) || (segment === 'query' && essence === 'text/plain')) return text();
  throw unsupportedMediaType(contentType);
}

/** What it gives is shared, and must not be changed. */
export function mediaTypeOf(header = ''): MIMEType | undefined {
  try {
    return parseMediaType(header);
  } catch {
    return undefined;
  }
}

export function unsupportedMediaType(given: string | undefined): LanewayError {
  const problem = given ? `A body of type '${given}' is not taken here` : 'The body has no Content-Type';
  return new LanewayError('UnsupportedMediaType', `${problem}. Send 'Content-Type: application/json'.`);
}
