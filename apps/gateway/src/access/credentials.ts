import type { FastifyRequest } from 'fastify';
import { LanewayError } from '#errors';
import { asksForJsonp } from '../v2/jsonp.js';

export interface Credential {
  readonly scheme: 'bearer' | 'basic';
  /** An API key or a JWT. */
  readonly secret: string;
}

/** What the `Authorization` header brings. A Basic user name is ignored: the password is the credential. */
export function credentialOf({ headers: { authorization } }: FastifyRequest): Credential | undefined {
  if (authorization === undefined) return undefined;
  const [, scheme, value] = /^(bearer|basic) +(\S+)$/i.exec(authorization) ?? [];
  if (scheme === undefined || value === undefined) {
    throw unauthenticated("The Authorization header must be 'Bearer <key or token>', or Basic.");
  }
  if (scheme.toLowerCase() === 'bearer') return { scheme: 'bearer', secret: value };
  const pair = Buffer.from(value, 'base64').toString();
  if (!pair.includes(':')) throw unauthenticated("Basic credentials must be 'user:key' in Base64.");
  return { scheme: 'basic', secret: pair.slice(pair.indexOf(':') + 1) };
}

export function unauthenticated(message: string): LanewayError {
  return new LanewayError('Unauthenticated', message);
}

export function missingCredential(): LanewayError {
  return unauthenticated("This needs a credential. Send 'Authorization: Bearer <API key or token>'.");
}

/** Excel needs the Basic challenge. On a page's own `fetch` it would open the browser's password box. */
export function challengesFor({ headers, url }: FastifyRequest): string[] {
  const fromScript = headers['sec-fetch-dest'] === 'empty' || asksForJsonp({ url });
  return ['Bearer realm="Laneway"', ...(fromScript ? [] : ['Basic realm="Laneway", charset="UTF-8"'])];
}
