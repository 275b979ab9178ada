import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Command } from '../gateway/answers.js';
import { addressOf } from '../shell/addresses.js';

export function CommandLink({ id, type }: Pick<Command, 'id' | 'type'>): ReactNode {
  return (
    <Link className="cut" href={addressOf('command', { id })} title={id}>
      {type}
    </Link>
  );
}

export function LaneLink({ lane, laneOwner }: Pick<Command, 'lane' | 'laneOwner'>): ReactNode {
  if (lane === null) return <span className="soft">None</span>;
  return (
    <Link className="cut" href={addressOf('lane', { name: lane, owner: laneOwner })} title={lane}>
      {lane}
    </Link>
  );
}
