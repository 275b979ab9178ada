import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'yaml';
import {
  createDatabase,
  createFolder,
  describeWithRedis,
  freePort,
  HttpClient,
  REPOSITORY,
  startRedis,
  TestProcess,
} from '../harness/index.js';

const read = (file: string) => readFileSync(join(REPOSITORY, file), 'utf8');
const withDefaults = (text: string) => text.replace(/\$\{\w+:-([^}]*)\}/g, '$1');
const { services } = parse(withDefaults(read('docker-compose.yml')), { merge: true });

/** The arguments of each such instruction in the stages that make the example's image. */
function instructions(name: string) {
  const image = read('Dockerfile').split(/^FROM .* AS laneway$/m)[1]!;
  return [...image.matchAll(new RegExp(`^${name} (.*)`, 'gm'))].map(([, rest]) => rest!);
}

/** The image's files under a new root. This checkout stands in for the build stage. */
function layOutImage() {
  const root = createFolder();
  for (const copy of instructions('COPY')) {
    const [from, to] = copy.replace('--from=build /opt/laneway/', '').split(' ') as [string, string];
    if (from === 'node_modules') linkProductionPackages(dirname(join(root, to)));
    else cpSync(join(REPOSITORY, from), join(root, to), { recursive: true });
  }
  return root;
}

function linkProductionPackages(folder: string) {
  for (const name of Object.keys(JSON.parse(read('package.json')).dependencies)) {
    mkdirSync(dirname(join(folder, 'node_modules', name)), { recursive: true });
    symlinkSync(join(REPOSITORY, 'node_modules', name), join(folder, 'node_modules', name));
  }
}

test('only the gateway is published, and only on loopback; the image is not run as root', () => {
  expect(Object.keys(services).flatMap((name) => services[name].ports ?? [])).toEqual([
    '127.0.0.1:3000:3000',
  ]);
  expect(instructions('USER')).toEqual(['node']);
});

describeWithRedis("the compose file's services, run from the image's files", () => {
  test('migrate, turn healthy, serve the example and stop cleanly', async () => {
    const root = layOutImage();
    const [database, redis, readerPort] = [await createDatabase(), await startRedis(), await freePort()];
    const imageVariables = Object.fromEntries(
      instructions('ENV').flatMap((line) => line.split(' ').map((pair) => pair.split('='))),
    );
    const [, main] = JSON.parse(instructions('ENTRYPOINT')[0]!);

    async function run(name: string) {
      const { command, environment } = services[name];
      // With no network of its own, every address has to be a loopback one.
      const addresses = {
        DATABASE_URL: database.url,
        REDIS_URL: redis.url,
        READER_ADDRESS: `127.0.0.1:${readerPort}`,
        HOST: '127.0.0.1',
        OPS_PORT: String(await freePort()),
      };
      const given = { ...imageVariables, ...environment };
      expect(Object.keys(given)).toEqual(expect.arrayContaining([...Object.keys(addresses), 'READER_TOKEN']));
      const env = { ...given, ...addresses, PORT: String(name === 'reader' ? readerPort : await freePort()) };
      const cwd = join(root, instructions('WORKDIR')[0]!);
      return Object.assign(new TestProcess(process.execPath, [join(root, main), ...command], { cwd, env }), {
        name,
        env,
      });
    }

    const migration = await run('migrate');
    expect([await migration.exited, migration.stderr]).toEqual([0, '']);
    const running = [await run('gateway'), await run('worker'), await run('reader')];
    for (const service of running) {
      const { name, env } = service;
      await service.waitForOutput(/"Started"/);
      const [, program, ...args] = services[name].healthcheck.test;
      await service.whileRunning(async () => (await new TestProcess(program, args, { env }).exited) === 0);
    }

    const http = new HttpClient(`http://127.0.0.1:${running[0]!.env.PORT}`);
    const { Id } = (await http.post('/api/Artists', { Name: 'Can' })).body;
    expect((await http.get(`/odata/v4/Artists(${Id})`)).body.Name).toBe('Can');
    expect(await Promise.all(running.map((service) => service.stop()))).toEqual([0, 0, 0]);
  });
});
