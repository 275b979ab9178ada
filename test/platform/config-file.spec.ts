import { createDatabase, createFolder, runCli } from '../harness/index.js';

let DATABASE_URL: string;
beforeAll(async () => ({ url: DATABASE_URL } = await createDatabase()));

function migrateWith(files: Record<string, string>, ...args: string[]) {
  return runCli(['migrate', ...args], { cwd: createFolder(files), env: { DATABASE_URL } });
}

const withTypo = 'defineConfig({ limts: {} })';

test.each([
  ['laneway.config.ts', `import { defineConfig } from 'laneway'; export default ${withTypo} as object;`],
  ['laneway.config.mjs', `import { defineConfig } from 'laneway'; export default ${withTypo};`],
  ['laneway.config.js', `const { defineConfig } = require('laneway'); module.exports = ${withTypo};`],
])('%s is found and checked, in a folder with nothing installed', async (name, source) => {
  const { code, stderr } = await migrateWith({ [name]: source });
  expect(stderr).toContain(`${name} is not valid: limts: unknown key. Did you mean 'limits'?`);
  expect(code).toBe(1);
});

test('a config elsewhere may import zod, TypeORM entities and files of its own', async () => {
  const files = {
    'settings/note.ts': `
      import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
      @Entity() export class Note {
        @PrimaryGeneratedColumn() id!: number;
        @Column() text!: string;
      }`,
    'settings/app.ts': `
      import { z } from 'zod';
      import { Note } from './note.js';
      class Inspect1700000000000 {
        async up(runner) {
          console.log(z.string().parse(runner.manager.getRepository(Note).metadata.columns[1].type.name));
        }
      }
      export default { entities: [Note], migrations: [Inspect1700000000000] };`,
  };
  expect(await migrateWith(files, '--config', 'settings/app.ts')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^String$/m),
  });
});

test.each([
  ['export default { retry: ;', /could not be loaded: .*laneway.config.ts:1:\d+/],
  ['\nthrow new Error("no vault");', /could not be loaded: no vault at .*laneway.config.ts:2/],
  ['import "./gone.js"; export default {};', /could not be loaded: Cannot find module '.\/gone.js'/],
  ['export const config = {};', /has no default export/],
])('a file that says %j stops the start with one line', async (source, message) => {
  const { code, stderr } = await migrateWith({ 'laneway.config.ts': source });
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringMatching(message)]);
  expect(code).toBe(1);
});

test('a named file must exist', async () => {
  expect((await migrateWith({}, '--config', 'gone.ts')).stderr).toMatch(/gone.ts does not exist/);
});
