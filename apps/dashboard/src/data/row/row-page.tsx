import type { ReactNode } from 'react';
import { useRoute } from '../../gateway/readings.js';
import { addressOf, useParameters } from '../../shell/addresses.js';
import { Empty, Loaded } from '../../widgets/loaded.js';
import { Card, Page } from '../../widgets/page.js';
import { NoSuchSet } from '../data-page.js';
import { type EntitySet, type Sets, useSets } from '../sets.js';
import { entityPath, isKey, type Row, rowName } from '../values.js';
import { RelatedRows } from './related-rows.js';
import { RowForm } from './row-form.js';

export function RowPage(): ReactNode {
  const { set: name = '', key = '' } = useParameters();
  const reading = useSets();
  const title = isKey(key) ? rowName(name, key) : name;
  return (
    <Page key={title} title={title} back={{ name, address: addressOf('data', { set: name }) }}>
      <Loaded reading={reading}>
        {(sets) => {
          const set = sets.get(name);
          if (!set) return <NoSuchSet name={name} />;
          return isKey(key) ? (
            <Details set={set} sets={sets} rowKey={key} />
          ) : (
            <Empty icon="search" title="This address has no row's key" />
          );
        }}
      </Loaded>
    </Page>
  );
}

function Details({
  set,
  sets,
  rowKey,
}: {
  readonly set: EntitySet;
  readonly sets: Sets;
  readonly rowKey: string;
}): ReactNode {
  const route = `/odata/v4/${entityPath(set.name, rowKey)}` as const;
  const reading = useRoute<Row>(route);
  return (
    <div className="stack">
      <Card>
        <Loaded reading={reading}>{(row) => <RowForm set={set} row={row} route={route} />}</Loaded>
      </Card>
      {reading.data &&
        set.navigations
          .toSorted((one, other) => Number(one.isMany) - Number(other.isMany))
          .map((navigation) => (
            <RelatedRows
              key={navigation.name}
              parent={{ set: set.name, key: rowKey }}
              navigation={navigation}
              target={sets.get(navigation.target) as EntitySet}
            />
          ))}
    </div>
  );
}
