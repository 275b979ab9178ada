import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { chromium, type Locator } from 'playwright-core';
import { atEndOfFile, waitFor } from '../harness/index.js';

const AXE = readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8');

export type Operator = Awaited<ReturnType<typeof openBrowser>>;

/** Waits until an assertion holds. */
export function eventually(assertion: () => Promise<void>) {
  return waitFor(() => assertion().then(() => true), { interval: 100 });
}

/** A page in Chromium, with a list of all that it should not have done. */
export async function openBrowser(url: string) {
  const browser = await chromium.launch({
    executablePath: execFileSync('which', ['chromium']).toString().trim(),
    args: ['--disable-gpu'],
  });
  atEndOfFile(() => browser.close());
  const page = await browser.newPage({
    baseURL: url,
    reducedMotion: 'reduce',
    viewport: { width: 1200, height: 800 },
  });
  page.setDefaultTimeout(30_000);

  const complaints: string[] = [];
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(String(error)));
  page.on(
    'request',
    (request) => new URL(request.url()).origin !== url && complaints.push(`It loaded ${request.url()}`),
  );

  const button = (name: string | RegExp, within: Pick<Locator, 'getByRole'> = page) =>
    within.getByRole('button', { name, exact: true });

  return {
    page,
    button,
    follow: (name: string | RegExp) => page.getByRole('link', { name, exact: true }).first().click(),
    see: (text: string | RegExp) => page.getByText(text).first().waitFor(),
    /** Gives those so far, and forgets them. */
    takeComplaints: () => complaints.splice(0),

    /** Says yes to the open dialog, and gives what it said. */
    async confirm(verb: string) {
      const dialog = page.getByRole('dialog');
      const text = await dialog.innerText();
      await button(verb, dialog).click();
      await dialog.waitFor({ state: 'detached' });
      return text;
    },

    /** Waits until the cells of a column of the first table are these. */
    async expectColumn(number: number, texts: string[]) {
      const cells = page.locator('table').first().locator(`tbody td:nth-child(${number})`);
      await eventually(async () => expect(await cells.allTextContents()).toEqual(texts));
    },

    /** Fails on a serious finding of axe, or on a page that is wider than its window. */
    async audit() {
      await page.locator('.loading').first().waitFor({ state: 'detached' });
      if (!(await page.evaluate('"axe" in window'))) await page.evaluate(AXE);
      const findings =
        await page.evaluate(`axe.run({ resultTypes: ['violations'], preload: false }).then(({ violations }) => violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .map(({ id, nodes }) => id + ': ' + nodes[0].html))`);
      expect(findings).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth - innerWidth')).toBeLessThanOrEqual(0);
    },
  };
}
