import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, REPOSITORY } from '../../harness/index.js';
import { shop } from '../shop.js';

describe('laneway types', () => {
  const types = (...options) => shop.stack.cli(['types', '--url', shop.stack.http.url, ...options]);

  it('writes types under which right code compiles, and a misspelt name does not', async () => {
    const compilerOptions = {
      strict: true,
      module: 'nodenext',
      lib: ['es2022', 'dom'],
      types: [],
      noEmit: true,
    };
    const folder = createFolder({
      'package.json': '{ "type": "module" }',
      'tsconfig.json': JSON.stringify({ compilerOptions: { ...compilerOptions, skipDefaultLibCheck: true } }),
      'usage.ts': readFileSync(join(__dirname, '../typed-usage.ts'), 'utf8'),
    });
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(REPOSITORY, join(folder, 'node_modules/laneway'));
    const out = ['--api-key', 'key', '--out', join(folder, 'schema.ts')];
    expect(await types(...out)).toMatchObject({ code: 0 });

    const compiler = join(REPOSITORY, 'node_modules/typescript/bin/tsc');
    const { stdout, status } = spawnSync(process.execPath, [compiler], { cwd: folder, encoding: 'utf8' });
    expect([stdout, status]).toEqual(['', 0]);

    expect(await types(...out, '--check')).toMatchObject({ code: 0 });
    appendFileSync(join(folder, 'schema.ts'), '// stale');
    expect(await types(...out, '--check')).toMatchObject({
      code: 1,
      output: expect.stringMatching('out of date'),
    });
  });
});
