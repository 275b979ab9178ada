import type { FastifyInstance } from 'fastify';
import { type Caller, LOCAL_CALLER } from '#config';

declare module 'fastify' {
  interface FastifyRequest {
    caller: Caller;
  }
}

export function identifyCallers(fastify: FastifyInstance): void {
  fastify.decorateRequest('caller');
  fastify.addHook('onRequest', (request, _reply, done) => {
    request.caller = LOCAL_CALLER;
    done();
  });
}
