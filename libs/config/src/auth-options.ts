import { z } from 'zod';
import type { Caller } from './caller.js';
import { duration } from './quantities.js';

/** Whoever brings no credential. */
export const ANONYMOUS_CALLER: Caller = { sub: 'anonymous', roles: ['anonymous'] };

/** Commands belong to their caller's `sub`, so no key or token may have one of those that Laneway uses. */
export function isReservedSub(sub: string): boolean {
  return sub === ANONYMOUS_CALLER.sub || sub.startsWith('laneway:');
}

const SHARED_SECRET_ALGORITHMS = ['HS256', 'HS384', 'HS512'] as const;
const PUBLIC_KEY_ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
] as const;

const text = z.string().min(1);

const apiKey = z.strictObject({
  key: z.string().regex(/^[!-~]+$/, 'expected visible ASCII characters, with no space or line break'),
  sub: text.refine(
    (sub) => !isReservedSub(sub),
    "'anonymous' and names that begin with 'laneway:' are reserved",
  ),
  roles: z
    .array(text.refine((role) => role !== 'anonymous', "'anonymous' is for callers with no credential"))
    .default([]),
  /** For `@caller.<name>` in row rules. */
  claims: z.record(z.string(), z.json()).optional(),
});

const apiKeys = z
  .array(apiKey)
  .refine(
    (list) => new Set(list.map(({ key }) => key)).size === list.length,
    'two entries have the same key',
  );

function algorithmsFor({ secret }: { secret?: string }): readonly string[] {
  return secret === undefined ? PUBLIC_KEY_ALGORITHMS : SHARED_SECRET_ALGORITHMS;
}

const jwt = z
  .strictObject({
    issuer: text,
    audience: z.union([text, z.array(text).min(1)]),
    jwksUrl: z.url({ protocol: /^https?$/, error: 'expected an http or https URL' }).optional(),
    // Anyone who holds one token can guess at a shorter secret offline.
    secret: z
      .string()
      .refine((secret) => Buffer.byteLength(secret) >= 32, 'expected a secret of at least 32 bytes')
      .optional(),
    /** By default, all that go with the kind of key. */
    algorithms: z
      .array(z.enum([...SHARED_SECRET_ALGORITHMS, ...PUBLIC_KEY_ALGORITHMS]))
      .min(1)
      .optional(),
    /** A claim's name, or a path such as `realm_access.roles`. */
    rolesClaim: text.default('roles'),
    clockTolerance: duration.default(0),
  })
  .refine(
    ({ jwksUrl, secret }) => (jwksUrl === undefined) !== (secret === undefined),
    'expected either jwksUrl or secret',
  )
  .refine((options) => (options.algorithms ?? []).every((name) => algorithmsFor(options).includes(name)), {
    path: ['algorithms'],
    error: 'expected HS algorithms with a secret, and the others with a jwksUrl',
  })
  .transform((options) => ({ ...options, algorithms: options.algorithms ?? [...algorithmsFor(options)] }));

export const authOptions = z.union([
  z.literal('none'),
  z.strictObject({ apiKeys: apiKeys.default([]), jwt: jwt.optional() }),
]);

export type ApiKey = z.output<typeof apiKey>;
export type JwtOptions = z.output<typeof jwt>;
