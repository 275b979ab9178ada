import { type Caller, configSchema, LOCAL_CALLER } from '#config';
import { asDatabaseError, LanewayError } from '#errors';
import { readModel } from '#model';
import { explainQueryFailure, type Query, QueryEngine, type ReadHeaders } from '#query';
import { createDatabase } from '../harness/index.js';

export const ROOT = 'http://laneway.test/odata/v4/';

/** Settings under which Postgres reads and prints times, bytes and text in other ways than by default. */
const ODD_SETTINGS = `do $$ declare setting text; begin
  foreach setting in array array['timezone = ''America/St_Johns''', 'datestyle = ''SQL, DMY''', 'jit = off',
    'intervalstyle = sql_standard', 'bytea_output = escape', 'standard_conforming_strings = off'] loop
    execute format('alter database %I set %s', current_database(), setting);
  end loop; end $$;`;

export interface ReadOptions {
  caller?: Caller;
  headers?: ReadHeaders;
  dialect?: 'v4' | 'v2' | 'api';
}

export type Engine = Awaited<ReturnType<typeof openEngine>>;

/** The query engine, in this process, on a new database. */
export async function openEngine(script: string, configFile = {}) {
  const database = await createDatabase(`${script}; ${ODD_SETTINGS}`);
  const config = configSchema.parse(configFile);
  const model = await readModel(database.database, config);
  const engine = new QueryEngine(config);
  const queries: Query[] = [];

  async function execute(query: Query) {
    queries.push(query);
    try {
      const { text, values } = query;
      return (await database.database.pool.query({ text, values: [...values], rowMode: 'array' })).rows[0];
    } catch (error) {
      const { code = '', message = '' } = asDatabaseError(error) ?? {};
      throw explainQueryFailure(code, message, config.limits) ?? new Error(`${error}\n${query.text}`);
    }
  }

  async function get(url: string, { caller = LOCAL_CALLER, headers = {}, dialect = 'v4' }: ReadOptions = {}) {
    const request = {
      model: 'data' as const,
      dialect,
      root: ROOT,
      url: url.replace(ROOT, ''),
      caller,
      headers,
    };
    try {
      const response = await engine.read(model, request, execute);
      const text = response.body.toString();
      const isJson = response.headers['content-type']?.includes('json');
      return { ...response, bytes: response.body, text, body: isJson ? JSON.parse(text) : undefined };
    } catch (error) {
      if (!(error instanceof LanewayError)) throw error;
      const text = JSON.stringify({ error: error.toRecord() });
      return { status: error.status, headers: {}, bytes: undefined, text, body: JSON.parse(text) };
    }
  }

  /** The body of a read that must succeed. */
  async function body(url: string, options?: ReadOptions) {
    const response = await get(url, options);
    if (response.status !== 200) throw new Error(`${url} gave ${response.status} ${response.text}`);
    return response.body;
  }

  /** The rows of every page. */
  async function all(url: string, options?: ReadOptions) {
    const rows = [];
    for (let next = url; next;) {
      const page = await body(next, options);
      rows.push(...page.value);
      next = page['@odata.nextLink'];
    }
    return rows;
  }

  return {
    ...database,
    model,
    config,
    queries,
    get,
    body,
    all,
    ids: async (url: string, options?: ReadOptions) => (await all(url, options)).map((row) => row.Id),
    /** The rows or the entity, with no control information but counts and next links. */
    async plain(url: string, options?: ReadOptions) {
      const answer = await body(url, { ...options, headers: { accept: NO_METADATA, ...options?.headers } });
      return answer.value ?? answer;
    },
  };
}

const NO_METADATA = 'application/json;odata.metadata=none';

export function pagesOf(size: number): ReadOptions {
  return { headers: { prefer: `odata.maxpagesize=${size}` } };
}
