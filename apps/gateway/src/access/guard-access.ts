import { fastifyCookie } from '@fastify/cookie';
import { fastifyCors } from '@fastify/cors';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { type Caller, type Config, isLoopback } from '#config';
import { LanewayError } from '#errors';
import type { Service } from '#service';
import type { FailureFilter } from '../failures/failure.filter.js';
import { audienceOf } from './audience.js';
import { Authenticator } from './authenticator.js';
import { Gatekeeper } from './gatekeeper.js';
import { SIGN_IN_PATH } from './sign-in-page.js';

declare module 'fastify' {
  interface FastifyRequest {
    caller: Caller;
  }
}

/** Gives every request its caller. A hook, not a Nest guard, so that it also holds for Bull Board. */
export async function guardAccess(
  fastify: FastifyInstance,
  service: Service,
  failures: FailureFilter,
): Promise<void> {
  const { config, environment, log } = service;
  if (config.auth === 'none' && !isLoopback(environment.host)) {
    log.warn(`auth is 'none': whoever can reach ${environment.host}:${environment.port} is admin`);
  }
  await fastify.register(fastifyCookie, { hook: false });
  // First, because a preflight brings no credential, and a page must be able to read its 401.
  if (config.cors) await allowOrigins(fastify, config.cors);

  const gatekeeper = new Gatekeeper(config, new Authenticator(config, log));
  fastify.decorateRequest('caller');
  fastify.addHook('onRequest', (request, reply, done) => {
    gatekeeper.admit(request).then(
      (caller) => {
        request.caller = caller;
        done();
      },
      (error: unknown) => {
        if (!shouldSignIn(request, error)) return failures.answer(error, reply);
        reply.redirect(`${SIGN_IN_PATH}?next=${encodeURIComponent(request.url)}`, 303);
      },
    );
  });
}

async function allowOrigins(fastify: FastifyInstance, cors: NonNullable<Config['cors']>): Promise<void> {
  await fastify.register(fastifyCors, {
    origin: cors.origins,
    methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'MERGE', 'DELETE'],
    // Holds because cookies are never allowed across origins.
    exposedHeaders: '*',
    maxAge: Math.ceil(cors.maxAge / 1000),
    strictPreflight: false,
  });
}

/** A person who opens an operator's page is shown the form, rather than JSON. */
function shouldSignIn(request: FastifyRequest, error: unknown): boolean {
  const { method, headers } = request;
  const opensPage =
    method === 'GET' && !headers.authorization && (headers.accept ?? '').startsWith('text/html');
  return (
    opensPage && error instanceof LanewayError && error.status === 401 && audienceOf(request) === 'admins'
  );
}
