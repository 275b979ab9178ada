import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { atEndOfFile } from '../harness/clean-up.js';
import { createFolder, REPOSITORY } from '../harness/folders.js';
import { describeWith, startStack } from '../harness/index.js';

const ADMIN = 'admin-key-0123456789abcdef';
const CLERK = 'clerk-key-0123456789abcdef';
let stack;

beforeAll(async () => {
  stack = await startStack({
    sql: `
      create type mood as enum ('glad', 'sad');
      create table "Salaries" (id serial primary key, amount numeric);
      create table "Notes" (id serial primary key, title varchar(9) not null, mood mood, secret text,
        salary_id integer references "Salaries");
      create table "заказы" (code text, day date, tags text[], primary key (code, day));
      create view totals as select 1 as total;
      comment on table "Notes" is '<img src=x onerror="document.title=1"> Jottings';
      insert into "Notes" (title) values ('first');`,
    config: `
      import { z } from 'zod';
      const Part = z.object({ name: z.string(), get parts() { return z.array(Part); } });
      export default {
        auth: { apiKeys: [{ key: '${ADMIN}', sub: 'a', roles: ['admin'] }, { key: '${CLERK}', sub: 'c', roles: ['clerk'] }] },
        sets: { Notes: { hide: ['secret'], access: { clerk: { actions: ['read', 'create'] } } } },
        commands: {
          Assemble: { input: z.object({ part: Part, on: z.date().optional() }), roles: ['clerk'], handle() {} },
          Purge: { handle() {} },
        },
      };`,
  });
});

const documentFor = async (key) => (await stack.http.as(key).get('/openapi.json')).body;
const operationsOf = ({ paths }) =>
  Object.entries(paths).flatMap(([path, item]) =>
    Object.keys(item).flatMap((method) => (method === 'parameters' ? [] : `${method} ${decodeURI(path)}`)),
  );

it.each([ADMIN, CLERK])('is valid OpenAPI 3.1, with every reference resolved, for %s', async (key) => {
  const folder = createFolder({ 'openapi.json': JSON.stringify(await documentFor(key)) });
  const validator = join(REPOSITORY, 'node_modules/.bin/validate-api');
  const { stdout } = spawnSync(validator, [join(folder, 'openapi.json')], { encoding: 'utf8' });
  expect(JSON.parse(stdout)).toMatchObject({ valid: true });
});

it('describes the sets and the commands', async () => {
  const document = await documentFor(ADMIN);
  expect(operationsOf(document)).toEqual(
    expect.arrayContaining([
      "delete /odata/v4/заказы(code='{code}',day={day})",
      'get /odata/v4/Notes({id})/salary',
      'post /odata/v4/Purge',
    ]),
  );
  expect(Object.keys(document.paths['/odata/v4/totals'])).toEqual(['get']);
  expect(document.paths['/odata/v4/Notes'].post.requestBody.content['application/json'].schema).toMatchObject(
    {
      required: ['title'],
      properties: { title: { type: 'string', maxLength: 9 }, mood: { enum: ['glad', 'sad', null] } },
    },
  );
  expect(document.components.schemas['Assemble.Payload'].required).toEqual(['part']);
});

it('shows a caller only what that caller may use', async () => {
  const document = await documentFor(CLERK);
  expect(operationsOf(document).filter((operation) => operation.includes('/odata/'))).toEqual([
    'post /odata/v4/Assemble',
    'get /odata/v4/Notes',
    'post /odata/v4/Notes',
    'get /odata/v4/Notes({id})',
  ]);
  expect(JSON.stringify(document)).not.toMatch(/Salaries|secret|Purge|totals/);
  expect((await stack.http.get('/openapi.json')).status).toBe(401);
});

describeWith('chromium')('the page at /docs', () => {
  it('takes a key and runs a query, and loads nothing from elsewhere', async () => {
    const executablePath = spawnSync('which', ['chromium'], { encoding: 'utf8' }).stdout.trim();
    const browser = await chromium.launch({ executablePath });
    atEndOfFile(() => browser.close());
    const page = await browser.newPage();
    const origins = new Set();
    const faults = [];
    page.on('request', (request) => origins.add(new URL(request.url()).origin));
    page.on('pageerror', (error) => faults.push(error));

    await page.goto(`${stack.http.url}/docs`);
    await page.getByLabel('API key or token').fill(CLERK);
    await page.getByRole('button', { name: 'Use it' }).click();
    page.on('console', (message) => faults.push(message.text()));
    await page.getByRole('button', { name: /List rows/ }).click();
    await page.getByRole('button', { name: 'Execute' }).click();
    await page.locator('.live-responses-table').getByText('"first"').waitFor();

    expect([...origins]).toEqual([stack.http.url]);
    expect(await page.getByText('<img src=x').count()).toBe(1);
    expect(faults).toEqual([]);
  });
});
