import { isUtf8 } from 'node:buffer';
import type { FastifyRequest } from 'fastify';
import type { LaneDefaults } from '#commands';

export interface CommandHeaders extends LaneDefaults {
  readonly idempotencyKey: string | undefined;
}

export function commandHeadersOf({ headers }: Pick<FastifyRequest, 'headers'>): CommandHeaders {
  return {
    lane: textOf(headers.lane),
    onRejection: textOf(headers['lane-on-rejection'])?.toLowerCase(),
    // Its specification puts the key in quotes, and most clients do not.
    idempotencyKey: textOf(headers['idempotency-key'])?.replace(/^"(.*)"$/, '$1'),
  };
}

/** Node reads a header as Latin-1, which browsers send, but most other clients send UTF-8. */
function textOf(header: string | string[] | undefined): string | undefined {
  if (header === undefined) return undefined;
  const bytes = Buffer.from(String(header), 'latin1');
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}
