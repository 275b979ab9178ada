import { execFileSync, execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ensureBuilt, ROOT } from './ensure-built.js';

const options = { cwd: join(ROOT, 'bench'), stdio: 'inherit' };

ensureBuilt();
if (!existsSync(join(options.cwd, 'node_modules/.package-lock.json'))) {
  execSync('npm ci --ignore-scripts --no-audit --no-fund --loglevel=error', options);
}
execFileSync(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], options);
await import('../bench/dist/main.js');
