// Runs before anything is installed, so it imports nothing but Node's own modules.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const CLI = join(ROOT, 'dist/apps/cli/src/main.js');
const BUILT_FROM = join(ROOT, 'dist/.sources');

/** Installs and builds whatever is missing or out of date. */
export function ensureBuilt() {
  if (!isInstalled()) {
    console.log('Installing dependencies…');
    // No dependency needs its install script. The build needs the dev dependencies, whatever NODE_ENV says.
    const options = ['--include=dev', '--include=optional', '--ignore-scripts', '--no-audit', '--no-fund'];
    run('npm', ['ci', ...options, '--loglevel=error'], { shell: process.platform === 'win32' });
  }
  const sources = digestOfSources();
  if (existsSync(CLI) && existsSync(BUILT_FROM) && readFileSync(BUILT_FROM, 'utf8') === sources) return;
  console.log('Building…');
  discardStaleOutput();
  // A small heap in NODE_OPTIONS is meant for the services, and would end the compiler.
  run(process.execPath, ['--max-old-space-size=2048', 'node_modules/typescript/bin/tsc']);
  chmodSync(CLI, 0o755);
  writeFileSync(BUILT_FROM, sources);
}

function run(program, args, options) {
  const { status, error } = spawnSync(program, args, { cwd: ROOT, stdio: 'inherit', ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** npm writes its own list of what it installed last of all, so an interrupted install has none. */
function isInstalled() {
  const packagesIn = (file) => JSON.parse(readFileSync(join(ROOT, file), 'utf8')).packages;
  if (!existsSync(join(ROOT, 'node_modules/.package-lock.json'))) return false;
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional, devOptional }]) =>
      path === '' || optional || devOptional || installed[path]?.version === version,
  );
}

function filesIn(folder, ending) {
  if (!existsSync(join(ROOT, folder))) return [];
  const names = readdirSync(join(ROOT, folder), { recursive: true });
  return names.filter((name) => name.endsWith(ending)).map((name) => join(folder, name));
}

function digestOfSources() {
  const hash = createHash('sha256');
  const files = ['tsconfig.json', 'package-lock.json', ...filesIn('apps', '.ts'), ...filesIn('libs', '.ts')];
  for (const file of files.sort()) hash.update(file).update(readFileSync(join(ROOT, file)));
  return hash.digest('hex');
}

/** `tsc` neither removes the output of a deleted source, nor notices that an output is gone. */
function discardStaleOutput() {
  const sourceOf = (output) => join(ROOT, output.slice('dist/'.length).replace(/\.js$/, '.ts'));
  if (existsSync(CLI) && filesIn('dist', '.js').every((output) => existsSync(sourceOf(output)))) return;
  rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
}
