import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { chromium } from 'playwright-core';
import { atEndOfFile, describeWith, freePort, startStack } from '../harness/index.js';

describeWith('chromium')('in a browser', () => {
  test('an operator signs in once to Bull Board, and a page from elsewhere cannot use that', async () => {
    const config = `export default { auth: { apiKeys: [{ key: 'ops-key', sub: 'ops', roles: ['admin'] }] } };`;
    const { http } = await startStack({ config, services: ['gateway'] });
    const browser = await chromium.launch({
      executablePath: execFileSync('which', ['chromium']).toString().trim(),
    });
    atEndOfFile(() => browser.close());
    const page = await browser.newPage();
    await page.route(
      (url) => url.hostname !== '127.0.0.1',
      (route) => route.abort(),
    );

    await page.goto(`${http.url}/admin/queues`);
    await page.getByLabel('API key').fill('wrong');
    await page.getByRole('button').click();
    expect(await page.getByRole('alert').textContent()).toMatch(/not known/);

    const queues = page.waitForResponse(/\/admin\/queues\/api\/queues/);
    await page.getByLabel('API key').fill('ops-key');
    await page.getByRole('button').click();
    expect((await queues).status()).toBe(200);
    expect(await page.evaluate('document.cookie')).not.toContain('laneway');

    // Another port is the same site, so the browser does send the cookie.
    const port = await freePort();
    const form = `<!doctype html><form method="post" action="${http.url}/admin/pause"><button>Win</button></form>`;
    const elsewhere = createServer((_request, response) =>
      response.setHeader('content-type', 'text/html').end(form),
    );
    await once(elsewhere.listen(port, '127.0.0.1'), 'listening');
    atEndOfFile(() => elsewhere.close().closeAllConnections());
    await page.goto(`http://127.0.0.1:${port}/`);
    const forged = page.waitForResponse(/\/admin\/pause/);
    await page.getByRole('button').click();
    expect((await (await forged).json()).error.code).toBe('ForeignOrigin');
  });
});
