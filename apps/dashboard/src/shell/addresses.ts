import { useMemo } from 'react';
// Wouter's own `useSearch` decodes the text once before it is parsed, which spoils a value with a percent sign.
import { useSearch } from 'wouter/use-browser-location';

export type Parameters = Readonly<Record<string, string | number | null | undefined>>;

export const OVERVIEW = '/admin/';

export type View = 'poison' | 'lanes' | 'lane' | 'commands' | 'command' | 'data' | 'row' | 'errors';

/** A view's URL. Names go in the query, where a slash or a dot has no meaning. */
export function addressOf(view: View, parameters: Parameters = {}): string {
  return `/admin/view/${view}${searchOf(parameters)}`;
}

/** Leaves out what has no value. */
export function searchOf(parameters: Parameters): string {
  const given = Object.entries(parameters).filter(([, value]) => (value ?? '') !== '');
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return search && `?${search}`;
}

export function useParameters(): Readonly<Record<string, string | undefined>> {
  const search = useSearch();
  return useMemo(() => Object.fromEntries(new URLSearchParams(search)), [search]);
}

/** The present view's URL, with these parameters changed. */
export function addressWith(changes: Parameters): string {
  return (
    location.pathname + searchOf({ ...Object.fromEntries(new URLSearchParams(location.search)), ...changes })
  );
}
