import { startEmbeddedPostgres } from '../../apps/cli/src/embedded-postgres/index.js';
import { atEndOfFile } from './clean-up.js';
import { createFolder } from './folders.js';
import { freePort } from './ports.js';

export type PrivatePostgres = Awaited<ReturnType<typeof startPostgres>>;

/** A Postgres for one test file, which may crash it and start it again on the same port. */
export async function startPostgres() {
  const options = { folder: createFolder(), port: await freePort(), durable: false };
  let server = await startEmbeddedPostgres(options);
  atEndOfFile(() => server.stop('SIGQUIT'));
  return {
    url: server.url,
    stop: () => server.stop(),
    /** Ends every backend at once, with no checkpoint: the next start recovers from the log. */
    crash: () => server.stop('SIGQUIT'),
    async start() {
      server = await startEmbeddedPostgres(options);
    },
  };
}
