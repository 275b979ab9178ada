import './data.css';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { addressOf, useParameters } from '../shell/addresses.js';
import { counted } from '../widgets/format.js';
import { Icon } from '../widgets/icon.js';
import { Empty, Loaded } from '../widgets/loaded.js';
import { Page } from '../widgets/page.js';
import { SetPage } from './set-page.js';
import { type EntitySet, useSets } from './sets.js';

export function DataPage(): ReactNode {
  const { set: name, via } = useParameters();
  const reading = useSets();
  const [sought, setSought] = useState('');
  const set = reading.data?.get(name ?? '');
  if (reading.data && set) return <SetPage key={`${name} ${via}`} set={set} sets={reading.data} />;
  const finder = (
    <input
      type="search"
      aria-label="Find a set"
      placeholder="Find a set"
      value={sought}
      onChange={({ target }) => setSought(target.value)}
    />
  );
  return (
    <Page
      title="Data"
      about="The tables and views that Laneway serves."
      actions={name === undefined && finder}
    >
      <Loaded reading={reading}>
        {(sets) =>
          name === undefined ? (
            <SetList
              sets={[...sets.values()].filter((one) => one.name.toLowerCase().includes(sought.toLowerCase()))}
            />
          ) : (
            <NoSuchSet name={name} />
          )
        }
      </Loaded>
    </Page>
  );
}

export function NoSuchSet({ name }: { readonly name: string }): ReactNode {
  return (
    <Empty icon="search" title={`There is no set '${name}'`}>
      <Link href={addressOf('data')}>See all the sets</Link>
    </Empty>
  );
}

function SetList({ sets }: { readonly sets: readonly EntitySet[] }): ReactNode {
  if (sets.length === 0) return <Empty icon="table" title="No sets found" />;
  return (
    <div className="sets">
      {sets.map(({ name, properties, navigations, updatable }) => (
        <Link key={name} className="card" href={addressOf('data', { set: name })}>
          <Icon name="table" />
          <strong>{name}</strong>{' '}
          <span className="soft">
            {counted(properties.length, 'column')}
            {navigations.length > 0 && `, ${counted(navigations.length, 'relation')}`}
            {!updatable && ', read-only'}
          </span>
        </Link>
      ))}
    </div>
  );
}
