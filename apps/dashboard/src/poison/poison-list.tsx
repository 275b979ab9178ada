import { type ReactNode, useState } from 'react';
import { odata } from '#client';
import type { Poison } from '../gateway/answers.js';
import { LIVE, useRows } from '../gateway/readings.js';
import { whole } from '../widgets/format.js';
import { Loaded } from '../widgets/loaded.js';
import { Card } from '../widgets/page.js';
import { PAGE_SIZE, Pager, useSkip } from '../widgets/pager.js';
import { actionsColumn, type Column, Table } from '../widgets/table.js';
import { NoPoison } from './causes.js';
import { PoisonActions, targetOf } from './poison-actions.js';
import { POISON, POISON_COLUMNS } from './poison-rows.js';

const ACTIONS: Column<Poison> = {
  ...actionsColumn<Poison>((poison) => (
    <PoisonActions small target={targetOf([poison], poison.error?.message)} />
  )),
  className: 'tight wide-only',
};

/** The oldest first, which is the order of a replay. Only what is in view can be selected. */
export function PoisonList({ cause }: { readonly cause?: string }): ReactNode {
  const matching = cause === undefined ? POISON : POISON.filter(odata`cause eq ${cause}`);
  const query = matching.orderBy('position').skip(useSkip()).top(PAGE_SIZE).count();
  const reading = useRows<Poison>(query, { every: LIVE, paged: true });
  const [ticked, setTicked] = useState<readonly string[]>([]);
  const rows = reading.data?.rows ?? [];
  const selected = rows.filter(({ id }) => ticked.includes(id));

  const tickBox = (label: string, these: readonly Poison[]): ReactNode => (
    <input
      type="checkbox"
      aria-label={label}
      checked={these.every((row) => selected.includes(row))}
      onChange={({ target }) => {
        const others = selected.filter((row) => !these.includes(row));
        setTicked([...others, ...(target.checked ? these : [])].map(({ id }) => id));
      }}
    />
  );
  const selection: Column<Poison> = {
    name: 'Selected',
    header: tickBox('Select this page', rows),
    className: 'tight',
    cell: (row) => tickBox(`Select ${row.type} in ${row.lane ?? 'no lane'}`, [row]),
  };
  return (
    <Card
      title={selected.length > 0 ? `${whole(selected.length)} selected` : 'One by one'}
      actions={selected.length > 0 && <PoisonActions target={targetOf(selected)} />}
    >
      <Loaded reading={reading}>
        {({ count }) => (
          <>
            {count === 0 && <NoPoison />}
            {rows.length > 0 && (
              <Table
                label="Poisoned commands"
                rows={rows}
                columns={[selection, ...POISON_COLUMNS, ACTIONS]}
              />
            )}
            <Pager shown={rows.length} count={count} />
          </>
        )}
      </Loaded>
    </Card>
  );
}
