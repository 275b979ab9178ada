import { z } from 'zod';
import { validationFailed } from '#errors';

const text = z.string('must be text');
const position = z.int32('must be a whole number').min(0, 'must not be negative');

/** Browsers give `null` for what they do not know. */
function optional<Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> {
  return schema.nullish().transform((value) => value ?? undefined);
}

const report = z.object(
  {
    message: text.min(1, 'must not be empty'),
    stack: optional(text),
    url: optional(text),
    line: optional(position),
    column: optional(position),
  },
  'must be an object: { message, stack?, url?, line?, column? }',
);

export function readReport(body: unknown): z.output<typeof report> {
  const result = report.safeParse(body);
  if (result.success) return result.data;
  throw validationFailed(
    result.error.issues.map(({ path, message }) => {
      const target = path[0]?.toString();
      return { code: 'InvalidValue', target, message: `${target ?? 'The body'} ${message}.` };
    }),
  );
}
