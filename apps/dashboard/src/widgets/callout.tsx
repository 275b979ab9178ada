import type { ReactNode } from 'react';
import type { Tone } from './badge.js';
import { Icon, type IconName } from './icon.js';

interface Props {
  readonly tone: Tone;
  readonly icon: IconName;
  readonly title: ReactNode;
  readonly actions?: ReactNode;
  readonly children?: ReactNode;
}

export function Callout({ tone, icon, title, actions, children }: Props): ReactNode {
  return (
    <div className={`callout ${tone}`}>
      <Icon name={icon} />
      <div className="words">
        <strong>{title}</strong>
        {children}
      </div>
      {actions && <div className="actions">{actions}</div>}
    </div>
  );
}
