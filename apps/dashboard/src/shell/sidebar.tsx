import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useAction } from '../gateway/readings.js';
import { post } from '../gateway/requests.js';
import { useStatus } from '../gateway/status.js';
import { compact } from '../widgets/format.js';
import { Icon, type IconName } from '../widgets/icon.js';
import { addressOf, OVERVIEW } from './addresses.js';
import { signInAddress } from './connection-banner.js';
import logo from './logo.svg';
import { chooseTheme, useTheme } from './theme.js';

interface Section {
  readonly name: string;
  readonly icon: IconName;
  readonly address: string;
  /** The other view that belongs to it. */
  readonly also?: string;
}

const SECTIONS: readonly Section[] = [
  { name: 'Overview', icon: 'pulse', address: OVERVIEW, also: '/admin' },
  { name: 'Poison', icon: 'alert', address: addressOf('poison') },
  { name: 'Lanes', icon: 'lanes', address: addressOf('lanes'), also: addressOf('lane') },
  { name: 'Commands', icon: 'command', address: addressOf('commands'), also: addressOf('command') },
  { name: 'Data', icon: 'table', address: addressOf('data'), also: addressOf('row') },
  { name: 'Errors', icon: 'log', address: addressOf('errors') },
];

export function Sidebar({ path }: { readonly path: string }): ReactNode {
  const status = useStatus().data;
  const poisoned = status?.figures?.poisoned ?? 0;
  const otherTheme = useTheme() === 'dark' ? 'light' : 'dark';
  const signOut = useAction(async () => {
    await post('/admin/sign-out');
    location.assign(signInAddress());
  });
  return (
    <header className="sidebar">
      <Link className="brand" href={OVERVIEW}>
        <img src={logo} alt="" width={26} height={26} />
        Laneway
      </Link>
      <nav aria-label="Sections">
        {SECTIONS.map(({ name, icon, address, also }) => (
          <Link
            key={name}
            href={address}
            aria-current={path === address || path === also ? 'page' : undefined}
          >
            <Icon name={icon} />
            {name}
            {name === 'Poison' && poisoned > 0 && <span className="count">{compact(poisoned)}</span>}
          </Link>
        ))}
      </nav>
      <div className="tools">
        <a href="/admin/queues">
          <Icon name="external" />
          <span>Bull Board</span>
        </a>
        <button onClick={() => chooseTheme(otherTheme)}>
          <Icon name={otherTheme} />
          <span>{otherTheme === 'dark' ? 'Dark theme' : 'Light theme'}</span>
        </button>
        {status?.operator && (
          <button onClick={() => signOut.mutate()}>
            <Icon name="leave" />
            <span>Sign out {status.operator}</span>
          </button>
        )}
      </div>
    </header>
  );
}
