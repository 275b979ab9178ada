import { randomUUID } from 'node:crypto';
import Fastify from 'fastify';
import type { Peer } from './peer.js';

const { peer } = (await import(`./${process.argv[2]}.js`)) as { peer: Peer };
const add = await peer.producer();

await Fastify()
  .patch<{ Params: { id: string }; Body: { value: number } }>('/api/counters/:id', async (request, reply) => {
    const job = { commandId: randomUUID(), id: Number(request.params.id), value: request.body.value };
    const wait = request.headers.prefer !== 'respond-async';
    await add(job, wait);
    return reply.code(wait ? 200 : 202).send(job);
  })
  .listen({ host: '127.0.0.1', port: Number(process.env.PORT) });
console.log('Started');
