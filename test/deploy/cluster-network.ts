import { once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { atEndOfFile, createFolder, freePort, HttpClient } from '../harness/index.js';

/** As a Kubernetes Service does, it sends each new connection to `target`, and leaves those that exist alone. */
export async function startBalancer(target: number) {
  const port = await freePort();
  const balancer = { target, http: new HttpClient(`http://127.0.0.1:${port}`) };
  const server = createServer({ noDelay: true }, (caller) => {
    pipeline(caller, connect({ port: balancer.target, host: '127.0.0.1', noDelay: true }), caller, () => {});
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  atEndOfFile(() => void server.close());
  return balancer;
}

const RESOLVER = `
  const dns = require('node:dns/promises');
  const { lookup } = dns;
  dns.lookup = async (name, options) => name === 'readers'
    ? JSON.parse(require('node:fs').readFileSync(__dirname + '/readers.json')).map((address) => ({ address }))
    : lookup(name, options);
  require('node:module').syncBuiltinESMExports();`;

/** As a headless Service does, it has the name `readers` stand for a list that changes. */
export function createHeadlessName() {
  const folder = createFolder({ 'resolver.cjs': RESOLVER, 'readers.json': '[]' });
  return {
    NODE_OPTIONS: `--require ${join(folder, 'resolver.cjs')}`,
    resolveTo(...addresses: string[]) {
      writeFileSync(join(folder, 'next.json'), JSON.stringify(addresses));
      renameSync(join(folder, 'next.json'), join(folder, 'readers.json'));
    },
  };
}
