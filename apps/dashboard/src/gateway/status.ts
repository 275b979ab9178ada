import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Status } from './answers.js';
import { LIVE } from './readings.js';
import { get } from './requests.js';

/** A gateway that has said nothing for this long counts as gone. */
const PATIENCE = 12_000;

interface TimedStatus extends Status {
  /** How far the server's clock is ahead of the browser's. */
  readonly clockOffset: number;
}

// The figures may be some seconds old, so a small offset is theirs and not the clock's.
const SMALLEST_OFFSET = 20_000;

const STATUS = {
  queryKey: ['status'],
  async queryFn(): Promise<TimedStatus> {
    const status = await get<Status>('/admin/status', AbortSignal.timeout(PATIENCE));
    const offset = status.figures ? Date.parse(status.figures.at) - Date.now() : 0;
    return { ...status, clockOffset: Math.abs(offset) < SMALLEST_OFFSET ? 0 : offset };
  },
};

/** The latest status, as `usePolledStatus` read it. */
export function useStatus(): UseQueryResult<TimedStatus> {
  return useQuery({ ...STATUS, enabled: false });
}

/** Keeps the status fresh. It is also how the dashboard knows whether it is connected. */
export function usePolledStatus(): UseQueryResult<TimedStatus> {
  return useQuery({ ...STATUS, refetchInterval: LIVE, refetchOnWindowFocus: true });
}
