import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CLI, ensureBuilt, ROOT } from './ensure-built.js';

// npm is our parent, and passes signals on, because package.json starts us with `exec` (where there is one:
// not on Windows). It cannot pass on a `kill -9`, so notice when it has gone.
const npm = process.ppid;
setInterval(() => process.ppid === npm || process.kill(process.pid, 'SIGTERM'), 200).unref();

ensureBuilt();
process.env.LANEWAY_CONFIG ||= join(ROOT, 'examples/record-shop/laneway.config.ts');
process.argv.splice(2, 0, 'dev');
await import(pathToFileURL(CLI).href);
