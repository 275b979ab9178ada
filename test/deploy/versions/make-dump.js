// Dumps this version's schema with commands in every state. The PG* variables name an empty Postgres 15, the
// oldest that Laneway runs on. Debian makes one with:
//
//   pg_virtualenv -v 15 node test/deploy/versions/make-dump.js test/deploy/versions/1.sql
//
// A dump is made once for each release that changes the schema. After the release it is never made again.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { CLI, ensureBuilt } from '../../../scripts/ensure-built.js';

const [target] = process.argv.slice(2);
if (!target || !process.env.PGDATABASE) throw new Error('Give the file to write, and set the PG* variables.');
ensureBuilt();

const { freePort } = await import('../../../dist/apps/cli/src/free-port.js');
const env = {
  ...process.env,
  DATABASE_URL: `postgres:///${process.env.PGDATABASE}`,
  REDIS_URL: '',
  LANEWAY_CONFIG: fileURLToPath(new URL('laneway.config.mjs', import.meta.url)),
  LOG_LEVEL: 'silent',
  PORT: String(await freePort()),
  BROKEN: 'yes',
};
const run = (program, ...args) => execFileSync(program, args, { env, encoding: 'utf8' });
const sql = (text) => run('psql', '-XAtc', text).trim();

function start(service) {
  const child = spawn(process.execPath, [CLI, service], { env, stdio: 'inherit' });
  process.on('exit', () => child.kill('SIGKILL'));
  return child;
}

async function until(condition) {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries === 600) throw new Error(`Waited in vain for ${condition}`);
    await sleep(100);
  }
}

async function call(method, path, body = {}, headers = {}) {
  const answer = await fetch(`http://127.0.0.1:${env.PORT}${path}`, {
    method,
    headers: { 'content-type': 'application/json', ...headers },
    body: method === 'POST' ? JSON.stringify(body) : undefined,
  });
  if (!answer.ok) throw new Error(`${method} ${path}: ${await answer.text()}`);
  return answer.json();
}

const step = (name, fate, type = 'Step') => ({ type, payload: { name, fate } });
const create = (Name, lane) => ({ type: 'Steps.create', payload: { values: { Name } }, lane });

run(process.execPath, CLI, 'migrate');
start('gateway');
await until(() => call('GET', '/admin/pause').catch(() => false));
await call('POST', '/admin/lanes/paused/pause');
await call('POST', '/commands', step('applied 1'), { 'idempotency-key': 'first' });
await call('POST', '/commands', [
  ...[step('refused 1', 'refused'), step('dropped 1', 'fails', 'Droppable'), step('paused 1')],
  ...[step('blocked 1', 'fails'), step('blocked 2'), step('blocked 3')],
  ...[step('moved 1', 'fails', 'Movable'), step('moved 2')],
  ...[step('retrying 1', 'fails', 'Patient'), step('retrying 2')],
  ...[step('running 1', 'hangs'), step('running 2')],
]);
const halting = { lane: 'halted', 'lane-on-rejection': 'halt' };
await call('POST', '/commands', [step('halted 1', 'refused'), step('halted 2')], halting);

const worker = start('worker');
const untouched = `select payload ->> 'name' from laneway.commands where state = 'queued' and run is null order by 1`;
const running = `select payload ->> 'name' from laneway.commands where run is not null`;
await until(
  () =>
    sql(untouched) === 'blocked 2\nblocked 3\npaused 1\nretrying 2\nrunning 2' &&
    sql(running) === 'running 1',
);
worker.kill('SIGKILL');
await once(worker, 'exit');

await call('POST', '/commands', [create('queued 1', 'queued'), create({ $result: '0/Name' }, 'queued')]);
sql(`select laneway.send('Step', '{"name": "inbox 1"}')`);
// Their stacks have this machine's paths.
sql('truncate laneway.errors');

// BullMQ's jobs only say where there is work, and `laneway migrate` makes its schema again.
const dump = run('pg_dump', '--inserts', '--no-owner', '--exclude-schema=bullmq');
// What begins with a backslash is for psql alone.
writeFileSync(
  target,
  `${dump
    .replace(/^(\\.*|--( .*)?)\n/gm, '')
    .replace(/\n{3,}/g, '\n\n')
    .trim()}\n`,
);
process.exit(0);
