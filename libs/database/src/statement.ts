import { createHash } from 'node:crypto';

/** SQL that each connection prepares once, under a name that follows from its text. */
export interface PreparedSql {
  readonly name: string;
  readonly text: string;
}

let prepares = true;

/** Holds for the whole process, as its connections all lead to one place. */
export function usePreparedStatements(use: boolean): void {
  prepares = use;
}

/** What to give the driver. */
export function statementOf(sql: string | PreparedSql): { name?: string; text: string } {
  if (typeof sql === 'string') return { text: sql };
  return prepares ? sql : { text: sql.text };
}

export function prepared(text: string): PreparedSql {
  return { name: createHash('sha256').update(text).digest('base64url').slice(0, 24), text };
}

/** One statement that gives each setting its value, an SQL expression, until the transaction ends. `null` is the default. */
export function localSettings(settings: Readonly<Record<string, string>>): PreparedSql {
  const calls = Object.entries(settings).map(([name, value]) => `set_config('${name}', ${value}, true)`);
  return prepared(`select ${calls.join(', ')}`);
}
