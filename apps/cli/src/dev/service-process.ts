// What each child of `laneway dev` runs.
import type { ServiceName } from '#service';
import { exitWithFailure } from '../exit-with-failure.js';
import { startService } from '../services.js';

const ORPHAN_GRACE = 5000;

// The channel closes when the parent ends, by `kill -9` too.
function stopAsOrphan(): void {
  process.kill(process.pid, 'SIGTERM');
  setTimeout(() => process.exit(1), ORPHAN_GRACE);
}

if (process.connected) process.once('disconnect', stopAsOrphan);
else stopAsOrphan();

await startService(process.argv[2] as ServiceName, { development: true }).catch(exitWithFailure);
if (process.connected) process.send?.('started');
