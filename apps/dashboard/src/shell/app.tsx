import type { ComponentType, ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { CommandPage } from '../commands/command-page.js';
import { CommandsPage } from '../commands/commands-page.js';
import { DataPage } from '../data/data-page.js';
import { RowPage } from '../data/row/row-page.js';
import { ErrorsPage } from '../errors/errors-page.js';
import { LanePage } from '../lanes/lane-page.js';
import { LanesPage } from '../lanes/lanes-page.js';
import { OverviewPage } from '../overview/overview-page.js';
import { PoisonPage } from '../poison/poison-page.js';
import { Empty } from '../widgets/loaded.js';
import { Notices } from '../widgets/notices.js';
import { Page } from '../widgets/page.js';
import { addressOf, OVERVIEW } from './addresses.js';
import { ConnectionBanner } from './connection-banner.js';
import { CrashBoundary } from './crash-boundary.js';
import { Sidebar } from './sidebar.js';

const PAGES = new Map<string, ComponentType>([
  ['/admin', OverviewPage],
  [addressOf('poison'), PoisonPage],
  [addressOf('lanes'), LanesPage],
  [addressOf('lane'), LanePage],
  [addressOf('commands'), CommandsPage],
  [addressOf('command'), CommandPage],
  [addressOf('data'), DataPage],
  [addressOf('row'), RowPage],
  [addressOf('errors'), ErrorsPage],
]);

export function App(): ReactNode {
  const path = useLocation()[0].replace(/\/$/, '');
  const Current = PAGES.get(path) ?? UnknownPage;
  return (
    <Notices>
      <a className="skip-link button" href="#content">
        Skip to the content
      </a>
      <Sidebar path={path} />
      <main id="content" tabIndex={-1}>
        <ConnectionBanner />
        <CrashBoundary key={path}>
          <Current />
        </CrashBoundary>
      </main>
    </Notices>
  );
}

function UnknownPage(): ReactNode {
  return (
    <Page title="Not found">
      <Empty icon="search" title="There is no such page">
        <Link href={OVERVIEW}>Go to the overview</Link>
      </Empty>
    </Page>
  );
}
