import { Queue, Worker } from 'groupmq';
import { Redis } from 'ioredis';
import { type Job, type Peer, REDIS_URL } from './peer.js';

const redis = new Redis(REDIS_URL, { maxRetriesPerRequest: null, enableAutoPipelining: true });
// GroupMQ's types name the older ioredis that it was built with.
const queue = new Queue<Job>({ redis: redis as never, namespace: 'bench' });

export const peer: Peer = {
  producer: () => Promise.resolve((job) => queue.add({ groupId: String(job.id), data: job })),
  consume: (apply) =>
    Promise.resolve(new Worker<Job>({ queue, concurrency: 32, handler: ({ data }) => apply([data]) })),
};
