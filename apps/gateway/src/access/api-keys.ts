import { createHmac, hash, timingSafeEqual } from 'node:crypto';
import type { ApiKey, Caller } from '#config';

interface KnownKey {
  readonly key: string;
  readonly digest: Buffer;
  readonly caller: Caller;
}

const TICKET = /^(\d{1,15})~([\w-]{43})$/;

export class ApiKeys {
  private readonly known: readonly KnownKey[];

  constructor(keys: readonly ApiKey[]) {
    this.known = keys.map(({ key, ...caller }) => ({ key, digest: digestOf(key), caller }));
  }

  /** Every key is compared, and by digest, so the time taken tells nothing of any key or its length. */
  callerOf(key: string): Caller | undefined {
    const digest = digestOf(key);
    return this.known.filter((known) => timingSafeEqual(known.digest, digest))[0]?.caller;
  }

  /** Proves until `expiry` that its holder knew the key, without showing it. Any gateway can check it. */
  ticketFor(key: string, expiry: number): string {
    return `${expiry}~${createHmac('sha256', key).update(`laneway session until ${expiry}`).digest('base64url')}`;
  }

  callerOfTicket(ticket: string): Caller | undefined {
    const expiry = Number(TICKET.exec(ticket)?.[1]);
    if (!(expiry > Date.now())) return undefined;
    const digest = digestOf(ticket);
    return this.known.filter(({ key }) => timingSafeEqual(digestOf(this.ticketFor(key, expiry)), digest))[0]
      ?.caller;
  }
}

function digestOf(text: string): Buffer {
  return hash('sha256', text, 'buffer');
}
