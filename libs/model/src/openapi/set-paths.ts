import type { Action } from '#config';
import { declaredNavigations } from '../metadata/csdl.js';
import type { EntitySet, Model, Property } from '../model.js';
import { jsonContent, parameters, reference, responses } from './components.js';
import { elementSchema, valuesSchema } from './set-schemas.js';

export type Paths = Record<string, object>;

export const ODATA_ROOT = '/odata/v4/';

const QUOTES = new Map([
  ['Edm.String', "'"],
  ['Edm.Binary', "binary'"],
  ['Edm.Duration', "duration'"],
]);
const WRITE_HEADERS = parameters('prefer', 'idempotencyKey', 'lane');
const CHANGE_HEADERS = [...parameters('ifMatch'), ...WRITE_HEADERS];
const DEFERRED = { 202: reference('responses', 'Accepted'), 204: reference('responses', 'NoContent') };

/** The routes of one set, for the actions that the caller has on it. */
export function setPaths(readable: Model, set: EntitySet, actions: readonly Action[]): Paths {
  const named = (id: string, summary: string, operation: object): object => ({
    tags: [set.name],
    operationId: `${set.name}.${id}`,
    summary,
    ...operation,
  });
  const when = (action: Action, operation: object): object | undefined =>
    actions.includes(action) ? operation : undefined;
  const collection = ODATA_ROOT + encodeURIComponent(set.name);
  const paths: Paths = {
    [collection]: {
      get: when('read', named('list', 'List rows', readMany(set))),
      post: when('create', named('create', 'Create a row', write(set, 'create'))),
    },
  };
  if (set.key.length === 0) return paths;

  const entity = `${collection}(${keyTemplate(set)})`;
  const key = set.key.map(keyParameter);
  paths[entity] = {
    parameters: key,
    get: when('read', named('read', 'Read a row', readOne(set))),
    patch: when('update', named('update', 'Change some properties', write(set, 'update'))),
    put: when('update', named('replace', 'Replace a row', write(set, 'replace'))),
    delete: when(
      'delete',
      named('delete', 'Delete a row', { parameters: CHANGE_HEADERS, responses: responses(DEFERRED) }),
    ),
  };
  for (const { name, target, isCollection } of declaredNavigations(readable, set)) {
    const read = isCollection ? readMany(target) : readOne(target);
    paths[`${entity}/${encodeURIComponent(name)}`] = {
      parameters: key,
      get: when('read', named(`${name}.read`, `Read its ${name}`, read)),
    };
  }
  return paths;
}

function keyTemplate({ key }: EntitySet): string {
  const parts = key.map(({ name, type }) => {
    const opening = QUOTES.get(type.edm);
    const value = opening === undefined ? `{${name}}` : `${opening}{${name}}'`;
    return key.length > 1 ? `${encodeURIComponent(name)}=${value}` : value;
  });
  return parts.join(',');
}

function keyParameter({ name, type }: Property): object {
  const description = type.edm === 'Edm.String' ? "Write a `'` twice." : undefined;
  return { name, in: 'path', required: true, description, schema: elementSchema(type) };
}

function readMany(set: EntitySet): object {
  const page = {
    '@odata.count': { type: 'integer' },
    value: { type: 'array', items: reference('schemas', set.name) },
    '@odata.nextLink': { type: 'string' },
  };
  return {
    parameters: parameters(
      'filter',
      'select',
      'expand',
      'orderby',
      'top',
      'skip',
      'count',
      'search',
      'apply',
    ),
    responses: responses({
      200: { description: 'A page of rows.', ...jsonContent({ type: 'object', properties: page }) },
    }),
  };
}

function readOne(set: EntitySet): object {
  return { parameters: parameters('select', 'expand'), responses: responses({ 200: row(set) }) };
}

function write(set: EntitySet, kind: 'create' | 'update' | 'replace'): object {
  return {
    parameters: kind === 'create' ? WRITE_HEADERS : CHANGE_HEADERS,
    requestBody: { required: true, ...jsonContent(valuesSchema(set, kind)) },
    responses: responses({ [kind === 'create' ? 201 : 200]: row(set), ...DEFERRED }),
  };
}

function row(set: EntitySet): object {
  return { description: 'The row.', ...jsonContent(reference('schemas', set.name)) };
}
