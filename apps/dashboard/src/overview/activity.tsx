import type { ReactNode } from 'react';
import { useRoute } from '../gateway/readings.js';
import { useParameters } from '../shell/addresses.js';
import { Choices } from '../widgets/choices.js';
import { compact, duration } from '../widgets/format.js';
import { Loaded } from '../widgets/loaded.js';
import { Card } from '../widgets/page.js';
import { type Line, TimeChart } from './time-chart.js';

type Kind = 'accepted' | 'applied' | 'rejected' | 'failed';

interface Point extends Readonly<Record<Kind, number>> {
  readonly at: string;
  readonly seconds: number;
  readonly p50: number | null;
  readonly p99: number | null;
}

const PERIODS = { '15 min': undefined, '3 h': '3h', '24 h': '24h' };
const STEPS = new Map([
  ['3h', 60],
  ['24h', 480],
]);
const FINEST_STEP = 5;

const rateOf = (kind: Kind) => (point: Point) => point[kind] / point.seconds;

const RATES: readonly Line<Point>[] = [
  { name: 'Accepted', colour: '--chart-accepted', value: rateOf('accepted') },
  { name: 'Applied', colour: '--chart-applied', value: rateOf('applied'), filled: true },
  { name: 'Rejected', colour: '--chart-rejected', value: rateOf('rejected') },
  { name: 'Failed', colour: '--chart-failed', value: rateOf('failed'), filled: true },
];

const LATENCIES: readonly Line<Point>[] = [
  { name: 'Median', colour: '--chart-accepted', value: ({ p50 }) => p50, filled: true },
  { name: '99th percentile', colour: '--chart-slow', value: ({ p99 }) => p99 },
];

export function Activity(): ReactNode {
  const step = STEPS.get(useParameters().period ?? '') ?? FINEST_STEP;
  const reading = useRoute<{ value: Point[] }>(`/admin/activity?step=${step}`, {
    every: FINEST_STEP * 1000,
    paged: true,
  });
  return (
    <Card title="Activity" actions={<Choices label="Period" parameter="period" choices={PERIODS} />}>
      <Loaded reading={reading}>
        {({ value }) => (
          <div className="columns padded">
            <TimeChart title="Commands a second" points={value} lines={RATES} format={compact} />
            <TimeChart
              title="Latency, accepted to applied"
              points={value}
              lines={LATENCIES}
              format={duration}
              logarithmic
            />
          </div>
        )}
      </Loaded>
    </Card>
  );
}
