import { Queue, QueueEvents, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { type Job, type Peer, REDIS_URL } from './peer.js';

const connection = new Redis(REDIS_URL, { maxRetriesPerRequest: null });

export const peer: Peer = {
  async producer() {
    const queue = new Queue<Job>('bench', { connection });
    let events: Promise<QueueEvents> | undefined;
    const listen = async (): Promise<QueueEvents> => {
      const listener = new QueueEvents('bench', { connection, lastEventId: '0' });
      await listener.waitUntilReady();
      return listener;
    };
    await queue.waitUntilReady();
    return async (job, wait) => {
      if (!wait) return queue.add('set', job, { removeOnComplete: true });
      // A job that is waited for must outlive its completion, or the wait may not find it.
      const listener = await (events ??= listen());
      return (await queue.add('set', job, { removeOnComplete: 100 })).waitUntilFinished(listener);
    };
  },
  // One at a time is the only way in which BullMQ keeps an order.
  consume: (apply) =>
    new Worker<Job>('bench', ({ data }) => apply([data]).then(() => undefined), {
      connection,
      concurrency: 1,
    }).waitUntilReady(),
};
