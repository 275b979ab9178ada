import { CommandLink, LaneLink } from '../commands/links.js';
import type { Poison } from '../gateway/answers.js';
import { gateway } from '../gateway/requests.js';
import { whole } from '../widgets/format.js';
import type { Column } from '../widgets/table.js';
import { Ago } from '../widgets/time.js';

export const POISON = gateway
  .from('/admin/poison')
  .select('id', 'type', 'lane', 'laneOwner', 'error', 'finishedAt', 'held');

export const POISON_COLUMNS: readonly Column<Poison>[] = [
  { name: 'Command', cell: (poison) => <CommandLink {...poison} /> },
  { name: 'Lane', cell: (poison) => <LaneLink {...poison} /> },
  { name: 'Held', className: 'number tight', cell: ({ held }) => whole(held) },
  {
    name: 'Error',
    className: 'fills wide-only',
    cell: ({ error }) => <span title={error?.message}>{error?.message}</span>,
  },
  { name: 'Poisoned', className: 'soft wide-only', cell: ({ finishedAt }) => <Ago time={finishedAt} /> },
];
