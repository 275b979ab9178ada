import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { StartupError } from '#errors';
import { GatewayClient, type GatewayOptions } from '../gateway-client.js';
import { commandTypes } from './command-types.js';
import { setTypes } from './set-types.js';
import { objectType } from './type-text.js';

export interface TypesOptions extends GatewayOptions {
  readonly out?: string;
  readonly check?: boolean;
}

const HEADER = `// Written by \`laneway types\`. Run it again when the schema or a command changes.
/* eslint-disable */`;
const IMPORT = "import type * as laneway from 'laneway/client';";

/** The gateway is asked, so the types show just what the caller may read and send. */
export async function runTypes({ out, check, ...gatewayOptions }: TypesOptions): Promise<void> {
  if (check && out === undefined) throw new StartupError('--check needs the file to compare: give --out.');
  const text = await typesOf(new GatewayClient(gatewayOptions));
  if (out === undefined) return void process.stdout.write(text);

  const present = await readFile(out, 'utf8').catch(() => undefined);
  if (present?.replaceAll('\r\n', '\n') === text) return console.log(`${out} is up to date.`);
  if (check) throw new StartupError(`${out} is out of date. Run this again without --check.`);
  try {
    await mkdir(dirname(out), { recursive: true });
    await writeFile(out, text);
  } catch (cause) {
    throw new StartupError(`${out} could not be written: ${(cause as Error).message}`, { cause });
  }
  console.log(`Wrote ${out}.`);
}

async function typesOf(gateway: GatewayClient): Promise<string> {
  const sets = setTypes(await gateway.get('/odata/v4/$metadata?$format=json'));
  const commands = commandTypes(await gateway.get('/openapi.json'));
  const schema = objectType([
    { name: 'sets', type: sets.type },
    { name: 'commands', type: commands.type },
  ]);
  const parts = [...sets.declarations, ...commands.declarations, `export type Schema = ${schema};`];
  // An unused import would fail a project that has `noUnusedLocals`.
  const imports = parts.some((part) => /[:(] ?laneway\.[A-Z]/.test(part)) ? [IMPORT] : [];
  return `${[HEADER, ...imports, ...parts].join('\n\n')}\n`;
}
