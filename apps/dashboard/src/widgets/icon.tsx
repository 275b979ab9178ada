import type { ReactNode } from 'react';

const CIRCLE = 'M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0';

const PATHS = {
  alert: 'M12 4 2.5 20h19zM12 10.5v4M12 17.2v.1',
  back: 'm14 7-5 5 5 5',
  check: `${CIRCLE}m5.5.3 2.5 2.5 4.5-5`,
  clock: `${CIRCLE}M12 7.5V12l3 2`,
  close: 'm7 7 10 10M17 7 7 17',
  columns: 'M4 5h16v14H4zM9.3 5v14M14.7 5v14',
  command: 'm5 7 5 5-5 5M13 17h6',
  copy: 'M9 9h11v11H9zM5 15H4V4h11v1',
  dark: 'M20 14.5A8.3 8.3 0 0 1 9.5 4 8.3 8.3 0 1 0 20 14.5',
  download: 'M12 4v11m-4-4 4 4 4-4M5 20h14',
  edit: 'M4 20l1-4.5L16 4.5 19.5 8l-11 11z',
  external: 'M14 4h6v6M20 4l-9 9M18 14v6H4V6h6',
  filter: 'M4 7h16M7 12h10M10 17h4',
  forward: 'm10 7 5 5-5 5',
  lanes: 'M4 6h16M4 12h9M18 12h.1M4 18h13',
  leave: 'M10 4H5v16h5M10 12h10m-4-4 4 4-4 4',
  light:
    'M8 12a4 4 0 1 0 8 0a4 4 0 1 0-8 0M12 3v1M12 20v1M3 12h1M20 12h1M5.6 5.6l.7.7M17.7 17.7l.7.7M5.6 18.4l.7-.7M17.7 6.3l.7-.7',
  lock: 'M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3',
  log: 'M6 3h8l5 5v13H6zM12.5 10v4M12.5 17.2v.1',
  offline: `${CIRCLE}M5.7 5.7l12.6 12.6`,
  pause: 'M9 6v12M15 6v12',
  play: 'M8 5.5v13l10-6.5z',
  plus: 'M12 6v12M6 12h12',
  pulse: 'M3 12h4l3-7 4 14 3-7h4',
  replay: 'M5 4.5V9h4.5M5 9a7.6 7.6 0 1 1-.3 5',
  search: 'M4 11a7 7 0 1 0 14 0a7 7 0 1 0-14 0M16 16l4.5 4.5',
  table: 'M4 5h16v14H4zM4 10h16M10 10v9',
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { readonly name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 24 24" aria-hidden>
      <path d={PATHS[name]} />
    </svg>
  );
}
