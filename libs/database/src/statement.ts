import { createHash } from 'node:crypto';

/** SQL that each connection prepares once, under a name that follows from its text. */
export interface PreparedSql {
  readonly name: string;
  readonly text: string;
}

export function prepared(text: string): PreparedSql {
  return { name: createHash('sha256').update(text).digest('base64url').slice(0, 24), text };
}
