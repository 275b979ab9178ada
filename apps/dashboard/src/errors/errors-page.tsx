import './errors.css';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { odata } from '#client';
import { LIVE, useRows } from '../gateway/readings.js';
import { gateway } from '../gateway/requests.js';
import { addressOf, useParameters } from '../shell/addresses.js';
import { Choices } from '../widgets/choices.js';
import { whole } from '../widgets/format.js';
import { Empty, Loaded } from '../widgets/loaded.js';
import { Card, Page } from '../widgets/page.js';
import { PAGE_SIZE, Pager, useSkip } from '../widgets/pager.js';
import { Ago } from '../widgets/time.js';
import { ErrorPage, type LoggedError } from './error-page.js';

const FIELDS = ['id', 'source', 'type', 'message', 'count', 'firstSeenAt', 'lastSeenAt'] as const;

type Entry = Pick<LoggedError, (typeof FIELDS)[number]>;

export function ErrorsPage(): ReactNode {
  const { id, source } = useParameters();
  return id === undefined ? <ErrorList source={source} /> : <ErrorPage id={id} />;
}

function ErrorList({ source }: { readonly source: string | undefined }): ReactNode {
  const all = gateway.from('/admin/errors').select(...FIELDS);
  const matching = source
    ? all.filter(source === 'server' ? "source ne 'browser'" : odata`source eq ${source}`)
    : all;
  const query = matching.orderBy('lastSeenAt', 'desc').skip(useSkip()).top(PAGE_SIZE).count();
  const reading = useRows<Entry>(query, { every: LIVE * 2, paged: true });
  return (
    <Page
      title="Errors"
      about="What the services and the browsers did not expect. Repeats of one error are grouped."
      actions={
        <Choices
          label="Source"
          parameter="source"
          choices={{ All: undefined, Server: 'server', Browser: 'browser' }}
        />
      }
    >
      <Card>
        <Loaded reading={reading}>
          {({ rows, count }) => (
            <>
              {count === 0 && (
                <Empty icon="check" tone="good" title="No errors">
                  The error log has none{source && ' from this source'}.
                </Empty>
              )}
              <ul className="errors">
                {rows.map((entry) => (
                  <ErrorItem key={entry.id} entry={entry} />
                ))}
              </ul>
              <Pager shown={rows.length} count={count} />
            </>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}

function ErrorItem({
  entry: { id, source, type, message, count, firstSeenAt, lastSeenAt },
}: {
  readonly entry: Entry;
}): ReactNode {
  return (
    <li>
      <div>
        <Link href={addressOf('errors', { id })}>
          {type && <strong>{type}</strong>} {message}
        </Link>
        <p className="soft">
          <span className={`badge ${source === 'browser' ? 'busy' : 'neutral'}`}>{source}</span> First seen{' '}
          <Ago time={firstSeenAt} />, last <Ago time={lastSeenAt} />
        </p>
      </div>
      <p className="tally neutral">
        <strong>{whole(count)}</strong> {count === 1 ? 'time' : 'times'}
      </p>
    </li>
  );
}
