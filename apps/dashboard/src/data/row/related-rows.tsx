import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useReading } from '../../gateway/readings.js';
import { gateway, get } from '../../gateway/requests.js';
import { addressOf } from '../../shell/addresses.js';
import { Loaded } from '../../widgets/loaded.js';
import { Card } from '../../widgets/page.js';
import { Grid } from '../grid.js';
import type { EntitySet, Navigation } from '../sets.js';
import { entityPath, type Row } from '../values.js';

const SHOWN = 5;

interface Props {
  readonly parent: { readonly set: string; readonly key: string };
  readonly navigation: Navigation;
  readonly target: EntitySet;
}

export function RelatedRows({ parent, navigation: { name, isMany }, target }: Props): ReactNode {
  const route = `/odata/v4/${entityPath(parent.set, parent.key)}/${encodeURIComponent(name)}` as const;
  const reading = useReading(['related', route], async (signal): Promise<Row[]> => {
    if (isMany)
      return gateway
        .from(route)
        .top(SHOWN + 1)
        .all({ signal });
    const row = await get<Row | undefined>(route, signal);
    return row ? [row] : [];
  });
  const found = reading.data?.length ?? 0;
  const grid = addressOf('data', { set: target.name, of: parent.set, key: parent.key, via: name });
  return (
    <Card
      title={name}
      actions={
        isMany &&
        found > 0 && (
          <Link href={grid}>
            {found > SHOWN ? `These are the first ${SHOWN}: see all` : 'Open as a grid'}
          </Link>
        )
      }
    >
      <Loaded reading={reading}>
        {(rows) =>
          rows.length > 0 ? (
            <Grid set={target} rows={rows.slice(0, SHOWN)} />
          ) : (
            <p className="padded soft">None</p>
          )
        }
      </Loaded>
    </Card>
  );
}
