import type { Server } from 'node:http';
import type { FastifyServerOptions } from 'fastify';
import type { Config } from '#config';
import { answerConnectionFailure } from '../failures/connection-failures.js';
import type { FailureFilter } from '../failures/failure.filter.js';
import { requestIdOf } from './request-id.js';

export function fastifyOptions(
  server: Server,
  { limits, trustProxy }: Config,
  failures: FailureFilter,
): FastifyServerOptions {
  return {
    serverFactory: () => server,
    genReqId: requestIdOf,
    trustProxy,
    bodyLimit: limits.bodyBytes,
    routerOptions: { maxParamLength: limits.urlBytes },
    // Fastify answers these by itself, in a shape of its own, unless it is told otherwise.
    frameworkErrors: (error, _request, reply) => failures.answer(error, reply),
    clientErrorHandler: (error, socket) => answerConnectionFailure(error, socket, limits),
    return503OnClosing: false,
  };
}
