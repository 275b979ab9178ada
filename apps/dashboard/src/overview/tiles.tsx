import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Figures } from '../gateway/answers.js';
import { addressOf } from '../shell/addresses.js';
import { whole } from '../widgets/format.js';
import { Age } from '../widgets/time.js';

export function Tiles({ figures }: { readonly figures: Figures }): ReactNode {
  const { backlog, runnable, held, oldest, poisoned, blockedLanes, workers } = figures;
  return (
    <div className="tiles">
      <Tile
        name="Backlog"
        note={`${whole(runnable)} can run, ${whole(held)} held`}
        address={addressOf('lanes')}
      >
        {whole(backlog)}
      </Tile>
      <Tile
        name="Oldest waiting"
        note={oldest?.type ?? 'Nothing waits'}
        address={oldest ? addressOf('command', { id: oldest.id }) : undefined}
      >
        {oldest ? <Age time={oldest.acceptedAt} /> : '–'}
      </Tile>
      <Tile name="Poisoned" note="Out of attempts" alarming={poisoned > 0} address={addressOf('poison')}>
        {whole(poisoned)}
      </Tile>
      <Tile
        name="Blocked lanes"
        note="Behind poison"
        alarming={blockedLanes > 0}
        address={addressOf('lanes', { state: 'blocked' })}
      >
        {whole(blockedLanes)}
      </Tile>
      <Tile name="Workers" note="Alive now" alarming={workers === 0}>
        {whole(workers)}
      </Tile>
    </div>
  );
}

interface TileProps {
  readonly name: string;
  readonly note: string;
  readonly alarming?: boolean;
  readonly address?: string;
  readonly children: ReactNode;
}

function Tile({ name, note, alarming, address, children }: TileProps): ReactNode {
  const className = `card tile ${alarming ? 'danger' : ''}`;
  const content = (
    <>
      <span>{name}</span> <strong>{children}</strong> <small>{note}</small>
    </>
  );
  if (address === undefined) return <div className={className}>{content}</div>;
  return (
    <Link className={className} href={address}>
      {content}
    </Link>
  );
}
