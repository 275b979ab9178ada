import { z } from 'zod';

const apiKey = z.strictObject({
  key: z.string().min(1),
  sub: z.string().min(1),
  roles: z.array(z.string()).default([]),
});

const jwt = z.strictObject({
  issuer: z.string().min(1),
  audience: z.string().min(1),
  jwksUrl: z.url(),
});

export const authOptions = z.union([
  z.literal('none'),
  z.strictObject({ apiKeys: z.array(apiKey).default([]), jwt: jwt.optional() }),
]);
