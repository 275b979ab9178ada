import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createFolder, describeWith, HttpClient, REPOSITORY, spawnCli, waitFor } from '../harness/index.js';

describeWith('curl')('the README’s tour', () => {
  it('makes poison, holds the next command behind it, and replays it', async () => {
    const config = join(REPOSITORY, 'examples/record-shop/laneway.config.ts');
    const dev = spawnCli(['dev', '--port', '0', '--config', config], { cwd: createFolder() });
    const [, address] = await dev.waitForOutput(/ready at http:\/\/([\d.:]+)[^]*Ctrl-C/);

    const [tour] = /## A short tour[^]*?\n## /.exec(readFileSync(join(REPOSITORY, 'README.md'), 'utf8'))!;
    const script = [...tour.matchAll(/```sh\n([^]*?)```/g)].map(([, block]) => block).join('');
    const oneAnswerToALine = `curl() { command curl --noproxy '*' --fail-with-body "$@"; echo; }\n`;
    const { stdout } = await promisify(execFile)('bash', [
      '-ec',
      oneAnswerToALine + script.replaceAll('127.0.0.1:3000', address),
    ]);
    const answers = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));

    expect(answers).toMatchObject([
      { Name: 'The Kerbs' },
      {
        value: expect.arrayContaining([
          expect.objectContaining({ Artist: expect.objectContaining({ Name: expect.any(String) }) }),
        ]),
      },
      { Online: false },
      { type: 'ShipOrder', lane: 'Orders/1' },
      {
        value: [
          { type: 'PlaceOrder', state: 'poisoned', attempts: 12 },
          { type: 'ShipOrder', state: 'held' },
        ],
      },
      { Online: true },
      { type: 'PlaceOrder', state: 'applied' },
      { Id: 1 },
    ]);
    const http = new HttpClient(`http://${address}`);
    await waitFor(async () => (await http.get('/api/Orders/1')).body.Status === 'shipped');
    expect(await dev.stop()).toBe(0);
  });
});
