import { type ReactNode, useEffect, useRef } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { addressWith } from '../shell/addresses.js';
import { Icon } from '../widgets/icon.js';
import type { EntitySet } from './sets.js';

export function ColumnChooser({
  set,
  hidden,
}: {
  readonly set: EntitySet;
  readonly hidden: readonly string[];
}): ReactNode {
  const menu = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const dismiss = (event: Event): void => {
      const leaves =
        event instanceof KeyboardEvent
          ? event.key === 'Escape'
          : !menu.current?.contains(event.target as Node);
      if (leaves) menu.current?.removeAttribute('open');
    };
    const ended = new AbortController();
    for (const type of ['keydown', 'pointerdown', 'focusin']) document.addEventListener(type, dismiss, ended);
    return () => ended.abort();
  }, []);

  const shown = set.properties.length - hidden.length;
  const toggle = (name: string): void => {
    const hide = hidden.includes(name) ? hidden.filter((other) => other !== name) : [...hidden, name];
    navigate(addressWith({ hide: hide.join() }), { replace: true });
  };
  return (
    <details className="menu" ref={menu}>
      <summary className="button">
        <Icon name="columns" /> Columns{hidden.length > 0 && ` (${shown} of ${set.properties.length})`}
      </summary>
      <div className="card">
        {set.properties.map(({ name }) => (
          <label key={name}>
            <input
              type="checkbox"
              checked={!hidden.includes(name)}
              disabled={shown === 1 && !hidden.includes(name)}
              onChange={() => toggle(name)}
            />
            {name}
          </label>
        ))}
      </div>
    </details>
  );
}
