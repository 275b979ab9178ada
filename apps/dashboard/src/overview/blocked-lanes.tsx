import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Poison } from '../gateway/answers.js';
import { LIVE, useRows } from '../gateway/readings.js';
import { POISON, POISON_COLUMNS } from '../poison/poison-rows.js';
import { addressOf } from '../shell/addresses.js';
import { whole } from '../widgets/format.js';
import { Loaded } from '../widgets/loaded.js';
import { Card } from '../widgets/page.js';
import { Table } from '../widgets/table.js';

const SHOWN = 5;
const WORST = POISON.filter('blocksLane and lane ne null')
  .orderBy('held', 'desc')
  .orderBy('position')
  .top(SHOWN);

export function BlockedLanes({ count }: { readonly count: number }): ReactNode {
  const reading = useRows<Poison>(WORST, { every: LIVE });
  const all = count > SHOWN && (
    <Link href={addressOf('lanes', { state: 'blocked' })}>All {whole(count)}</Link>
  );
  return (
    <Card title="Blocked lanes, the longest first" actions={all}>
      <Loaded reading={reading}>
        {({ rows }) => <Table label="Blocked lanes" rows={rows} columns={POISON_COLUMNS} />}
      </Loaded>
    </Card>
  );
}
