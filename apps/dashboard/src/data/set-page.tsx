import { type ReactNode, useMemo } from 'react';
import { Link } from 'wouter';
import { navigate } from 'wouter/use-browser-location';
import { useRows } from '../gateway/readings.js';
import { addressOf, addressWith, useParameters } from '../shell/addresses.js';
import { Empty, Loaded } from '../widgets/loaded.js';
import { Card, Page } from '../widgets/page.js';
import { PAGE_SIZE, Pager, useSkip } from '../widgets/pager.js';
import { ColumnChooser } from './column-chooser.js';
import { ExportButton } from './export-button.js';
import { FilterBuilder } from './filter/filter-builder.js';
import { expressionOf, NO_FILTER, readFilter, subjectsOf } from './filter/filter.js';
import { type GridView, gridViewOf, queryOf, sortParameter } from './grid-view.js';
import { Grid } from './grid.js';
import type { EntitySet, Sets } from './sets.js';
import { type Row, rowName } from './values.js';

export function SetPage({ set, sets }: { readonly set: EntitySet; readonly sets: Sets }): ReactNode {
  const parameters = useParameters();
  const view = useMemo(() => gridViewOf(set, parameters), [set, parameters]);
  const subjects = useMemo(() => subjectsOf(set, sets), [set, sets]);
  const filter = parameters.filter === undefined ? NO_FILTER : readFilter(parameters.filter, subjects);
  const expression = filter && expressionOf(filter, subjects);
  const parentName = view.parent && rowName(view.parent.set, view.parent.key);
  return (
    <Page
      title={set.name}
      about={parentName ? `The ${parameters.via} of ${parentName}.` : set.description}
      back={{
        name: parentName ?? 'Data',
        address: view.parent ? addressOf('row', view.parent) : addressOf('data'),
      }}
      actions={
        expression !== undefined && (
          <>
            <ColumnChooser set={set} hidden={view.hidden} />
            <ExportButton url={queryOf('/api/', view, expression).url} name={set.name} />
          </>
        )
      }
    >
      {filter && expression !== undefined ? (
        <>
          <FilterBuilder
            applied={filter}
            subjects={subjects}
            urlWith={(draft) => queryOf('/odata/v4/', view, draft).url}
          />
          <Rows set={set} view={view} filter={expression} />
        </>
      ) : (
        <Empty icon="filter" tone="danger" title={`The filter in this address does not fit ${set.name}`}>
          <Link href={addressWith({ filter: null })}>Leave it out</Link>
        </Empty>
      )}
    </Page>
  );
}

function Rows({
  set,
  view,
  filter,
}: {
  readonly set: EntitySet;
  readonly view: GridView;
  readonly filter: string;
}): ReactNode {
  const page = useRows<Row>(queryOf('/odata/v4/', view, filter, set.key).skip(useSkip()).top(PAGE_SIZE), {
    paged: true,
  });
  // Apart from the page, which a large table gives long before its count.
  const count = useRows(
    queryOf('/odata/v4/', { ...view, hidden: [], sorting: [] }, filter)
      .top(0)
      .count(),
  ).data?.count;
  return (
    <Card>
      <Loaded reading={page}>
        {({ rows }) => (
          <>
            {rows.length > 0 ? (
              <Grid
                set={set}
                rows={rows}
                hidden={view.hidden}
                sorting={view.sorting}
                onSort={(sorting) => navigate(addressWith({ sort: sortParameter(sorting), page: null }))}
              />
            ) : (
              <Empty icon="table" title={filter ? 'No row matches the filter' : 'There are no rows here'} />
            )}
            <Pager shown={rows.length} count={count} />
          </>
        )}
      </Loaded>
    </Card>
  );
}
