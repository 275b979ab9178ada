import type { FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { Limits } from '#config';

/** What a write's `Prefer` header asks for. As RFC 7240 has it, what cannot be understood is ignored. */
export interface Preferences {
  readonly respondAsync: boolean;
  /** In milliseconds, and no more than `limits.longestWait`. */
  readonly wait: number | undefined;
  readonly return: 'minimal' | 'representation' | undefined;
}

// Clients send the same few headers again and again.
const statements = new LRUCache<string, ReadonlyMap<string, string>>({
  max: 100,
  memoMethod: readHeader,
});

export function preferencesOf({ headers }: Pick<FastifyRequest, 'headers'>, limits: Limits): Preferences {
  const stated = statements.memo(String(headers.prefer ?? ''));
  const [wait = '', returned] = [stated.get('wait'), stated.get('return')];
  return {
    respondAsync: stated.has('respond-async'),
    wait: /^\d+(\.\d+)?$/.test(wait) ? Math.min(Number(wait) * 1000, limits.longestWait) : undefined,
    return: returned === 'minimal' || returned === 'representation' ? returned : undefined,
  };
}

function readHeader(header: string): Map<string, string> {
  const stated = new Map<string, string>();
  for (const preference of header.toLowerCase().split(/[,;]/)) {
    const [name = '', value = ''] = preference.split('=').map((part) => part.trim().replaceAll('"', ''));
    if (!stated.has(name)) stated.set(name, value);
  }
  return stated;
}
