import { createHmac, type KeyObject, sign } from 'node:crypto';

const encode = (part: object | string) =>
  Buffer.from(typeof part === 'string' ? part : JSON.stringify(part)).toString('base64url');

export const now = () => Math.floor(Date.now() / 1000);

export function goodClaims(claims: object = {}) {
  return { iss: 'https://id.example', aud: 'shop', sub: 'ann', exp: now() + 600, ...claims };
}

/** Signs without the product's own library: HS256 with a text, RS256 with a private key. */
export function signToken(claims: object | string, key: string | KeyObject, header: object = {}) {
  const content = `${encode({ alg: typeof key === 'string' ? 'HS256' : 'RS256', ...header })}.${encode(claims)}`;
  const signature =
    typeof key === 'string'
      ? createHmac('sha256', key).update(content).digest()
      : sign('sha256', Buffer.from(content), key);
  return `${content}.${signature.toString('base64url')}`;
}
