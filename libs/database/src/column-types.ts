import pg from 'pg';

const JSON_TYPES: readonly number[] = [pg.types.builtins.JSON, pg.types.builtins.JSONB];

/** The driver's own, except that `json` and `jsonb` stay text, so that no digit is lost. */
export function parserOf(type: number): (text: string) => unknown {
  return JSON_TYPES.includes(type) ? String : (pg.types.getTypeParser(type) as (text: string) => unknown);
}
