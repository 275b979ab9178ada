import type { ReactNode } from 'react';
import type { Status } from '../gateway/answers.js';
import type { Tone } from '../widgets/badge.js';
import { counted } from '../widgets/format.js';

export function Services({ status: { postgres, redis, readers } }: { readonly status: Status }): ReactNode {
  const readersTone = readers.up === 0 ? 'danger' : readers.up < readers.known ? 'warning' : 'good';
  const lights: [Tone, string][] = [
    [postgres === 'up' ? 'good' : 'danger', `Postgres is ${postgres}`],
    redis === 'unused'
      ? ['neutral', 'Redis is not used']
      : [redis === 'up' ? 'good' : 'danger', `Redis is ${redis}`],
    [readersTone, `${readers.up} of ${counted(readers.known, 'reader')} up`],
  ];
  return (
    <span className="services">
      {lights.map(([tone, text]) => (
        <span key={text} className={tone}>
          {text}
        </span>
      ))}
    </span>
  );
}
