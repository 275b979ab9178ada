import { z } from 'zod';
import { duration } from './quantities.js';

const origin = z
  .string()
  .refine(
    (text) => text === '*' || (URL.canParse(text) && new URL(text).origin === text),
    "expected an origin such as 'https://app.example.com', with no path or final slash, or '*'",
  );

export const cors = z.strictObject({
  /** The web pages that may call the gateway. */
  origins: z.array(origin),
  /** How long a browser may remember the answer to a preflight. */
  maxAge: duration.prefault('10m'),
});

/** Host names, besides loopback's, under which the gateway answers when `auth` is `'none'`. */
export const allowedHosts = z
  .array(
    z
      .string()
      .toLowerCase()
      .regex(/^([\w.-]+|\[[\da-f:]+\])$/, 'expected a host name, with no scheme or port'),
  )
  .default([]);

const proxy = z
  .string()
  .refine(
    (text) => [z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()].some((form) => form.safeParse(text).success),
    "expected an address, or a range such as '10.0.0.0/8'",
  );

/** The proxies whose `X-Forwarded-*` headers are believed: all, none, or those at these addresses. */
export const trustProxy = z.union([z.boolean(), z.array(proxy)]).default(false);
