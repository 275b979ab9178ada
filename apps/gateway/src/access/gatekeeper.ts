import type { FastifyRequest } from 'fastify';
import { ANONYMOUS_CALLER, type Caller, type Config, isAdmin, LOCAL_CALLER } from '#config';
import { LanewayError } from '#errors';
import { asksForJsonp } from '../v2/jsonp.js';
import { type Audience, audienceOf } from './audience.js';
import { type Authenticator, SESSION_COOKIE } from './authenticator.js';
import { credentialOf, missingCredential } from './credentials.js';
import { refuseForeignHost, refuseForeignPage } from './origins.js';

/** Outside `/admin` the cookie counts only with this header, so an app on the same origin is never admin by accident. */
const USE_SESSION = 'laneway-session';

/** Decides who a request is from, and whether that caller may come in at all. */
export class Gatekeeper {
  private readonly servesAnonymous: boolean;

  constructor(
    private readonly config: Config,
    private readonly authenticator: Authenticator,
  ) {
    const grantedRoles = [
      ...Object.values(config.sets).flatMap(({ access }) => Object.keys(access)),
      ...Object.values(config.commands).flatMap(({ roles }) => roles),
    ];
    this.servesAnonymous = grantedRoles.includes('anonymous');
  }

  async admit(request: FastifyRequest): Promise<Caller> {
    if (typeof this.config.auth !== 'object') return this.admitLocally(request);
    const audience = audienceOf(request);
    if (audience === 'signing-in') return ANONYMOUS_CALLER;

    const caller = await this.identify(request, audience);
    if (caller === undefined) {
      if (audience === 'anyone' || (audience === 'callers' && this.servesAnonymous)) return ANONYMOUS_CALLER;
      throw missingCredential();
    }
    if (audience === 'admins' && !isAdmin(caller)) throw adminsOnly();
    return caller;
  }

  private admitLocally(request: FastifyRequest): Caller {
    const { allowedHosts, cors } = this.config;
    refuseForeignHost(request, allowedHosts);
    if (!cors?.origins.includes('*')) refuseForeignPage(request, cors?.origins);
    return LOCAL_CALLER;
  }

  /** A browser adds a cookie or a Basic password by itself, whichever page asks, so with those the page counts. */
  private async identify(request: FastifyRequest, audience: Audience): Promise<Caller | undefined> {
    const credential = credentialOf(request);
    // Any page can read a script, and not every browser says which page asked.
    if (credential?.scheme !== 'bearer' && asksForJsonp(request)) return undefined;
    if (credential) {
      if (credential.scheme === 'basic') refuseForeignPage(request, this.config.cors?.origins);
      return this.authenticator.callerOf(credential.secret);
    }
    if (audience !== 'admins' && request.headers[USE_SESSION] === undefined) return undefined;
    const session = request.server.parseCookie(request.headers.cookie ?? '')[SESSION_COOKIE];
    if (!session) return undefined;
    refuseForeignPage(request);
    return this.authenticator.callerOfSession(session);
  }
}

export function adminsOnly(): LanewayError {
  return new LanewayError('Forbidden', "Everything under /admin needs the role 'admin'.");
}
