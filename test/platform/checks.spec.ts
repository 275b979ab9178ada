import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, REPOSITORY, TestProcess } from '../harness/index.js';

async function runScript(script: string, args: string[], cwd: string) {
  const run = new TestProcess(process.execPath, [join(REPOSITORY, script), ...args], { cwd });
  return { code: await run.exited, output: run.output };
}

test.each([
  [10, 0],
  [9, 1],
])('with a floor of 10, %i passed tests give the exit code %i', async (numPassedTests, code) => {
  const folder = createFolder({
    'least.json': '{"test":10}',
    'test.json': JSON.stringify({ numPassedTests, numFailedTests: 0 }),
  });
  expect((await runScript('scripts/check-test-count.js', ['least.json', '.'], folder)).code).toBe(code);
});

test('the import rules catch each kind of breach', async () => {
  const folder = createFolder({
    '.dependency-cruiser.mjs': readFileSync(join(REPOSITORY, '.dependency-cruiser.js'), 'utf8'),
    'package.json': readFileSync(join(REPOSITORY, 'package.json'), 'utf8'),
    'apps/worker/src/main.ts': `import '../../reader/src/main.js';`,
    'apps/reader/src/main.ts': `import '../../../libs/json/src/inner.js';`,
    'libs/json/src/inner.ts': 'export {};',
    'libs/json/src/index.ts': `import '../../../apps/reader/src/main.js';`,
    'libs/odata/src/index.ts': `import 'node:fs'; import '#query';`,
    'libs/query/src/index.ts': `import '#odata';`,
  });
  const { code, output } = await runScript('node_modules/.bin/depcruise', ['apps', 'libs'], folder);
  expect(code).not.toBe(0);
  expect(new Set(output.match(/(?<=error )[\w-]+/g))).toEqual(
    new Set([
      'libs-never-import-apps',
      'only-the-cli-imports-other-apps',
      'a-lib-is-imported-through-its-index',
      'no-cycles-between-libs',
      'parser-and-compiler-do-no-io-and-know-no-nest',
    ]),
  );
});
