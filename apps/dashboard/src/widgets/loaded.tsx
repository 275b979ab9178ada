import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { LanewayError } from '#client';
import { useStatus } from '../gateway/status.js';
import type { Tone } from './badge.js';
import { Callout } from './callout.js';
import { Icon, type IconName } from './icon.js';

interface LoadedProps<Data> {
  readonly reading: UseQueryResult<Data>;
  readonly children: (data: Data) => ReactNode;
}

/** Shows a reading once there is one. When a later one fails, the last stays in view, marked as old. */
export function Loaded<Data>({ reading, children }: LoadedProps<Data>): ReactNode {
  const { data, error, isPlaceholderData, refetch } = reading;
  const disconnected = useStatus().isError;
  if (data === undefined) return error ? <Failure error={error} retry={() => void refetch()} /> : <Loading />;
  return (
    <div aria-busy={isPlaceholderData}>
      {error && !disconnected && (
        <div className="padded">
          <Callout tone="warning" icon="clock" title="This is out of date">
            {error.message}
          </Callout>
        </div>
      )}
      {children(data)}
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <div className="loading" role="status">
      <span className="unseen">Loading</span>
      <i />
      <i />
      <i />
    </div>
  );
}

interface EmptyProps {
  readonly icon: IconName;
  readonly tone?: Tone;
  readonly title: string;
  readonly children?: ReactNode;
}

export function Empty({ icon, tone = 'neutral', title, children }: EmptyProps): ReactNode {
  return (
    <div className={`blank ${tone}`}>
      <Icon name={icon} />
      <strong>{title}</strong>
      {children}
    </div>
  );
}

export function Failure({ error, retry }: { readonly error: Error; readonly retry: () => void }): ReactNode {
  return (
    <Empty icon="alert" tone="danger" title="This could not be loaded">
      <p role="alert">{error.message}</p>
      <button className="button" onClick={retry}>
        Try again
      </button>
    </Empty>
  );
}

/** Why an action was not carried out, with each bad field. */
export function Refusal({ error }: { readonly error: Error | null }): ReactNode {
  if (!error) return null;
  const all = error instanceof LanewayError ? error.details : [];
  const details = all.filter(({ message }) => !error.message.includes(message));
  return (
    <div role="alert">
      <Callout tone="danger" icon="alert" title={error.message}>
        {details.map(({ target, message }, index) => (
          <p key={index}>
            {target && <code>{target}</code>} {message}
          </p>
        ))}
      </Callout>
    </div>
  );
}
