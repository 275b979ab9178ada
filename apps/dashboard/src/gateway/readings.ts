import {
  keepPreviousData,
  QueryClient,
  useMutation,
  type UseMutationResult,
  useQuery,
  type UseQueryResult,
} from '@tanstack/react-query';
import type { Query } from '#client';
import { get } from './requests.js';

/** How often a live view is read again, while its tab is in sight. */
export const LIVE = 2000;

const RESTS_PER_READ = 10;

// The gateway may be on this machine or network, so the browser's idea of being offline says nothing.
export const readings = new QueryClient({
  defaultOptions: {
    queries: { retry: false, networkMode: 'always', refetchOnWindowFocus: false, gcTime: 60_000 },
    mutations: { networkMode: 'always' },
  },
});

export interface ReadingOptions<Data = unknown> {
  /** Milliseconds between reads. With none, it is read once. */
  readonly every?: number;
  /** Says when nothing more will change. */
  readonly until?: (data: Data) => boolean;
  /** Keeps the last page in view while the next one loads. */
  readonly paged?: boolean;
}

export interface Rows<Row> {
  readonly rows: Row[];
  /** How many there are in all, if the query counts them. */
  readonly count?: number;
}

export function useRoute<Data>(path: string, options?: ReadingOptions<Data>): UseQueryResult<Data> {
  return useReading([path], (signal) => get<Data>(path, signal), options);
}

/** All that a query asks for, even where the gateway's pages are smaller than its `top`. */
export function useRows<Row>(
  query: Pick<Query, 'url' | 'page'>,
  options?: ReadingOptions,
): UseQueryResult<Rows<Row>> {
  async function read(signal: AbortSignal): Promise<Rows<Row>> {
    let page = await query.page({ signal });
    const { count, value: rows } = page;
    while (page.next) rows.push(...(page = await page.next()).value);
    return { rows: rows as Row[], count };
  }
  return useReading(['rows', query.url], read, options);
}

/** What is slow to read is read less often, so that watching never adds to the trouble. */
export function useReading<Data>(
  key: readonly string[],
  read: (signal: AbortSignal) => Promise<Data>,
  { every, until, paged }: ReadingOptions<Data> = {},
): UseQueryResult<Data> {
  return useQuery({
    queryKey: key,
    async queryFn({ signal }) {
      const started = performance.now();
      const data = await read(signal);
      return { data, took: performance.now() - started };
    },
    select: ({ data }) => data,
    // Merging two answers would copy them member by member, and not every payload survives that.
    structuralSharing: false,
    refetchInterval({ state: { data: last } }) {
      if (every === undefined || (last && until?.(last.data))) return false;
      return Math.max(every, (last?.took ?? 0) * RESTS_PER_READ);
    },
    refetchOnWindowFocus: every !== undefined,
    placeholderData: paged ? keepPreviousData : undefined,
  });
}

/** Something that the operator does. Whatever is in view is read again afterwards. */
export function useAction<Result>(act: () => Promise<Result>): UseMutationResult<Result, Error, void> {
  return useMutation({ mutationFn: act, onSettled: () => void readings.invalidateQueries() });
}
