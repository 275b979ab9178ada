import type { Config } from '#config';
import type { Database } from '#database';
import { readCatalogue } from './catalogue/read-catalogue.js';
import { DEFAULT_SET_OPTIONS } from './derive/default-options.js';
import { deriveModel } from './derive/derive-model.js';
import { Findings } from './derive/findings.js';
import type { Model } from './model.js';

export type ModelConfig = Pick<Config, 'schemas' | 'sets' | 'commands'>;

const NEVER_SERVED = /^(laneway$|bullmq$|information_schema$|pg_)/;
const OPERATOR_PREFIX = 'admin_';

/** Reads what Laneway serves. Throws `ModelConfigError` where the config does not fit the database. */
export async function readModel(database: Database, config: ModelConfig): Promise<Model> {
  const findings = new Findings();
  config.schemas.forEach((schema, index) => {
    if (NEVER_SERVED.test(schema)) findings.refuse(`schemas[${index}]`, `'${schema}' is never served.`);
  });
  findings.throwIfRefused();

  const catalogue = await readCatalogue(database, config.schemas);
  for (const schema of config.schemas) {
    if (!catalogue.schemas.includes(schema)) findings.warn(`The database has no schema '${schema}'.`);
  }
  return deriveModel('Laneway', catalogue, config, findings);
}

/** Each view `laneway.admin_<name>` as the read-only set `<name>`, with the key `id`. */
export async function readOperatorModel(database: Database): Promise<Model> {
  const catalogue = await readCatalogue(database, ['laneway']);
  const tables = catalogue.tables.filter((table) => table.isView && table.name.startsWith(OPERATOR_PREFIX));
  const sets = Object.fromEntries(
    tables.map(({ name }) => [
      name.slice(OPERATOR_PREFIX.length),
      { ...DEFAULT_SET_OPTIONS, table: name, key: ['id'] },
    ]),
  );
  return deriveModel('Laneway.Admin', { ...catalogue, tables }, { sets, commands: {} }, new Findings());
}
