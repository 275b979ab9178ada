import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { odata } from '#client';
import { LIVE, useRows } from '../gateway/readings.js';
import { gateway } from '../gateway/requests.js';
import { addressOf } from '../shell/addresses.js';
import { CopyButton } from '../widgets/copy-button.js';
import { whole } from '../widgets/format.js';
import { Empty, Loaded } from '../widgets/loaded.js';
import { Card, Facts, Page } from '../widgets/page.js';
import { InFull } from '../widgets/time.js';

export interface LoggedError {
  readonly id: number;
  readonly source: string;
  readonly type: string | null;
  readonly message: string;
  readonly stack: string | null;
  readonly url: string | null;
  readonly line: number | null;
  readonly column: number | null;
  readonly caller: string | null;
  readonly commandId: string | null;
  readonly requestIds: readonly string[];
  readonly count: number;
  readonly firstSeenAt: string;
  readonly lastSeenAt: string;
}

export function ErrorPage({ id }: { readonly id: string }): ReactNode {
  const reading = useRows<LoggedError>(
    gateway.from('/admin/errors').filter(odata`id eq ${Number(id) || 0}`),
    { every: LIVE * 2 },
  );
  return (
    <Page
      title={reading.data?.rows[0]?.type ?? 'Error'}
      back={{ name: 'Errors', address: addressOf('errors') }}
    >
      <Loaded reading={reading}>
        {({ rows: [error] }) =>
          error ? <Details error={error} /> : <Empty icon="search" title="The log no longer has this error" />
        }
      </Loaded>
    </Page>
  );
}

function Details({ error }: { readonly error: LoggedError }): ReactNode {
  const {
    message,
    source,
    count,
    firstSeenAt,
    lastSeenAt,
    url,
    line,
    column,
    caller,
    commandId,
    requestIds,
    stack,
  } = error;
  const facts = {
    Message: message,
    Source: source,
    Times: whole(count),
    'First seen': <InFull time={firstSeenAt} />,
    'Last seen': <InFull time={lastSeenAt} />,
    // Anyone can report an error, so its address is never made a link.
    Where: [url, line, column].filter((part) => part !== null).join(':'),
    Caller: caller,
    Command: commandId && <Link href={addressOf('command', { id: commandId })}>{commandId}</Link>,
  };
  return (
    <div className="stack">
      <Card>
        <Facts of={facts} />
      </Card>
      <Text title="Stack" text={stack} />
      <Text title="Latest request ids" text={requestIds.join('\n')} />
    </div>
  );
}

function Text({ title, text }: { readonly title: string; readonly text: string | null }): ReactNode {
  if (!text) return null;
  return (
    <Card title={title} actions={<CopyButton text={text} what={title.toLowerCase()} />}>
      <pre className="code" tabIndex={0}>
        {text}
      </pre>
    </Card>
  );
}
