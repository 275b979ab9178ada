import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Limits } from '#config';
import { LanewayError } from '#errors';
import { urlTooLong } from '../failures/connection-failures.js';
import type { FailureFilter } from '../failures/failure.filter.js';
import { setCommonHeaders } from './common-headers.js';

export function prepareRequests(fastify: FastifyInstance, limits: Limits, failures: FailureFilter): void {
  fastify.addHook('onRequest', (request, reply, done) => {
    setCommonHeaders(reply);
    if (request.url.length > limits.urlBytes) failures.answer(urlTooLong(limits), reply);
    else if (lacksHost(request))
      failures.answer(new LanewayError('BadRequest', 'The request has no Host header.'), reply);
    else done();
  });
}

function lacksHost({ raw, headers }: FastifyRequest): boolean {
  return raw.httpVersion === '1.1' && headers.host === undefined;
}
