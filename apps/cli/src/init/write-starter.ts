import { writeFileSync } from 'node:fs';
import { findConfigFile } from '#config';
import { StartupError } from '#errors';
import { BARE_STARTER, SAMPLE_STARTER } from './starters.js';

const FILE = 'laneway.config.ts';
const JSON_BODY = `-H 'Content-Type: application/json' -d`;

const TOUR = `Start it with: npx laneway dev

Then, in another terminal, write and query:

  curl 127.0.0.1:3000/api/Customers ${JSON_BODY} '{"Name": "Ada"}'
  curl '127.0.0.1:3000/odata/v4/Customers?$filter=Email+eq+null'

Ada has no address, so this command keeps failing and is poisoned. See it at http://127.0.0.1:3000/admin/, or:

  curl 127.0.0.1:3000/commands -H 'Prefer: wait=10' ${JSON_BODY} '{"type": "Welcome", "payload": {"customerId": 1}}'
  npx laneway poison list

Mend the cause, and replay it:

  curl -X PATCH 127.0.0.1:3000/api/Customers/1 ${JSON_BODY} '{"Email": "ada@example.com"}'
  npx laneway poison replay --cause 'Welcome: Customer # has no address to write to.'`;

export interface InitOptions {
  readonly bare?: boolean;
}

export function writeStarter(options: InitOptions): void {
  const existing = findConfigFile(undefined);
  if (existing !== undefined) {
    throw new StartupError(`${existing} exists already. Edit it, or move it away to start afresh.`);
  }
  // A sample table has no place in a database that someone already has.
  const bare = options.bare ?? Boolean(process.env.DATABASE_URL);
  try {
    writeFileSync(FILE, bare ? BARE_STARTER : SAMPLE_STARTER, { flag: 'wx' });
  } catch (error) {
    throw new StartupError(`The config cannot be written: ${(error as Error).message}.`);
  }
  console.log(
    bare
      ? `Wrote ${FILE}, with no sample table.\n\nWith DATABASE_URL set to your database, start it with: npx laneway dev`
      : `Wrote ${FILE}, with a sample table and a command.\n\n${TOUR}`,
  );
}
