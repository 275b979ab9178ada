import { z } from 'zod';
import { didYouMean, StartupError } from '#errors';
import { type Config, configSchema } from './config.js';

type Issue = z.core.$ZodIssue;
type Path = readonly PropertyKey[];

const TYPE_NAMES: Readonly<Record<string, string>> = {
  int: 'a whole number',
  object: 'an object',
  record: 'an object',
  array: 'an array',
  boolean: 'true or false',
};

/** Fills in a config's defaults, or names every wrong key and value. Values are not shown: some are secrets. */
export function checkConfig(content: unknown, source = 'The config'): Config {
  const result = configSchema.safeParse(content, { reportInput: true });
  if (result.success) return result.data;
  const problems = result.error.issues.flatMap((issue) => explain(issue, issue.path));
  throw new StartupError(
    `${source} is not valid:${problems.length > 1 ? '\n  ' : ' '}${problems.join('\n  ')}`,
  );
}

function explain(issue: Issue, path: Path): string[] {
  if (issue.code === 'unrecognized_keys') {
    const known = keysAt(configSchema, path);
    const hint = (key: string): string => didYouMean(key, known) || ` Expected one of ${known.join(', ')}.`;
    return issue.keys.map((key) => `${z.core.toDotPath([...path, key])}: unknown key.${hint(key)}`);
  }
  if (issue.code === 'invalid_union') {
    // The alternative of the right type is the one that was meant.
    const meant = issue.errors.find((issues) => !issues.some(isOtherKind));
    if (meant) return meant.flatMap((inner) => explain(inner, [...path, ...inner.path]));
  }
  return [`${z.core.toDotPath(path) || 'its default export'}: ${describe(issue)}`];
}

function isOtherKind(issue: Issue): boolean {
  return issue.path.length === 0 && (issue.code === 'invalid_type' || issue.code === 'invalid_value');
}

function describe(issue: Issue): string {
  switch (issue.code) {
    case 'invalid_type':
      return `expected ${expected(issue)}, found ${kindOf(issue.input)}.`;
    case 'invalid_value': {
      const hint = typeof issue.input === 'string' ? didYouMean(issue.input, issue.values.map(String)) : '';
      return `expected ${expected(issue)}.${hint}`;
    }
    case 'invalid_union':
      return `expected ${issue.errors.flat().map(expected).join(' or ')}.`;
    case 'too_small':
      return issue.origin === 'number' ? `expected at least ${issue.minimum}.` : 'must not be empty.';
    case 'too_big':
      return `expected at most ${issue.maximum}.`;
    default:
      return `${issue.message}.`;
  }
}

function expected(issue: Issue): string {
  if (issue.code === 'invalid_type') return TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`;
  if (issue.code !== 'invalid_value') return issue.message;
  return issue.values.map((value) => `'${String(value)}'`).join(' or ');
}

function kindOf(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (value === null || typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (Array.isArray(value)) return 'an array';
  return TYPE_NAMES[typeof value] ?? `a ${typeof value}`;
}

/** The keys that the object at `path` may have. */
function keysAt(schema: unknown, path: Path): string[] {
  const [step, ...rest] = path;
  if (schema instanceof z.ZodObject) {
    return step === undefined ? Object.keys(schema.shape) : keysAt(schema.shape[String(step)], rest);
  }
  if (schema instanceof z.ZodRecord) return keysAt(schema.valueType, rest);
  if (schema instanceof z.ZodArray) return keysAt(schema.element, rest);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAt(option, path));
  if (schema instanceof z.ZodPipe) return keysAt(schema.in, path);
  if (schema instanceof z.ZodType && 'innerType' in schema.def) return keysAt(schema.def.innerType, path);
  return [];
}
