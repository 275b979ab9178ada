import type { FastifyRequest } from 'fastify';
import type { Limits } from '#config';
import { remembering } from '#query';

/** What a write's `Prefer` header asks for. As RFC 7240 has it, what cannot be understood is ignored. */
export interface Preferences {
  readonly respondAsync: boolean;
  /** In milliseconds, and no more than `limits.longestWait`. */
  readonly wait: number | undefined;
  readonly return: 'minimal' | 'representation' | undefined;
}

const statedIn = remembering<ReadonlyMap<string, string>>(readHeader);

export function preferencesOf({ headers }: Pick<FastifyRequest, 'headers'>, limits: Limits): Preferences {
  const stated = statedIn(String(headers.prefer ?? ''));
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
