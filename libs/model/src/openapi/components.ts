import type { JsonSchema } from '../model.js';

type Section = 'schemas' | 'parameters' | 'responses';

const TEXT = { type: 'string' };
const WHOLE_NUMBER = { type: 'integer', minimum: 0 };
const INSTANT = { type: 'string', format: 'date-time' };

/** OpenAPI allows only ASCII in a component's name. No identifier has a hyphen, so this cannot clash. */
export function componentName(name: string): string {
  return name.replace(/[^\w.]/gu, (character) => `-${character.codePointAt(0)?.toString(16)}-`);
}

export function reference(section: Section, name: string): { $ref: string } {
  return { $ref: `#/components/${section}/${componentName(name)}` };
}

/** A description is read as CommonMark, and a comment in the database is plain text. */
export function asDescription(comment: string | undefined): string | undefined {
  return comment?.replace(/[\\`*<[&]/g, '\\$&');
}

export function jsonContent(schema: JsonSchema): object {
  return { content: { 'application/json': { schema } } };
}

/** The responses of an operation: these, and the one shape of every failure. */
export function responses(successes: Record<number, object>): object {
  return { ...successes, default: reference('responses', 'Failure') };
}

export function parameters(...names: readonly (keyof typeof PARAMETERS)[]): object[] {
  return names.map((name) => reference('parameters', name));
}

function queryOption(name: string, description: string, schema: JsonSchema = TEXT): object {
  return { name, in: 'query', description, schema };
}

function header(name: string, description: string): object {
  return { name, in: 'header', description, schema: TEXT };
}

export const PARAMETERS = {
  filter: queryOption('$filter', "A condition, such as `Price lt 20 and contains(Title,'blue')`."),
  search: queryOption('$search', 'Words or "phrases" to find, with AND, OR and NOT.'),
  select: queryOption('$select', 'Properties, separated by commas.'),
  expand: queryOption('$expand', 'Navigations to include, each with its own options in brackets.'),
  orderby: queryOption('$orderby', 'Properties, separated by commas, each with an optional `desc`.'),
  top: queryOption('$top', 'At most this many rows.', WHOLE_NUMBER),
  skip: queryOption('$skip', 'Leave out this many rows.', WHOLE_NUMBER),
  count: queryOption('$count', 'Also count all the rows that match.', { type: 'boolean' }),
  apply: queryOption('$apply', 'Aggregation, such as `groupby((Country),aggregate($count as Rows))`.'),
  prefer: header('Prefer', '`return=representation`, `return=minimal`, `wait=<seconds>` or `respond-async`.'),
  ifMatch: header('If-Match', 'Write only if the row still has this ETag.'),
  idempotencyKey: header('Idempotency-Key', 'A repeat with the same key gets the first outcome.'),
  lane: header('Lane', 'A lane of your own. Its commands run one at a time, in order.'),
};

const ERROR_FIELDS = { code: TEXT, message: TEXT, target: TEXT };

/** Their names have a dot, which no set's has. */
export const SHARED_SCHEMAS = {
  'Laneway.Error': {
    type: 'object',
    required: ['code', 'message'],
    properties: {
      ...ERROR_FIELDS,
      details: { type: 'array', items: { type: 'object', properties: ERROR_FIELDS } },
      requestId: TEXT,
    },
  },
  'Laneway.Command': {
    type: 'object',
    required: ['id', 'type', 'state'],
    properties: {
      id: { type: 'string', format: 'uuid' },
      type: TEXT,
      lane: { type: ['string', 'null'] },
      state: {
        enum: ['queued', 'retrying', 'held', 'applied', 'rejected', 'poisoned', 'dropped', 'cancelled'],
      },
      payload: {},
      attempts: WHOLE_NUMBER,
      history: { type: 'array', items: { type: 'object' } },
      result: {},
      error: { anyOf: [reference('schemas', 'Laneway.Error'), { type: 'null' }] },
      acceptedAt: INSTANT,
      finishedAt: { ...INSTANT, type: ['string', 'null'] },
    },
  },
};

export const RESPONSES = {
  Failure: {
    description: 'The request failed.',
    ...jsonContent({ type: 'object', properties: { error: reference('schemas', 'Laneway.Error') } }),
  },
  Accepted: {
    description: 'The command is stored, and can be followed at `Location`.',
    headers: { Location: { schema: TEXT } },
    ...jsonContent(reference('schemas', 'Laneway.Command')),
  },
  NoContent: { description: 'Done.' },
};
