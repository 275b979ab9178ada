import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Limits } from '#config';
import { LanewayError } from '#errors';

const QUERY_SEGMENT = /\/(?:\$|%24)query(?=\?|$)/;
const ENDS_IN_QUERY = new RegExp(`^[^?]*${QUERY_SEGMENT.source}`);
/** How many times longer than a URL a query in a body may be. */
const ROOM = 16;

export const QUERY_IN_BODY = { queryInBody: 'yes' };

/** Lets the router tell `POST …/$query`, which reads, from the other posts under the same root, which write. */
export const queryInBodyStrategy: Parameters<FastifyInstance['addConstraintStrategy']>[0] = {
  name: 'queryInBody',
  storage: () => {
    const handlers = new Map();
    return {
      get: (value) => (handlers.get(value) ?? null) as never,
      set: (value, handler) => void handlers.set(value, handler),
    };
  },
  deriveConstraint: ({ method, url = '' }) => (method === 'POST' && ENDS_IN_QUERY.test(url) ? 'yes' : ''),
};

/** The URL that a `POST …/$query` stands for. */
export function urlWithQueryOfBody(
  { url, body = '' }: Pick<FastifyRequest, 'url' | 'body'>,
  { urlBytes }: Limits,
): string {
  if (typeof body !== 'string') {
    throw new LanewayError(
      'UnsupportedMediaType',
      "$query takes the query options as 'Content-Type: text/plain'.",
    );
  }
  if (body.length > ROOM * urlBytes) {
    throw new LanewayError(
      'BodyTooLarge',
      `The query is longer than ${ROOM} times ${urlBytes} bytes (limits.urlBytes).`,
    );
  }
  return `${url.replace(QUERY_SEGMENT, '')}${url.includes('?') ? '&' : '?'}${body.trim()}`;
}
