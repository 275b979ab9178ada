/** A front end of the query engine: `v4` is served at /odata/v4/, `v2` at /odata/v2/, and `api` at /api/. */
export type Dialect = 'v4' | 'v2' | 'api';
