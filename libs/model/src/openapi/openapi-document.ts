import type { Action } from '#config';
import type { CommandAction, EntitySet, Model } from '../model.js';
import { commandPaths, COMMANDS_TAG, payloadName, payloadSchema } from './command-paths.js';
import { asDescription, componentName, PARAMETERS, RESPONSES, SHARED_SCHEMAS } from './components.js';
import { setPaths } from './set-paths.js';
import { entitySchema } from './set-schemas.js';

/** What the reader of a document may do. The rest is left out of it. */
export interface Permissions {
  mayAccess(set: EntitySet, action: Action): boolean;
  maySend(action: CommandAction): boolean;
  readonly needsCredentials: boolean;
}

const DESCRIPTION =
  'Reads are OData 4 queries. Every write is a command: it is stored, applied once and in the order of its lane, ' +
  'and retried if it fails. The same sets are served as plain REST under `/api/`.';

/** OpenAPI 3.1 for the sets and the user's commands, ready for `JSON.stringify`. */
export function openApiDocument(model: Model, permissions: Permissions): object {
  const actionsOn = (set: EntitySet): Action[] =>
    (set.readOnly ? (['read'] as const) : (['read', 'create', 'update', 'delete'] as const)).filter(
      (action) => permissions.mayAccess(set, action),
    );
  const sets = [...model.sets.values()].filter((set) => actionsOn(set).length > 0);
  const readable = {
    ...model,
    sets: new Map([...model.sets].filter(([, set]) => permissions.mayAccess(set, 'read'))),
  };
  const actions = [...model.actions.values()].filter((action) => permissions.maySend(action));
  const paths = [commandPaths(actions), ...sets.map((set) => setPaths(readable, set, actionsOn(set)))];

  return {
    openapi: '3.1.0',
    info: { title: 'Laneway', version: model.version, description: DESCRIPTION },
    tags: [
      { name: COMMANDS_TAG },
      ...sets.map(({ name, comment }) => ({ name, description: asDescription(comment) })),
    ],
    security: permissions.needsCredentials ? [{ bearer: [] }] : [],
    paths: Object.fromEntries(
      paths.flatMap((group) => Object.entries(group)).filter(([, path]) => hasOperation(path)),
    ),
    components: {
      schemas: {
        ...Object.fromEntries(sets.map((set) => [componentName(set.name), entitySchema(readable, set)])),
        ...Object.fromEntries(
          actions.map((action) => [componentName(payloadName(action)), payloadSchema(action)]),
        ),
        ...SHARED_SCHEMAS,
      },
      parameters: PARAMETERS,
      responses: RESPONSES,
      securitySchemes: permissions.needsCredentials
        ? { bearer: { type: 'http', scheme: 'bearer', description: 'An API key or a JWT.' } }
        : undefined,
    },
  };
}

function hasOperation(path: object): boolean {
  return Object.entries(path).some(([name, operation]) => name !== 'parameters' && operation !== undefined);
}
