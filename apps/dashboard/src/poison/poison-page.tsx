import type { ReactNode } from 'react';
import { addressOf, useParameters } from '../shell/addresses.js';
import { Card, Page } from '../widgets/page.js';
import { CauseList, Causes, useCauses } from './causes.js';
import { PoisonList } from './poison-list.js';

const CAUSES_SHOWN = 8;

export function PoisonPage(): ReactNode {
  const { cause, causes: extent } = useParameters();
  const causes = useCauses().data?.value ?? [];
  if (cause === undefined) {
    return (
      <Page title="Poison" about="Commands that have failed all their attempts, and wait for you.">
        <Card title="By cause">
          <Causes most={extent === 'all' ? Infinity : CAUSES_SHOWN} />
        </Card>
        {causes.length > 0 && <PoisonList />}
      </Page>
    );
  }
  const summary = causes.find((other) => other.cause === cause);
  return (
    <Page
      key={cause}
      title="Poison of one cause"
      about={summary ? undefined : cause}
      back={{ name: 'All poison', address: addressOf('poison') }}
    >
      {summary && (
        <Card>
          <CauseList causes={[summary]} />
        </Card>
      )}
      <PoisonList cause={cause} />
    </Page>
  );
}
