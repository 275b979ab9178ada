import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { addressWith, useParameters } from '../shell/addresses.js';

interface Props {
  readonly label: string;
  readonly parameter: string;
  /** Each choice's name, and the value that it gives the parameter. */
  readonly choices: Readonly<Record<string, string | undefined>>;
}

/** A few values for one parameter of the URL. */
export function Choices({ label, parameter, choices }: Props): ReactNode {
  const chosen = useParameters()[parameter];
  return (
    <nav className="choices" aria-label={label}>
      {Object.entries(choices).map(([name, value]) => (
        <Link
          key={name}
          href={addressWith({ [parameter]: value, page: null })}
          aria-current={value === chosen || undefined}
        >
          {name}
        </Link>
      ))}
    </nav>
  );
}
