import { PgBoss } from 'pg-boss';
import { DATABASE_URL, type Job, type Peer } from './peer.js';

const boss = new PgBoss({ connectionString: DATABASE_URL, useListenNotify: true });
await boss.start();
await boss.createQueue('bench', { policy: 'key_strict_fifo', notify: true });

const FETCHING = {
  batchSize: 200,
  burstWhenBatchFull: true,
  pollingIntervalSeconds: 0.5,
  notifyPollingIntervalSeconds: 0.5,
};

export const peer: Peer = {
  producer: () => Promise.resolve((job) => boss.send('bench', job, { singletonKey: String(job.id) })),
  consume: (apply) => boss.work<Job>('bench', FETCHING, (jobs) => apply(jobs.map(({ data }) => data))),
};
