import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEmbeddedPostgres } from '../../apps/cli/src/embedded-postgres/index.js';
import { atEndOfFile, createFolder, freePort, TestProcess } from '../harness/index.js';

export type Certificate = ReturnType<typeof createCertificate>;

/** A self-signed certificate for localhost, in a folder that any user can read: PgBouncer does not run as root. */
export function createCertificate() {
  const folder = fs.mkdtempSync(join(tmpdir(), 'laneway-test-tls-'));
  atEndOfFile(() => fs.rmSync(folder, { recursive: true }));
  const [cert, key] = [join(folder, 'server.crt'), join(folder, 'server.key')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=localhost';
  const files = ['-addext', 'subjectAltName=DNS:localhost', '-out', cert, '-keyout', key];
  execFileSync('openssl', [...request.split(' '), ...files], { stdio: 'pipe' });
  for (const path of [folder, cert, key]) fs.chmodSync(path, 0o755);
  return { folder, cert, key };
}

/** A primary and its streaming replica, which take only TLS. */
export async function startPostgresPair({ cert, key }: Certificate) {
  const start = async (folder: string) => {
    const server = await startEmbeddedPostgres({ folder, port: await freePort(), durable: false });
    atEndOfFile(() => server.stop('SIGQUIT'));
    const url = `${server.url.replace('127.0.0.1', 'localhost')}?sslmode=verify-full&sslrootcert=${cert}`;
    return { ...server, url };
  };
  const [original, copy] = [createFolder(), createFolder()];
  await (await start(original)).stop();
  const { uid, gid } = fs.statSync(join(original, 'postgres'));
  const write = (folder: string, name: string, content: string | Buffer) => {
    fs.writeFileSync(join(folder, 'postgres', name), content, { mode: 0o600 });
    fs.chownSync(join(folder, 'postgres', name), uid, gid);
  };
  write(original, 'server.crt', fs.readFileSync(cert));
  write(original, 'server.key', fs.readFileSync(key));
  write(original, 'postgresql.auto.conf', 'ssl = on');
  write(original, 'pg_hba.conf', 'hostssl all,replication all samehost scram-sha-256');
  execFileSync('cp', ['-Rp', `${original}/.`, copy]);

  const primary = await start(original);
  const { port, password } = new URL(primary.url);
  const source = `host=127.0.0.1 port=${port} user=postgres password=${password}`;
  write(copy, 'postgresql.auto.conf', `ssl = on\nprimary_conninfo = '${source}'`);
  write(copy, 'standby.signal', '');
  return { primary, replica: await start(copy) };
}

/** PgBouncer in transaction mode, with TLS on both sides. Each transaction goes to another session than the last. */
export async function startPgBouncer(databaseUrl: string, { folder, cert, key }: Certificate) {
  const [target, port] = [new URL(databaseUrl), await freePort()];
  const [settings, users] = [join(folder, 'pgbouncer.ini'), join(folder, 'users.txt')];
  fs.writeFileSync(users, `"${target.username}" "${target.password}"\n`);
  const lines = `[databases]
    * = host=127.0.0.1 port=${target.port}
    [pgbouncer]
    listen_addr = 127.0.0.1
    listen_port = ${port}
    unix_socket_dir =
    pool_mode = transaction
    server_round_robin = 1
    max_client_conn = 300
    auth_type = scram-sha-256
    auth_file = ${users}
    client_tls_sslmode = require
    client_tls_cert_file = ${cert}
    client_tls_key_file = ${key}
    server_tls_sslmode = require`;
  fs.writeFileSync(settings, lines.replace(/^ +/gm, ''));
  for (const file of [settings, users]) fs.chmodSync(file, 0o644);
  const user = process.getuid?.() === 0 ? ['--user', 'nobody'] : [];
  await new TestProcess('pgbouncer', [...user, settings]).waitForOutput(/process up/);
  return Object.assign(target, { port }).href;
}

/** A Redis that takes only TLS, and has a password that a URL must encode. */
export async function startSecureRedis({ cert, key }: Certificate) {
  const [port, password] = [await freePort(), 'p@ss/w:rd#42'];
  const settings = {
    bind: '127.0.0.1',
    port: 0,
    save: '',
    requirepass: password,
    'tls-port': port,
    'tls-cert-file': cert,
    'tls-key-file': key,
    'tls-auth-clients': 'no',
  };
  const options = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
  const server = new TestProcess('redis-server', options, { cwd: createFolder() });
  await server.waitForOutput(/Ready to accept connections/);
  return { server, url: `rediss://:${encodeURIComponent(password)}@localhost:${port}` };
}
