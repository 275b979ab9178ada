/** A front end of the query engine: `v4` is served at /odata/v4/, `api` at /api/. */
export type Dialect = 'v4' | 'api';
