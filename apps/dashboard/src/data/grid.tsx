import {
  type ColumnDef,
  columnVisibilityFeature,
  functionalUpdate,
  rowSortingFeature,
  type SortingState,
  tableFeatures,
  useTable,
} from '@tanstack/react-table';
import { type ReactNode, useMemo } from 'react';
import { Link } from 'wouter';
import type { EntitySet, Property } from './sets.js';
import { type Row, rowAddress, textOf } from './values.js';

const FEATURES = tableFeatures({ rowSortingFeature, columnVisibilityFeature });
const LONGEST_CELL = 200;
const ORDERS = { asc: 'ascending', desc: 'descending' } as const;
const NONE: never[] = [];

interface Props {
  readonly set: EntitySet;
  readonly rows: Row[];
  readonly hidden?: readonly string[];
  readonly sorting?: SortingState;
  /** The server sorts. With none, the grid has one order. */
  readonly onSort?: (sorting: SortingState) => void;
}

export function Grid({ set, rows, hidden = NONE, sorting = NONE, onSort }: Props): ReactNode {
  const columns = useMemo(() => set.properties.map(columnOf), [set]);
  const table = useTable({
    features: FEATURES,
    columns,
    data: rows,
    state: {
      sorting,
      columnVisibility: Object.fromEntries(set.properties.map(({ name }) => [name, !hidden.includes(name)])),
    },
    manualSorting: true,
    sortDescFirst: false,
    enableSorting: onSort !== undefined,
    onSortingChange: (change) => onSort?.(functionalUpdate(change, sorting)),
  });
  const numeric = set.properties
    .filter(({ kind, isList }) => kind === 'number' && !isList)
    .map(({ name }) => name);
  const alignmentOf = (name: string): string | undefined => (numeric.includes(name) ? 'number' : undefined);
  const canOpen = set.key.length > 0;
  return (
    <div className="scrolls" tabIndex={canOpen ? undefined : 0}>
      <table className="table grid" aria-label={set.name}>
        <thead>
          <tr>
            {canOpen && (
              <th className="tight">
                <span className="unseen">Row</span>
              </th>
            )}
            {table.getVisibleLeafColumns().map((column) => {
              const sorted = column.getIsSorted();
              return (
                <th
                  key={column.id}
                  className={alignmentOf(column.id)}
                  aria-sort={sorted ? ORDERS[sorted] : undefined}
                >
                  {column.getCanSort() ? (
                    <button onClick={column.getToggleSortingHandler()}>{column.id}</button>
                  ) : (
                    column.id
                  )}
                </th>
              );
            })}
            <td className="rest" />
          </tr>
        </thead>
        <tbody>
          {table.getRowModel().rows.map((row) => (
            <tr key={row.id}>
              {canOpen && (
                <td>
                  <Link href={rowAddress(row.original, set)}>Open</Link>
                </td>
              )}
              {row.getVisibleCells().map((cell) => (
                <td key={cell.id} className={alignmentOf(cell.column.id)}>
                  <table.FlexRender cell={cell} />
                </td>
              ))}
              <td />
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function columnOf(property: Property): ColumnDef<typeof FEATURES, Row> {
  return {
    id: property.name,
    accessorFn: (row) => row[property.name],
    enableSorting: property.isList ? false : undefined,
    cell({ getValue }) {
      const text = textOf(getValue(), property)?.slice(0, LONGEST_CELL);
      if (text === undefined) return <i className="soft">null</i>;
      return (
        <span className="cut" title={text}>
          {text}
        </span>
      );
    },
  };
}
