import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { type Browser, chromium, type Page } from 'playwright-core';
import {
  atEndOfFile,
  describeWith,
  rawRequest,
  REPOSITORY,
  type Stack,
  startStack,
  waitFor,
} from '../harness/index.js';

describeWith('chromium')("the client in a browser, on the example's page", () => {
  let stack: Stack;
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    stack = await startStack({
      env: { LANEWAY_CONFIG: join(REPOSITORY, 'examples/record-shop/laneway.config.ts') },
    });
    browser = await chromium.launch({
      executablePath: execFileSync('which', ['chromium']).toString().trim(),
    });
    atEndOfFile(() => browser.close());
    page = await browser.newPage();
    await page.route(
      (url) => url.hostname !== '127.0.0.1',
      (route) => route.abort(),
    );
    await page.goto(stack.http.url);
  });

  const read = async (path) => (await stack.http.get(path)).body;
  const shows = (selector, texts) =>
    waitFor(async () => (expect(await page.locator(selector).allTextContents()).toEqual(texts), true));
  const field = (label) => page.locator('.fields').getByLabel(label);
  const click = (name) => page.getByRole('button', { name }).last().click();

  async function open(id) {
    await page.evaluate(`location.hash = '${id}'`);
    await shows('#editor h2', [`Album ${id}`]);
  }

  it('pages and filters the albums', async () => {
    await shows('#range', ['1–5 of 7']);
    await click('Next');
    await shows('#albums .names strong', ['Timetable for Low Tide', 'Tuesdays at the Laundrette']);
    await page.getByLabel('Search').fill("o'dray");
    await shows('#albums .names strong', ['Porch Light Arithmetic']);
    await page.getByLabel('Search').fill('');
    await page.getByLabel('Genre').selectOption('Blues');
    await shows('#range', ['1–2 of 2']);
  });

  it('creates, updates, adds a child, and runs nothing after a refused edit', async () => {
    const outcome = await page.evaluate(`(async () => {
      const { createClient } = await import('/client.js');
      const heard = [];
      const queue = createClient().queue({ onError: (error) => heard.push(error.code) });
      const album = queue.send('Albums.create', { values: { Title: 'Queued', ArtistId: 1 } });
      const update = (values) => queue.send('Albums.update', { key: { Id: album.ref('Id') }, values });
      const settled = await Promise.allSettled([
        album,
        update({ Price: 9 }),
        queue.send('Songs.create', { values: { Title: 'Child', AlbumId: album.ref('Id') } }),
        update({ Stock: -1 }),
        update({ Price: 99 }),
      ]);
      return { heard, states: settled.map(({ value, reason }) => value?.state ?? reason.code) };
    })()`);
    expect(outcome).toEqual({
      heard: ['CheckViolation'],
      states: ['applied', 'applied', 'applied', 'CheckViolation', 'CheckViolation'],
    });
    expect(await read("/api/Albums?$filter=Title eq 'Queued'&$expand=Songs")).toMatchObject([
      { Price: 9, Stock: 0, Songs: [{ Title: 'Child' }] },
    ]);
  });

  it('autosaves a new album with a song, and marks a refused field', async () => {
    await click('New album');
    await field('Title').fill('<b>Typed</b>');
    await click('Add a song');
    await page.getByLabel('Song title').fill('');
    await shows('.state', ['Not saved']);
    expect(await page.getByLabel('Song title').getAttribute('aria-invalid')).toBe('true');

    await page.getByLabel('Song title').fill('Named');
    await shows('.state', ['Saved']);
    expect(await read(`/api/Albums/${new URL(page.url()).hash.slice(1)}?$expand=Songs`)).toMatchObject({
      Title: '<b>Typed</b>',
      Songs: [{ Track: 1, Title: 'Named' }],
    });
  });

  it('offers both sides of a conflict', async () => {
    await open(2);
    await stack.http.patch('/api/Albums/2', { Stock: 3 });
    await field('Price').fill('11');
    await click('Keep my changes');
    await shows('.state', ['Saved']);
    expect([await read('/api/Albums/2'), await field('Stock').inputValue()]).toMatchObject([
      { Price: 11, Stock: 3 },
      '3',
    ]);
  });

  it('keeps edits that were made offline over a reload, the last of them flushed as the page goes', async () => {
    await open(7);
    await page.context().setOffline(true);
    await click('Add a song');
    await shows('#status', ['Offline. 1 change is waiting']);
    await page.getByLabel('Song title').last().fill('Cut Once');
    await shows('#status', ['Offline. 2 changes are waiting']);
    await field('Title').fill('Offcuts, revised');
    await page.goto('about:blank');
    await page.context().setOffline(false);
    expect(await read('/api/Albums/7')).toMatchObject({ Title: 'Offcuts' });

    await page.goto(`${stack.http.url}/app/#7`);
    await shows('#editor h2', ['Album 7']);
    expect(await read('/api/Albums/7?$expand=Songs')).toMatchObject({
      Title: 'Offcuts, revised',
      Songs: [{ Title: 'Measure Twice' }, { Title: 'Cut Once' }],
    });
    expect(await page.evaluate('localStorage.length')).toBe(0);
  });

  it('sends uncaught errors to the error log once each, and does not loop where that fails', async () => {
    const reports = [];
    await page.route('**/errors', (route) => {
      const { message } = route.request().postDataJSON();
      reports.push(message);
      return message === 'unsendable' ? route.abort() : route.continue();
    });
    const failed = page.waitForEvent('requestfailed');
    await page.addScriptTag({ content: `throw new Error('unsendable');` });
    await failed;
    await page.addScriptTag({
      content: `for (let i = 0; i < 30; i++) queueMicrotask(() => { throw new Error('thrown'); });
        Promise.reject('rejected');`,
    });
    const logged = await waitFor(async () => {
      const { value } = await read("/admin/errors?$filter=source eq 'browser'&$orderby=message");
      return value.length >= 2 && value;
    });
    expect(logged).toMatchObject([{ message: 'rejected' }, { message: 'thrown', count: 1, line: 1 }]);
    expect(reports.sort()).toEqual(['rejected', 'thrown', 'unsendable']);
  });

  test.each([
    ['/app', 301],
    ['/app/style.css', 200],
    ['/app/missing.js', 404],
    ['/app/../laneway.config.ts', 400],
    ['/app/%2e%2e/laneway.config.ts', 400],
    ['/app/%00', 400],
    ['/client/index.js.map', 404],
    ['/client/../../config/src/index.js', 400],
  ])('answers %s with %i', async (path, status) => {
    const answer = await rawRequest(
      Number(new URL(stack.http.url).port),
      `GET ${path} HTTP/1.1`,
      'Host: localhost',
    );
    expect(answer.status).toBe(status);
  });
});
