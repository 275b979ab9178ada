import './overview.css';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Figures, Status } from '../gateway/answers.js';
import { useStatus } from '../gateway/status.js';
import { Causes, useCauses } from '../poison/causes.js';
import { addressOf } from '../shell/addresses.js';
import { Callout } from '../widgets/callout.js';
import { counted } from '../widgets/format.js';
import { Loaded } from '../widgets/loaded.js';
import { Page } from '../widgets/page.js';
import { Activity } from './activity.js';
import { BlockedLanes } from './blocked-lanes.js';
import { PauseButton } from './pause-button.js';
import { Services } from './services.js';
import { Tiles } from './tiles.js';
import { troublesOf } from './troubles.js';

const CAUSES_SHOWN = 3;

export function OverviewPage(): ReactNode {
  const status = useStatus();
  const figures = status.data?.figures;
  return (
    <Page
      title="Overview"
      about={status.data && !status.isError && <Services status={status.data} />}
      actions={figures && <PauseButton paused={figures.paused} />}
    >
      <Loaded reading={status}>
        {(data) => (
          <div className="stack">
            <Verdict status={data} live={!status.isError} />
            {figures && <Tiles figures={figures} />}
            {figures && <Activity />}
            {figures && figures.blockedLanes > 0 && <BlockedLanes count={figures.blockedLanes} />}
          </div>
        )}
      </Loaded>
    </Page>
  );
}

function Verdict({ status, live }: { readonly status: Status; readonly live: boolean }): ReactNode {
  const { figures } = status;
  const troubles = troublesOf(status);
  const poison = figures && figures.poisoned > 0 && <PoisonPanel figures={figures} />;
  const callouts = (wanted: string): ReactNode =>
    troubles
      .filter(({ tone }) => tone === wanted)
      .map(({ tone, title, consequence, address }) => (
        <Callout
          key={title.replace(/^[\d,]+/, '')}
          tone={tone}
          icon={tone === 'danger' ? 'alert' : 'clock'}
          title={title}
          actions={address && <Link href={address}>Show</Link>}
        >
          {consequence}
        </Callout>
      ));
  return (
    <>
      {callouts('danger')}
      {poison}
      {callouts('warning')}
      {live && !poison && troubles.length === 0 && (
        <Callout tone="good" icon="check" title="All is well">
          Nothing is poisoned, and no lane is blocked.
        </Callout>
      )}
    </>
  );
}

function PoisonPanel({ figures: { poisoned, blockedLanes } }: { readonly figures: Figures }): ReactNode {
  // The figures also count what is held behind retries.
  const held = useCauses().data?.value.reduce((sum, cause) => sum + cause.held, 0);
  const behind = held ? `, with ${counted(held, 'command')} held` : '';
  return (
    <section className="card poison-panel" aria-label="Poison">
      <Callout
        tone="danger"
        icon="alert"
        title={`${counted(poisoned, 'command is', 'commands are')} poisoned`}
        actions={<Link href={addressOf('poison')}>All poison</Link>}
      >
        {blockedLanes === 0
          ? 'No lane is blocked.'
          : `${counted(blockedLanes, 'lane is', 'lanes are')} blocked${behind}.`}
      </Callout>
      <Causes most={CAUSES_SHOWN} />
    </section>
  );
}
