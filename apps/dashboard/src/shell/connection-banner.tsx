import type { ReactNode } from 'react';
import { LanewayError } from '#client';
import { usePolledStatus } from '../gateway/status.js';
import { Callout } from '../widgets/callout.js';
import { Ago } from '../widgets/time.js';

export function signInAddress(): string {
  return `/admin/sign-in?next=${encodeURIComponent(location.pathname + location.search)}`;
}

/** Says so when what the page shows is no longer live. It never leaves the page, which may hold an edit. */
export function ConnectionBanner(): ReactNode {
  const { error, data } = usePolledStatus();
  if (!error) return null;
  const signIn = (
    <a className="button primary" href={signInAddress()}>
      Sign in
    </a>
  );
  return (
    <div className="connection" role="alert">
      {error instanceof LanewayError && error.status === 401 ? (
        <Callout tone="warning" icon="lock" title="You are signed out" actions={signIn}>
          Nothing here is live until you sign in again.
        </Callout>
      ) : (
        <Callout tone="warning" icon="offline" title="Disconnected">
          {error instanceof LanewayError ? error.message : 'The gateway is silent.'} Trying again.{' '}
          {data?.figures && (
            <>
              What you see is from <Ago time={data.figures.at} />.
            </>
          )}
        </Callout>
      )}
    </div>
  );
}
