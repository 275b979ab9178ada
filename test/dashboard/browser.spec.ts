import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  describeWith,
  type HttpClient,
  REPOSITORY,
  type Stack,
  startStack,
  waitFor,
} from '../harness/index.js';
import { eventually, openBrowser, type Operator } from './operator.js';

const KEY = 'the-operators-key';
const MARKUP = '<img src=x onerror=alert(1)>';
const LARGE = '12345678901234567890';

const CONFIG = `
  import shop from ${JSON.stringify(join(REPOSITORY, 'examples/record-shop/laneway.config.ts'))};
  export default {
    ...shop,
    pages: undefined,
    auth: { apiKeys: [{ key: '${KEY}', sub: 'ops', roles: ['admin'] }] },
    retry: { receiveRetryCount: 1, maxRetryCycles: 1, retryCycleDelay: 10 },
    commands: {
      ...shop.commands,
      Note: { handle({ fail }) { if (fail) throw new Error(fail); } },
    },
  };`;

const SQL = `
  create table "Parcels" (
    "Id" bigint primary key, "Label" text, "Weight" numeric, "SentAt" timestamptz, "Tags" text[], "Extra" jsonb
  );
  insert into "Parcels" select n, 'Box ' || n, n, timestamptz '2024-01-01Z' + n * interval '1 day', array['t' || n % 3], null
  from generate_series(1, 80) n;
  insert into "Parcels" values
    (9007199254740993, 'O''Neil & 100%41', 0.12345678901234567890123, '2020-01-01 00:00:00.123456Z', '{}', '{"n": ${LARGE}}')`;

const idTime = (id: string) => new Date(parseInt(id.replace('-', '').slice(0, 12), 16)).toISOString();

describeWith('chromium')('the dashboard', () => {
  let stack: Stack;
  let http: HttpClient;
  let ops: Operator;

  beforeAll(async () => {
    stack = await startStack({ config: CONFIG, sql: SQL });
    http = stack.http.as(KEY);
    ops = await openBrowser(http.url);
    await ops.page.request.post('/admin/sign-in', { data: { credential: KEY } });
  });

  afterEach(() => expect(ops.takeComplaints()).toEqual([]));

  const send = async (...commands: object[]) =>
    (await http.post('/commands', commands)).body.value.map(({ id }) => id);
  const stateOf = async (id: string) => (await http.get(`/commands/${id}`)).body.state;
  const reach = (state: string, ids: string[]) =>
    waitFor(async () => (await Promise.all(ids.map(stateOf))).every((found) => found === state), {
      interval: 100,
    });
  const switchProvider = (Online: boolean) => http.patch('/api/PaymentProviders/1', { Online });
  const order = (orderId: number) =>
    ['PlaceOrder', 'ShipOrder'].map((type) => ({ type, payload: { orderId } }));
  const note = (fail: string | null, lane?: string) => ({ type: 'Note', payload: { fail }, lane });
  const open = (view: string, parameters = {}) =>
    ops.page.goto(`/admin/view/${view}?${new URLSearchParams(parameters)}`);
  // Pasted, because the editor reads text that is put straight into its element only later, and by guesswork.
  async function typePayload(text: string) {
    const editor = ops.page.getByRole('dialog').getByRole('textbox');
    await editor.press('ControlOrMeta+a');
    await editor.evaluate((element, pasted) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', pasted);
      element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
    }, text);
  }

  it('is served under a strict policy, with files that are compressed and kept for good', async () => {
    const { headers, text } = await http.get('/admin/');
    expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(headers.get('content-security-policy')).not.toContain('unsafe');
    expect(headers.get('cache-control')).toBe('no-store');
    const script = await http.get(/src="([^"]+)"/.exec(text)![1]);
    expect(script.headers.get('cache-control')).toContain('immutable');
    expect(script.headers.get('content-encoding')).toBe('gzip');
    expect((await http.get('/admin/assets/none.js')).body.error.code).toBe('UnknownRoute');
  });

  it('signs out, and in again to the view that was open', async () => {
    await open('lanes', { state: 'paused' });
    await ops.button('Sign out ops').click();
    await ops.page.getByLabel('API key').waitFor();
    // A poll may have been under way.
    expect(ops.takeComplaints().filter((complaint) => !complaint.includes('401'))).toEqual([]);
    await ops.audit();
    await ops.page.getByLabel('API key').fill(KEY);
    await ops.page.keyboard.press('Enter');
    await ops.see('No lane is paused');
  });

  it('shows poison as it comes, has it edited and replayed, and shows its lane drain', async () => {
    await ops.follow('Overview');
    await ops.see('All is well');
    await ops.audit();

    await switchProvider(false);
    await send(...order(1));
    const [, ship] = await send(...order(2));
    await ops.see('2 lanes are blocked, with 2 commands held');
    await ops.see('The payment provider is offline');
    await ops.audit();

    await ops.follow('Orders/1');
    await ops.expectColumn(3, ['poisoned', 'held']);
    await ops.see('Blocks the lane');
    await ops.audit();
    await ops.follow('PlaceOrder');
    await ops.see('Cycle 2: 2 attempts failed');
    await ops.see('1 command is held behind it');
    await ops.audit();

    await ops.button('Edit').click();
    await typePayload('{ "orderId": ');
    await ops.see('This is not JSON');
    expect(await ops.button('Replay with this payload').isDisabled()).toBe(true);
    await typePayload('{ "orderId": "two" }');
    await ops.button('Replay with this payload').click();
    expect(await ops.page.getByRole('alert').innerText()).toContain('orderId');
    expect(ops.takeComplaints()).toEqual([expect.stringContaining('400')]);

    await typePayload('{\n  "orderId": 2\n}');
    await eventually(async () =>
      expect(await ops.page.locator('dialog del').allTextContents()).toEqual(['  "orderId": 1']),
    );
    await ops.audit();
    await switchProvider(true);
    await ops.confirm('Replay with this payload');
    await ops.see('Edited by ops');
    await ops.see('Applied at attempt 5');
    await ops.follow('Orders/1');
    await ops.see('The lane is empty');

    // The edit has placed order 2, so its own PlaceOrder is not needed.
    await open('lane', { name: 'Orders/2' });
    await ops.expectColumn(3, ['poisoned', 'held']);
    await ops.button('Discard').click();
    expect(await ops.confirm('Discard 1 command')).toContain('The 1 command held behind will run without it');
    await ops.see('The lane is empty');
    expect(await stateOf(ship)).toBe('applied');
    expect((await http.get('/api/Orders/2')).body.Status).toBe('shipped');
  });

  it('replays a whole cause in two clicks, and leaves another alone', async () => {
    await switchProvider(false);
    const ids: string[] = [];
    for (const Customer of ['Ann', 'Bo', 'Cy']) {
      const { body } = await http.post('/odata/v4/Orders', { Customer, OrderLines: [{ AlbumId: 1 }] });
      ids.push(...(await send(...order(body.Id))));
    }
    const others = await send(note('Out of paper'), note('Out of paper'));
    await ops.follow('Overview');
    await ops.see('5 commands are poisoned');
    const cause = ops.page.getByRole('listitem').filter({ hasText: /payment provider.*3 poisoned3 held/ });
    await switchProvider(true);

    await ops.button('Replay', cause).click();
    expect(await ops.confirm('Replay 3 commands')).toContain('The 3 commands held behind will follow');
    await ops.see('Replayed 3 commands');
    await ops.see('3 applied');
    await reach('applied', ids);

    await ops.follow('All poison');
    await ops.expectColumn(2, ['Note', 'Note']);
    await ops.page.getByLabel('Select Note').last().check();
    await ops.audit();
    await ops
      .button('Discard', ops.page.getByRole('region', { name: '1 selected' }).locator('header'))
      .click();
    await ops.confirm('Discard 1 command');
    expect((await Promise.all(others.map(stateOf))).sort()).toEqual(['dropped', 'poisoned']);
  });

  it('charts what has happened', async () => {
    const [{ applied }] = await stack.sql<{ applied: number }>(
      `select count(*)::integer as applied from laneway.commands where state = 'applied'`,
    );
    const charted = async () =>
      (await http.get('/admin/activity?step=60')).body.value.reduce((sum, point) => sum + point.applied, 0);
    await waitFor(async () => (await charted()) === applied, { interval: 250 });
    expect((await http.get('/admin/activity?step=7')).status).toBe(400);
    await ops.follow('Overview');
    await ops.follow('3 h');
    await ops.page.locator('canvas').nth(1).waitFor();
    await ops.page.getByText('Nothing in this period').first().waitFor({ state: 'detached' });
  });

  it('shows markup as text, and rounds no number in an edit', async () => {
    const { body } = await http.post(
      '/commands',
      `{ "type": "Note", "payload": { "ref": ${LARGE}, "fail": "${MARKUP}" } }`,
    );
    await open('command', { id: body.id });
    await ops.button('Edit').click();
    const shown = await ops.page.getByRole('dialog').getByRole('textbox').innerText();
    expect(await ops.page.locator('.callout strong').innerText()).toBe(MARKUP);
    expect(await ops.page.locator('main img').count()).toBe(0);

    await typePayload(shown.replace('fail', 'note'));
    await ops.confirm('Replay with this payload');
    await reach('applied', [body.id]);
    expect((await http.get(`/commands/${body.id}`)).text).toContain(
      `"payload":{"ref":${LARGE},"note":"${MARKUP}"}`,
    );
  });

  it('pauses, cancels and resumes in one lane, whatever its name', async () => {
    const name = '..';
    await open('lane', { name, owner: 'ops' });
    await ops.button('Pause').click();
    await ops.confirm('Pause');
    expect((await http.get('/admin/pause')).body.paused).toBe(false);
    const ids = await send(note(null, name), note(null, name), note(null, name));
    await ops.expectColumn(3, ['queued', 'queued', 'queued']);

    await ops.button('Cancel').nth(1).click();
    await ops.confirm('Cancel the command');
    expect(await Promise.all(ids.map(stateOf))).toEqual(['queued', 'cancelled', 'queued']);
    await ops.button('Cancel waiting').click();
    await ops.confirm('Cancel them');
    await ops.see('Cancelled 2 commands');

    const later = await send(note(null, name));
    await ops.button('Resume').click();
    await ops.confirm('Resume');
    await reach('applied', later);
    await ops.follow('History');
    await ops.expectColumn(3, ['applied', 'cancelled', 'cancelled', 'cancelled']);
  });

  it('pauses and resumes everything, by keyboard', async () => {
    await ops.follow('Overview');
    await ops.button('Pause everything').waitFor();
    const { keyboard } = ops.page;
    const dialog = ops.page.locator('dialog');
    const pressAndConfirm = async () => {
      await keyboard.press('Enter');
      await dialog.waitFor();
      await keyboard.press('Tab');
      await keyboard.press('Enter');
      await dialog.waitFor({ state: 'detached' });
    };
    await keyboard.press('Tab');
    await pressAndConfirm();
    await ops.see('Everything is paused');
    const ids = await send(note(null));
    await ops.see('1 is waiting');
    await pressAndConfirm();
    await reach('applied', ids);
  });

  it('searches commands by type, state, time and id', async () => {
    const { page } = ops;
    const [id] = await send({ type: 'PlaceOrder', payload: { orderId: 999 } });
    await reach('rejected', [id]);
    await ops.follow('Commands');
    await page.getByLabel('Type').fill('PlaceOrder');
    await page.getByLabel('State').selectOption('rejected');
    await page.getByLabel('Accepted from').fill('2020-01-01T00:00');
    await ops.button('Search').click();
    await ops.expectColumn(2, ['Orders/999']);
    await ops.audit();
    await page.getByLabel('Accepted before').fill('2020-01-02T00:00');
    await ops.button('Search').click();
    await ops.see('No commands found');
    await page.getByLabel('Id', { exact: true }).fill(id);
    await ops.button('Search').click();
    await ops.see('There is no order 999');
  });

  it('pages through commands, whether they are waiting or finished', async () => {
    await http.post('/admin/pause');
    const ids = await send(...Array.from({ length: 27 }, (_, n) => note(null, `n${n}`)));
    const expectOldest = async (search: object) => {
      await open('commands', search);
      await ops.follow('Older');
      await ops.expectColumn(2, ['n1', 'n0']);
    };
    await expectOldest({ state: 'queued' });
    await http.post('/admin/resume');
    await reach('applied', ids);
    await expectOldest({ state: 'applied', from: idTime(ids[0]) });
  });

  it('builds a filter, and sorts, pages and exports its result', async () => {
    const { page } = ops;
    const setRule = async (index: number, property: string, operator: string, value: string) => {
      await page.getByLabel('Property').nth(index).selectOption(property);
      await page.getByLabel('Operator').nth(index).selectOption({ label: operator });
      await page.getByLabel('Value').nth(index).fill(value);
    };
    await ops.follow('Data');
    await ops.follow(/^Parcels/);
    await ops.button('Add a rule').click();
    await setRule(0, 'Weight', 'is at most', '1 or true');
    expect(await ops.button('Apply').isDisabled()).toBe(true);
    await page.getByLabel('Value').fill('78');
    await ops.button('Add a group').click();
    await setRule(1, 'Tags', 'has', 't0');
    await setRule(2, 'Label', 'contains', "o'neil & 100%41");
    await ops.button('Apply').click();
    await ops.see('1–25 of 27');
    await ops.button('Weight').click();
    await page.locator('[aria-sort=ascending] button').click();
    await ops.button('Next').click();
    await ops.expectColumn(2, ['3', '9007199254740993']);
    await ops.audit();

    await page.reload();
    await ops.see('26–27 of 27');
    await page.getByText('Columns').click();
    for (const name of ['Label', 'SentAt', 'Tags', 'Extra'])
      await page.getByRole('checkbox', { name }).uncheck();
    await page.keyboard.press('Escape');
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await ops.button('Copy the OData URL').click();
    await ops.see('Copied');
    const { value } = (await http.get(await page.evaluate('navigator.clipboard.readText()'))).body;
    expect([value.length, value[0]]).toEqual([27, { '@odata.etag': expect.any(String), Id: 78, Weight: 78 }]);

    const [download] = await Promise.all([page.waitForEvent('download'), ops.button('Export CSV').click()]);
    const lines = readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\r\n');
    expect([lines.length, lines[0], lines[27]]).toEqual([
      28,
      'Id,Weight',
      '9007199254740993,0.12345678901234567890123',
    ]);
  });

  it('edits a row with every digit kept, follows the command, and overwrites nobody', async () => {
    const { page } = ops;
    const stored = async () =>
      (
        await stack.sql(
          `select "Label", "Weight", "Extra"::text, "Tags" from "Parcels" where "Id" = 9007199254740993`,
        )
      )[0];
    await page.getByRole('link', { name: 'Open' }).last().click();
    const field = (name: string) => page.getByLabel(name, { exact: true });
    await field('Weight').fill(`${await field('Weight').inputValue()}4`);
    await field('Extra').fill((await field('Extra').inputValue()).replace('}', ',"m":1}'));
    await page.getByLabel('Tags is null').check();
    await stack.sql(`update "Parcels" set "Label" = 'Theirs' where "Id" = 9007199254740993`);
    await ops.button('Save 3 changes').click();
    await ops.see('The change was rejected');
    await eventually(async () => expect(await field('Label').inputValue()).toBe('Theirs'));
    await ops.audit();

    await ops.button('Save 3 changes').click();
    await ops.see('The change is saved');
    expect(await stored()).toEqual({
      Label: 'Theirs',
      Weight: '0.123456789012345678901234',
      Extra: `{"m": 1, "n": ${LARGE}}`,
      Tags: null,
    });
    await ops.follow('See its command');
    await page.getByRole('heading', { name: 'Parcels.update' }).waitFor();
  });

  it('leads from a row to its related rows', async () => {
    await open('row', { set: 'Albums', key: '{"Id":1}' });
    await ops.see('The Paper Ferries');
    await ops.page
      .getByRole('region', { name: 'Songs' })
      .getByRole('link', { name: 'Open as a grid' })
      .click();
    await ops.see('The Songs of Albums(1)');
    await ops.expectColumn(2, ['1', '2', '3']);
  });

  it('logs an error of its own, and shows it with its stack', async () => {
    await ops.page.evaluate(`reportError(new RangeError('${MARKUP}'))`);
    await ops.follow('Errors');
    await ops.follow('Browser');
    await ops.follow(MARKUP);
    await ops.see(`RangeError: ${MARKUP}`);
    expect(ops.takeComplaints()).toEqual([`RangeError: ${MARKUP}`]);
  });

  it('fits a phone, in the dark', async () => {
    await ops.page.setViewportSize({ width: 390, height: 700 });
    await ops.button('Dark theme').click();
    await reach('poisoned', await send(note('x'.repeat(400), 'y'.repeat(200))));
    await ops.audit();
    for (const section of ['Overview', /^Poison/, 'Lanes', 'Errors']) {
      await ops.follow(section);
      await ops.see(/xxxx|yyyy/);
      await ops.audit();
    }
    expect(await ops.page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe(
      'rgb(14, 17, 22)',
    );
  });

  it('says what is down, and when it is disconnected or signed out', async () => {
    await Promise.all([stack.reader.kill(), stack.worker.stop()]);
    await ops.follow('Overview');
    await ops.see('No reader answers');
    await ops.see('No worker is alive');
    await ops.follow('Data');
    await ops.see('No reader can be reached');

    await ops.page.context().setOffline(true);
    await ops.see('Disconnected');
    await ops.page.context().clearCookies();
    await ops.page.context().setOffline(false);
    await ops.see('You are signed out');
    await ops.page.close();
    expect(
      ops.takeComplaints().filter((complaint) => !complaint.startsWith('Failed to load resource')),
    ).toEqual([]);
  });
});
