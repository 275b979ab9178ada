import { Inject, Injectable } from '@nestjs/common';
import { type Caller, type Config } from '#config';
import { CONFIG, LOG, type Logger } from '#service';
import { ApiKeys } from './api-keys.js';
import { unauthenticated } from './credentials.js';
import { Tokens } from './tokens.js';

export const SESSION_COOKIE = 'laneway_session';
export const SESSION_SECONDS = 12 * 60 * 60;

const JWT_SHAPE = /^[\w-]+\.[\w-]+\.[\w-]*$/;

/** Says whose a credential or a browser's session is, or throws a 401. */
@Injectable()
export class Authenticator {
  private readonly keys: ApiKeys;
  private readonly tokens: Tokens | undefined;

  constructor(@Inject(CONFIG) { auth }: Config, @Inject(LOG) log: Logger) {
    const options = typeof auth === 'object' ? auth : undefined;
    this.keys = new ApiKeys(options?.apiKeys ?? []);
    this.tokens = options?.jwt && new Tokens(options.jwt, log);
  }

  async callerOf(secret: string): Promise<Caller> {
    return this.keys.callerOf(secret) ?? this.callerOfToken(secret, 'The API key or token is not known.');
  }

  /** No gateway stores a session: it is a ticket that an API key signs, or else the token itself. */
  sessionFor(secret: string): string {
    if (!this.keys.callerOf(secret)) return secret;
    return this.keys.ticketFor(secret, Date.now() + SESSION_SECONDS * 1000);
  }

  async callerOfSession(session: string): Promise<Caller> {
    return (
      this.keys.callerOfTicket(session) ??
      this.callerOfToken(session, 'The session has ended. Sign in again.')
    );
  }

  private async callerOfToken(text: string, otherwise: string): Promise<Caller> {
    if (this.tokens && JWT_SHAPE.test(text)) return this.tokens.callerOf(text);
    throw unauthenticated(otherwise);
  }
}
