import { execFile } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createFolder, REPOSITORY } from '../harness/folders.js';

/** Has odata2ts generate a client from `$metadata`, runs the script with it, and gives the JSON that it prints. */
export async function runGeneratedClient(metadata: string, script: string, root: string) {
  const compilerOptions = { module: 'commonjs', target: 'es2020', skipLibCheck: true };
  const cwd = createFolder({
    'shop.xml': metadata,
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'main.cjs': script,
  });
  symlinkSync(join(REPOSITORY, 'node_modules'), join(cwd, 'node_modules'));
  const node = (...args) => promisify(execFile)(process.execPath, args, { cwd });

  await node(
    'node_modules/.bin/odata2ts',
    '--source',
    'shop.xml',
    '--output',
    'generated',
    '--emit-mode',
    'js',
  );
  return JSON.parse((await node('main.cjs', root)).stdout);
}
