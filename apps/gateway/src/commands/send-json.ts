import type { FastifyReply } from 'fastify';
import { stringifyJson } from '#json';

/** Fastify's own serialiser would round the numbers in a payload or a result. */
export function sendJson(reply: FastifyReply, status: number, body: unknown): void {
  void reply.status(status).type('application/json; charset=utf-8').send(stringifyJson(body));
}
