import { z } from 'zod';
import { positiveInteger, timeout } from './quantities.js';

const MEBIBYTE = 1024 * 1024;

export const limits = z.strictObject({
  bodyBytes: positiveInteger.default(4 * MEBIBYTE),
  urlBytes: positiveInteger.default(16 * 1024),
  /** Of JSON and of expressions. */
  nesting: positiveInteger.max(500).default(64),
  expressionNodes: positiveInteger.default(2000),
  commandsPerRequest: positiveInteger.default(1000),
  /** Rows that one deep write, `$each` or change set may touch. */
  rowsPerWrite: positiveInteger.default(10_000),
  pageSize: positiveInteger.default(1000),
  responseBytes: positiveInteger.default(32 * MEBIBYTE),
  expandDepth: positiveInteger.default(5),
  lambdaDepth: positiveInteger.default(3),
  queryTime: timeout.prefault('10s'),
  /** Queries that one reader holds at once, running or waiting for a connection. */
  queriesPerReader: positiveInteger.default(500),
  waitingPerLane: positiveInteger.default(100_000),
  /** How long an entity route waits for its command when the request states no preference. */
  defaultWait: timeout.prefault('10s'),
  longestWait: timeout.prefault('5m'),
  /** Requests that wait for an outcome, on one gateway. */
  waiters: positiveInteger.default(10_000),
  /** Open event streams, on one gateway. */
  eventStreams: positiveInteger.default(1000),
  /** Requests per caller. Off unless set. */
  rate: z.strictObject({ requests: positiveInteger, per: timeout.prefault('1s') }).optional(),
});

export type Limits = z.output<typeof limits>;
