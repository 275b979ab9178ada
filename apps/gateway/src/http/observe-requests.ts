import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Trace } from '#commands';
import type { Service } from '#service';
import { traceparentOf } from './traceparent.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** What the request's commands carry to the worker. */
    trace: Trace;
  }
}

const METHODS = new Set(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'MERGE', 'DELETE', 'OPTIONS']);
/** As nginx writes it: the caller went before any answer. */
const CALLER_GONE = 499;

/** Gives each request its trace, and measures it for whoever is looking: a scraper, a collector or a debug log. */
export function observeRequests(fastify: FastifyInstance, { telemetry, log }: Service): void {
  const { metrics, tracer } = telemetry;
  const requests = metrics?.counter('laneway_http_requests_total', 'Requests.', [
    'method',
    'route',
    'status',
  ]);
  const help = 'The time that requests took.';
  const durations = metrics?.durations('laneway_http_request_duration_seconds', help, ['method', 'route']);
  const isLogged = log.isLevelEnabled('debug');

  const observe = (request: FastifyRequest, { raw }: FastifyReply): void => {
    const started = performance.now();
    const method = METHODS.has(request.method) ? request.method : 'other';
    // The route's pattern, never the URL, which the caller chooses.
    const route = request.routeOptions.url ?? 'none';
    const span = tracer?.start(`${method} ${route}`, {
      kind: 'SERVER',
      parent: request.trace.traceparent,
      attributes: { 'http.request.method': method, 'http.route': route, 'laneway.request.id': request.id },
    });
    if (span) request.trace = { requestId: request.id, traceparent: span.traceparent };

    raw.on('close', () => {
      const status = raw.headersSent ? raw.statusCode : CALLER_GONE;
      const seconds = (performance.now() - started) / 1000;
      requests?.inc({ method, route, status });
      durations?.observe({ method, route }, seconds);
      span?.end(status >= 500 ? String(status) : undefined, { 'http.response.status_code': status });
      if (isLogged) log.debug({ ...request.trace, method, route, status, seconds }, 'A request ended');
    });
  };

  fastify.decorateRequest('trace');
  fastify.addHook('onRequest', (request, reply, done) => {
    request.trace = { requestId: request.id, traceparent: traceparentOf(request.raw) };
    if (metrics || tracer || isLogged) observe(request, reply);
    done();
  });
}
