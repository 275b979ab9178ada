import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  createFolder,
  freePort,
  HttpClient,
  REPOSITORY,
  runCli,
  TestProcess,
  waitFor,
} from '../harness/index.js';
import { shell } from './npm.js';

const INSTALL_TIME = 400_000;

async function packed() {
  const folder = createFolder();
  return join(folder, (await shell(`npm pack --silent --pack-destination ${folder}`, REPOSITORY)).trim());
}

/** A repository of the files as they are now, whether or not they are committed. Nothing in it is built. */
async function committed() {
  const folder = createFolder();
  const files = (await shell('git ls-files -z --cached --others --exclude-standard', REPOSITORY)).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(REPOSITORY, name))))
    cpSync(join(REPOSITORY, file), join(folder, file));
  const author = '-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false';
  await shell(`git init -q; git add .; git ${author} commit -q --no-verify -m Test`, folder);
  return `git+file://${folder}`;
}

const projects: Record<string, string> = {};

const shippedFiles = (project: string) =>
  readdirSync(join(project, 'node_modules/laneway'), { recursive: true, encoding: 'utf8' })
    .filter((file) => !file.startsWith('node_modules'))
    .sort();

test.each([
  ['a tarball', packed],
  ['git', committed],
])(
  'installed from %s into an empty folder, it runs the tour that laneway init prints',
  async (name, source) => {
    const project = (projects[name] = createFolder({ 'package.json': '{}' }));
    await shell(`npm install ${await source()}`, project);
    const tour = await shell('npx --no laneway init', project);

    const PORT = String(await freePort());
    const dev = new TestProcess('node_modules/.bin/laneway', ['dev'], { cwd: project, env: { PORT } });
    await dev.waitForOutput(/Laneway is ready/);
    const answers = [];
    for (const [, line] of tour.matchAll(/^ {2}(.+)/gm))
      answers.push(await shell(line!.replace(':3000', `:${PORT}`), project, { PORT, no_proxy: '127.0.0.1' }));

    const [written, queried, failed, listed] = answers as [string, string, string, string];
    expect(JSON.parse(written)).toMatchObject({ Id: 1, Name: 'Ada' });
    expect(JSON.parse(queried).value).toMatchObject([{ Name: 'Ada' }]);
    expect(listed).toContain(JSON.parse(failed).id);
    const http = new HttpClient(`http://127.0.0.1:${PORT}`);
    await waitFor(async () => (await http.get('/api/Customers/1')).body.WelcomedAt);

    const page = await http.get('/admin/', { accept: 'text/html' });
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(page.text)!;
    expect((await http.get(script!)).headers.get('content-type')).toContain('javascript');
    expect(await dev.stop()).toBe(0);
  },
  INSTALL_TIME,
);

test('both ways give the same files: built code and types, and no sources or tests', () => {
  const files = shippedFiles(projects['a tarball']!);
  expect(shippedFiles(projects.git!)).toEqual(files);
  expect(files).toEqual(
    expect.arrayContaining(['dist/libs/config/src/public.d.ts', 'k8s/base/kustomization.yaml']),
  );
  expect(files.filter((file) => /^(test|examples|bench)|\.spec\.|(?<!\.d)\.tsx?$|\.map$/.test(file))).toEqual(
    [],
  );
});

test('the starters and the client pass a strict type check, and the client loads', async () => {
  const project = projects['a tarball']!;
  const bare = createFolder();
  await runCli(['init'], { cwd: bare, env: { DATABASE_URL: 'postgres://app@localhost/shop' } });
  expect(readFileSync(join(bare, 'laneway.config.ts'), 'utf8')).not.toContain('migrations');
  cpSync(join(bare, 'laneway.config.ts'), join(project, 'bare.ts'));
  const misuse = `import { defineConfig } from 'laneway';\n// @ts-expect-error\ndefineConfig({ retention: true });`;
  writeFileSync(join(project, 'uses.ts'), `export * from 'laneway/client';\n${misuse}`);

  const tsc = join(REPOSITORY, 'node_modules/.bin/tsc');
  await shell(
    `${tsc} --noEmit --strict --skipLibCheck --module nodenext --types node --typeRoots ${join(REPOSITORY, 'node_modules/@types')} *.ts`,
    project,
  );
  const exported = await shell(`node -e "import('laneway/client').then(console.log)"`, project);
  expect(exported).toMatch(/\[(class|Function)/);
});

test.each(['laneway.config.ts', 'laneway.config.mjs'])('laneway init leaves %s alone', async (file) => {
  const cwd = createFolder({ [file]: 'mine' });
  expect(await runCli(['init'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists'),
  });
  expect([readdirSync(cwd), readFileSync(join(cwd, file), 'utf8')]).toEqual([[file], 'mine']);
});

test('every command has --help, with examples', async () => {
  const helpOf = async (...path: string[]): Promise<string[]> => {
    const { stdout } = await runCli([...path, '--help']);
    expect(stdout).toMatch(new RegExp(`Examples:\\n[^]*laneway ${path.join(' ')}`));
    const [, list = ''] = /^Commands:\n([^]*?)\n\n/m.exec(stdout) ?? [];
    const names = [...list.matchAll(/^ {2}(?!help)(\w+)/gm)].map(([, name]) => name!);
    return [path.join(' '), ...(await Promise.all(names.map((name) => helpOf(...path, name)))).flat()];
  };
  expect(await helpOf()).toEqual(expect.arrayContaining(['init', 'gateway', 'poison replay']));
});
