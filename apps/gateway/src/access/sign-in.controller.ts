import type { SerializeOptions } from '@fastify/cookie';
import { Controller, Get, Inject, Module, Post, Req, Res } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type Config, isAdmin } from '#config';
import { LanewayError } from '#errors';
import { isJsonObject } from '#json';
import { CONFIG } from '#service';
import { Authenticator, SESSION_COOKIE, SESSION_SECONDS } from './authenticator.js';
import { credentialOf, missingCredential } from './credentials.js';
import { adminsOnly } from './gatekeeper.js';
import { refuseForeignPage } from './origins.js';
import { PAGE_HEADERS, SIGN_IN_PATH, signInPage } from './sign-in-page.js';

const FORM = 'application/x-www-form-urlencoded';
const FIRST_PAGE = '/admin/';
/** The roots that the dashboard calls. Other apps on this host are not sent the cookie. */
const SESSION_PATHS = ['/api', '/commands', '/odata/v4', '/admin'];
const OPERATOR_PAGE = /^\/admin(?:[/?][!-~]*)?$/;
/** Browsers silently drop a cookie of more than 4,096 bytes. */
const LONGEST_SESSION = 4000;

/** Trades an admin's credential for a cookie: from the form, as JSON `{ credential }`, or from the header. */
@Controller()
class SignInController {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly authenticator: Authenticator,
  ) {}

  @Get(SIGN_IN_PATH)
  @RouteConfig({ audience: 'signing-in' })
  showForm(@Req() request: FastifyRequest, @Res() reply: FastifyReply): void {
    if (typeof this.config.auth === 'object') reply.headers(PAGE_HEADERS).send(signInPage());
    else reply.redirect(nextPage(request), 303);
  }

  @Post(SIGN_IN_PATH)
  @RouteConfig({ audience: 'signing-in', textTypes: [FORM] })
  async signIn(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    refuseForeignPage(request);
    const { body } = request;
    if (typeof body === 'string') return this.signInByForm(new URLSearchParams(body), reply);
    await this.startSession(isJsonObject(body) ? body.credential : credentialOf(request)?.secret, reply);
    reply.code(204).send();
  }

  @Post('/admin/sign-out')
  @RouteConfig({ audience: 'signing-in' })
  signOut(@Req() request: FastifyRequest, @Res() reply: FastifyReply): void {
    refuseForeignPage(request);
    setSession(reply, '', 0);
    reply.code(204).send();
  }

  private async signInByForm(form: URLSearchParams, reply: FastifyReply): Promise<void> {
    try {
      await this.startSession(form.get('credential')?.trim(), reply);
      reply.redirect(nextPage(reply.request), 303);
    } catch (error) {
      if (!(error instanceof LanewayError)) throw error;
      reply.code(error.status).headers(PAGE_HEADERS).send(signInPage(error.message));
    }
  }

  private async startSession(secret: unknown, reply: FastifyReply): Promise<void> {
    if (typeof secret !== 'string') throw missingCredential();
    if (!isAdmin(await this.authenticator.callerOf(secret))) throw adminsOnly();
    const session = this.authenticator.sessionFor(secret);
    if (session.length > LONGEST_SESSION) {
      throw new LanewayError(
        'LimitExceeded',
        `A cookie cannot hold a token of over ${LONGEST_SESSION} bytes.`,
      );
    }
    setSession(reply, session, SESSION_SECONDS);
  }
}

function setSession(reply: FastifyReply, session: string, maxAge: number): void {
  const { protocol, headers } = reply.request;
  const secure = protocol === 'https' || headers.origin?.startsWith('https:') === true;
  const options: SerializeOptions = { httpOnly: true, sameSite: 'strict', secure, maxAge };
  const cookieFor = (path: string): string =>
    reply.server.serializeCookie(SESSION_COOKIE, session, { ...options, path });
  reply.header('set-cookie', SESSION_PATHS.map(cookieFor));
}

/** Only ever a page of ours, or a link to the form could send someone who has signed in anywhere. */
function nextPage({ query }: FastifyRequest): string {
  const { next } = query as { next?: unknown };
  return typeof next === 'string' && OPERATOR_PAGE.test(next) ? next : FIRST_PAGE;
}

@Module({ controllers: [SignInController], providers: [Authenticator] })
export class SignInModule {}
