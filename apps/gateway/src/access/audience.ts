import type { FastifyRequest } from 'fastify';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** `anyone` needs no credential, though a wrong one is refused. `signing-in` has none looked at. */
    audience?: 'anyone' | 'signing-in';
  }
}

export type Audience = 'admins' | 'callers' | 'anyone' | 'signing-in';

const ADMIN = /^\/admin(?:[/?]|$)/;
const DOCS = /^\/docs(?:\/|$)/;

/** Who a request's route is for. The route that was matched decides, so no spelling of a path changes it. */
export function audienceOf({ routeOptions, url }: FastifyRequest): Audience {
  const { url: route, config } = routeOptions;
  if (config.audience !== undefined) return config.audience;
  if (ADMIN.test(route ?? '') || ADMIN.test(url)) return 'admins';
  return DOCS.test(route ?? '') ? 'anyone' : 'callers';
}
