import type { ReactNode } from 'react';
import type { Tone } from './badge.js';

export interface Column<Row> {
  readonly name: string;
  /** In place of the name. */
  readonly header?: ReactNode;
  /** Any of `number`, `tight`, `fills` and `wide-only`. */
  readonly className?: string;
  readonly cell: (row: Row, index: number) => ReactNode;
}

interface TableProps<Row> {
  readonly label: string;
  readonly columns: readonly Column<Row>[];
  readonly rows: readonly Row[];
  readonly markOf?: (row: Row) => Tone | undefined;
}

export function Table<Row extends { readonly id: string }>({
  label,
  columns,
  rows,
  markOf,
}: TableProps<Row>): ReactNode {
  return (
    <div className="scrolls">
      <table className="table" aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ name, header, className }) => (
              <th key={name} className={className}>
                {header ?? name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={row.id} className={markOf?.(row) && `marked ${markOf(row)}`}>
              {columns.map(({ name, className, cell }) => (
                <td key={name} className={className}>
                  {cell(row, index)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function actionsColumn<Row>(cell: Column<Row>['cell']): Column<Row> {
  return {
    name: 'Actions',
    header: <span className="unseen">Actions</span>,
    className: 'tight',
    cell: (row, index) => <div className="actions">{cell(row, index)}</div>,
  };
}
