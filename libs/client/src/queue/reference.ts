import { stringifyJson } from '../http/json.js';

/** Its groups are an entry's id, and a path in that entry's result. */
export const PLACEHOLDER = /"\$result:(\w{32})\/([^"]*)"/g;

export interface Applied {
  readonly result: unknown;
}

/** Holds the result of an entry, once it has one. */
export interface Source {
  readonly id: string;
  applied?: Applied;
}

/** Stands in a payload for part of an earlier command's result. */
export interface Reference {
  toJSON(): unknown;
}

/** `path` is names and indexes, with slashes between. */
export function reference(source: Source, path: string): Reference {
  return {
    toJSON() {
      const value = follow(source.applied?.result, path);
      return value === undefined ? `$result:${source.id}/${encodeURI(path)}` : value;
    },
  };
}

/** The JSON with its references to these entries replaced by their values. */
export function fillIn(json: string, applied: ReadonlyMap<string, Applied>): string {
  return json.replace(PLACEHOLDER, (placeholder, id: string, path: string) => {
    const value = follow(applied.get(id)?.result, decodeURI(path));
    return value === undefined ? placeholder : stringifyJson(value);
  });
}

export function follow(result: unknown, path: string): unknown {
  const value = path
    .split('/')
    .reduce((holder, step) => (step ? (holder as Record<string, unknown> | null)?.[step] : holder), result);
  // A row that the caller may not read comes back with no ETag, and is then written without one.
  return value === undefined && result !== undefined && path.endsWith('@odata.etag') ? null : value;
}
