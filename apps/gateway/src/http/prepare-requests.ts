import type { FastifyInstance } from 'fastify';
import type { Limits } from '#config';
import { urlTooLong } from '../failures/connection-failures.js';
import type { FailureFilter } from '../failures/failure.filter.js';
import { setCommonHeaders } from './common-headers.js';

export function prepareRequests(fastify: FastifyInstance, limits: Limits, failures: FailureFilter): void {
  fastify.addHook('onRequest', (request, reply, done) => {
    setCommonHeaders(reply);
    if (request.url.length > limits.urlBytes) failures.answer(urlTooLong(limits), reply);
    else done();
  });
}
