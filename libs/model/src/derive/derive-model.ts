import { createHash } from 'node:crypto';
import type { Config } from '#config';
import type { Catalogue } from '../catalogue/catalogue.js';
import type { Model } from '../model.js';
import { commandActions } from './actions.js';
import { ColumnTypes } from './column-types.js';
import { draftSet } from './draft-set.js';
import type { Findings } from './findings.js';
import { independentRowsTest } from './independent-rows.js';
import { NameScope } from './names.js';
import { addNavigations } from './navigations.js';
import { relationships } from './relationships.js';
import { servedTables } from './served-tables.js';

export type ModelOptions = Pick<Config, 'sets' | 'commands'>;

export function deriveModel(
  namespace: string,
  catalogue: Catalogue,
  options: ModelOptions,
  findings: Findings,
): Model {
  const tables = servedTables(catalogue.tables, options.sets, findings);
  // Entity types, actions, enums and the container share one namespace, and choose in that order.
  const names = new NameScope(tables.map((table) => table.name));
  const actions = commandActions(options.commands, names);
  const context = {
    types: new ColumnTypes(catalogue, names),
    hasIndependentRows: independentRowsTest(catalogue),
    findings,
  };

  const drafts = tables.flatMap((table) => draftSet(table, context) ?? []);
  addNavigations(relationships(drafts, catalogue.foreignKeys));
  for (const draft of drafts) draft.members.check(findings);
  findings.throwIfRefused();

  return {
    namespace,
    version: versionOf(catalogue, options),
    containerName: names.claim('Container'),
    sets: new Map(drafts.filter((draft) => !draft.isHidden).map(({ set }) => [set.name, set])),
    actions,
    warnings: findings.warnings,
  };
}

function versionOf(catalogue: Catalogue, { sets, commands }: ModelOptions): string {
  const shapes = Object.entries(sets).map(([name, options]) => [name, { ...options, validate: undefined }]);
  const source = JSON.stringify([catalogue, shapes, Object.keys(commands)]);
  return createHash('sha256').update(source).digest('base64url').slice(0, 16);
}
