import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { addressWith, useParameters } from '../shell/addresses.js';
import { whole } from './format.js';
import { Icon } from './icon.js';

export const PAGE_SIZE = 25;

/** The rows that come before the page that the URL names. */
export function useSkip(): number {
  const { page = '' } = useParameters();
  return /^[1-9]\d{0,6}$/.test(page) ? (Number(page) - 1) * PAGE_SIZE : 0;
}

interface Props {
  readonly shown: number;
  /** The rows of all pages, where that is known. */
  readonly count: number | undefined;
}

export function Pager({ shown, count }: Props): ReactNode {
  const skip = useSkip();
  const page = skip / PAGE_SIZE + 1;
  if (page === 1 && shown === 0) return null;
  const more = count === undefined ? shown === PAGE_SIZE : skip + PAGE_SIZE < count;
  // Rows may have gone meanwhile, and with them some of the pages before this one.
  const previous = Math.min(page - 1, Math.ceil((count ?? Infinity) / PAGE_SIZE));
  const turnTo = (next: number): void => navigate(addressWith({ page: next > 1 ? next : null }));
  return (
    <div className="pager">
      <span>
        {shown > 0 ? `${whole(skip + 1)}–${whole(skip + shown)}` : 'None'}
        {count !== undefined && ` of ${whole(count)}`}
      </span>
      {(more || page > 1) && (
        <>
          <button className="button small" disabled={page === 1} onClick={() => turnTo(previous)}>
            <Icon name="back" /> Previous
          </button>
          <button className="button small" disabled={!more} onClick={() => turnTo(page + 1)}>
            Next <Icon name="forward" />
          </button>
        </>
      )}
    </div>
  );
}
