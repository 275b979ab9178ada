// Runs before anything is installed, so it imports nothing but Node's own modules.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const CLI = join(ROOT, 'dist/apps/cli/src/main.js');
const DASHBOARD = join('apps', 'dashboard');
const PAGE = join(ROOT, 'dist', DASHBOARD, 'index.html');

/** Installs and builds whatever is missing or out of date. */
export function ensureBuilt() {
  if (!isInstalled()) {
    console.log('Installing dependencies…');
    // No dependency needs its install script. The build needs the dev dependencies, whatever NODE_ENV says.
    const options = ['--include=dev', '--include=optional', '--ignore-scripts', '--no-audit', '--no-fund'];
    run('npm', ['ci', ...options, '--loglevel=error'], { shell: process.platform === 'win32' });
  }
  const code = [...filesIn('apps', '.ts'), ...filesIn('libs', '.ts')].filter(
    (file) => !file.startsWith(DASHBOARD),
  );
  build('the services', CLI, 'dist/.sources', ['tsconfig.json', ...code], () => {
    discardStaleOutput();
    runTool('typescript/bin/tsc');
    chmodSync(CLI, 0o755);
  });
  const page = [...filesIn(DASHBOARD), ...filesIn('libs/client', '.ts')];
  build('the dashboard', PAGE, 'dist/.dashboard-sources', page, () =>
    runTool('vite/bin/vite.js', 'build', DASHBOARD),
  );
}

/** Makes `output`, unless `record` shows that it was made from these very sources. */
function build(name, output, record, sources, make) {
  const [digest, recordPath] = [digestOf(['package-lock.json', ...sources]), join(ROOT, record)];
  if (existsSync(output) && existsSync(recordPath) && readFileSync(recordPath, 'utf8') === digest) return;
  console.log(`Building ${name}…`);
  make();
  writeFileSync(recordPath, digest);
}

/** A small heap in NODE_OPTIONS is meant for the services, and a NODE_ENV of `test` for the tests. */
function runTool(script, ...args) {
  const env = { ...process.env, NODE_ENV: 'production' };
  run(process.execPath, ['--max-old-space-size=2048', join('node_modules', script), ...args], { env });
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

function filesIn(folder, ending = '') {
  if (!existsSync(join(ROOT, folder))) return [];
  const names = readdirSync(join(ROOT, folder), { recursive: true });
  const paths = names.filter((name) => name.endsWith(ending)).map((name) => join(folder, name));
  return paths.filter((path) => statSync(join(ROOT, path)).isFile());
}

function digestOf(files) {
  const hash = createHash('sha256');
  for (const file of files.sort()) hash.update(file).update(readFileSync(join(ROOT, file)));
  return hash.digest('hex');
}

/** `tsc` neither removes the output of a deleted source, nor notices that an output is gone. */
function discardStaleOutput() {
  const sourceOf = (output) => join(ROOT, output.slice('dist/'.length).replace(/\.js$/, '.ts'));
  const compiled = filesIn('dist', '.js').filter((output) => !output.startsWith(join('dist', DASHBOARD)));
  if (existsSync(CLI) && compiled.every((output) => existsSync(sourceOf(output)))) return;
  rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
}
