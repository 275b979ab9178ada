import './poison.css';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Cause } from '../gateway/answers.js';
import { LIVE, useRoute } from '../gateway/readings.js';
import { addressOf } from '../shell/addresses.js';
import { counted, whole } from '../widgets/format.js';
import { Empty, Loaded } from '../widgets/loaded.js';
import { Ago } from '../widgets/time.js';
import { PoisonActions } from './poison-actions.js';

export function useCauses(): UseQueryResult<{ value: Cause[] }> {
  return useRoute('/admin/poison/causes', { every: LIVE });
}

export function Causes({ most }: { readonly most: number }): ReactNode {
  return (
    <Loaded reading={useCauses()}>
      {({ value: causes }) => (
        <>
          {causes.length === 0 && <NoPoison />}
          <CauseList causes={causes.slice(0, most)} />
          {causes.length > most && (
            <p className="pager">
              <Link href={addressOf('poison', { causes: 'all' })}>
                {counted(causes.length - most, 'more cause')}
              </Link>
            </p>
          )}
        </>
      )}
    </Loaded>
  );
}

export function NoPoison(): ReactNode {
  return (
    <Empty icon="check" tone="good" title="No poison">
      A command comes here once it has failed all its attempts.
    </Empty>
  );
}

export function CauseList({ causes }: { readonly causes: readonly Cause[] }): ReactNode {
  return (
    <ul className="causes">
      {causes.map(({ cause, type, count, held, firstSeen, lastSeen }) => (
        <li key={cause}>
          <div className="what">
            <Link href={addressOf('poison', { cause })}>
              <strong>{type}</strong> {cause.slice(type.length + 2)}
            </Link>
            <p className="soft">
              First seen <Ago time={firstSeen} />, last <Ago time={lastSeen} />
            </p>
          </div>
          <p className="tally danger">
            <strong>{whole(count)}</strong> poisoned
          </p>
          <p className={`tally ${held > 0 ? 'warning' : 'neutral'}`}>
            <strong>{whole(held)}</strong> held
          </p>
          <div className="actions">
            <PoisonActions target={{ selection: { cause, limit: count }, count, held, description: cause }} />
          </div>
        </li>
      ))}
    </ul>
  );
}
