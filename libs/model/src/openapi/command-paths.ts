import type { CommandAction, JsonSchema } from '../model.js';
import { jsonContent, parameters, reference, responses } from './components.js';
import { ODATA_ROOT, type Paths } from './set-paths.js';

export const COMMANDS_TAG = 'Sending commands';

const tags = [COMMANDS_TAG];
const COMMAND = reference('schemas', 'Laneway.Command');
const ACCEPTED = reference('responses', 'Accepted');
const STANDING = { description: 'The command as it stands.', ...jsonContent(COMMAND) };

export function payloadName({ name }: CommandAction): string {
  return `${name}.Payload`;
}

/** The command's own schema, with the references inside it pointed at its place in the document. */
export function payloadSchema(action: CommandAction): JsonSchema {
  const { $ref: home } = reference('schemas', payloadName(action));
  const text = JSON.stringify({ ...action.schema, $schema: undefined }, (name, value: unknown) =>
    name === '$ref' && typeof value === 'string' && value.startsWith('#') ? home + value.slice(1) : value,
  );
  return JSON.parse(text) as JsonSchema;
}

export function commandPaths(actions: readonly CommandAction[]): Paths {
  return {
    ...Object.fromEntries(
      actions.map((action) => [ODATA_ROOT + encodeURIComponent(action.name), { post: invoke(action) }]),
    ),
    '/commands': { post: submit(actions) },
    '/commands/{id}': {
      parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'string', format: 'uuid' } }],
      get: {
        tags,
        operationId: 'readCommand',
        summary: 'Read a command and its outcome',
        parameters: parameters('prefer'),
        responses: responses({ 200: STANDING }),
      },
      delete: {
        tags,
        operationId: 'cancelCommand',
        summary: 'Cancel a command that has not begun',
        responses: responses({ 200: STANDING }),
      },
    },
  };
}

function invoke(action: CommandAction): object {
  const payload = reference('schemas', payloadName(action));
  const result = { type: 'object', properties: { value: { description: 'What the handler gave.' } } };
  return {
    tags,
    operationId: `${action.name}.send`,
    summary: `Send ${action.commandType} and wait for its result`,
    parameters: parameters('prefer', 'idempotencyKey', 'lane'),
    requestBody: jsonContent(action.parameters ? payload : { type: 'object', properties: { payload } }),
    responses: responses({
      200: { description: 'The command was applied.', ...jsonContent(result) },
      202: ACCEPTED,
      204: reference('responses', 'NoContent'),
    }),
  };
}

function submit(actions: readonly CommandAction[]): object {
  const request = (title: string, type: JsonSchema, payload: JsonSchema): JsonSchema => ({
    title,
    type: 'object',
    required: ['type'],
    properties: { type, payload, lane: { type: 'string' }, onRejection: { enum: ['continue', 'halt'] } },
  });
  const kinds = [
    ...actions.map((action) =>
      request(action.commandType, { const: action.commandType }, reference('schemas', payloadName(action))),
    ),
    request(
      'A built-in write',
      { type: 'string', pattern: '\\.(create|update|replace|delete)$' },
      { type: 'object', properties: { key: { type: 'object' }, values: { type: 'object' } } },
    ),
  ];
  return {
    tags,
    operationId: 'submitCommands',
    summary: 'Submit a command, or an array of them',
    description: 'An array is accepted whole or not at all, and is answered with `{ "value": [commands] }`.',
    parameters: parameters('prefer', 'idempotencyKey', 'lane'),
    requestBody: {
      required: true,
      ...jsonContent({ anyOf: [...kinds, { type: 'array', items: { anyOf: kinds } }] }),
    },
    responses: responses({ 202: ACCEPTED }),
  };
}
