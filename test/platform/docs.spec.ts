import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { checkConfig, configSchema } from '#config';
import { catalogue } from '#errors';
import { REPOSITORY } from '../harness/index.js';

const page = (name: string) => readFileSync(join(REPOSITORY, 'docs', name), 'utf8');

test('docs/errors.md lists every code with its status, and no other', () => {
  const rows = [...page('errors.md').matchAll(/^\| `(\w+)` +\| (\d{3}) /gm)];
  expect(Object.fromEntries(rows.map(([, code, status]) => [code, Number(status)]))).toEqual(catalogue);
});

test('docs/configuration.md lists every key', () => {
  const config = checkConfig({ cors: { origins: [] }, limits: { rate: { requests: 1 } } });
  const groups = ['retry', 'worker', 'limits', 'errorLog', 'cors'] as const;
  const keys = Object.keys(configSchema.shape).flatMap((key) => {
    const group = groups.find((name) => name === key);
    return group ? Object.keys(config[group]!).map((inner) => `${group}.${inner}`) : key;
  });
  expect(keys.filter((key) => !page('configuration.md').includes(`| \`${key}\``))).toEqual([]);
});

test('every link leads to a file and a heading that exist, and the README lists every page', () => {
  const pages = readdirSync(join(REPOSITORY, 'docs')).filter((name) => name.endsWith('.md'));
  const anchorsOf = (file: string) =>
    [...readFileSync(file, 'utf8').matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = ['../README.md', ...pages].flatMap((name) =>
    [...page(name).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const here = join(REPOSITORY, 'docs', name);
      const file = path ? join(dirname(here), path) : here;
      return existsSync(file) && (!anchor || anchorsOf(file).includes(anchor)) ? [] : `${name} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
  expect(pages.filter((name) => !page('../README.md').includes(`](docs/${name}) `))).toEqual([]);
});
