import { Fragment, type ReactNode, useEffect, useId, useRef } from 'react';
import { Link } from 'wouter';
import { Icon } from './icon.js';

interface PageProps {
  readonly title: string;
  readonly badge?: ReactNode;
  readonly about?: ReactNode;
  readonly back?: { readonly name: string; readonly address: string };
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

export function Page({ title, badge, about, back, actions, children }: PageProps): ReactNode {
  const heading = useRef<HTMLHeadingElement>(null);
  // What a browser does by itself when it loads a page: the keyboard and the screen reader start at the top.
  useEffect(() => {
    scrollTo(0, 0);
    if (navigator.userActivation.hasBeenActive) heading.current?.focus({ preventScroll: true });
  }, []);
  return (
    <div className="page">
      <title>{`${title} · Laneway`}</title>
      <header>
        <div>
          {back && (
            <Link className="back" href={back.address}>
              <Icon name="back" />
              {back.name}
            </Link>
          )}
          <div className="actions">
            <h1 ref={heading} tabIndex={-1}>
              {title}
            </h1>
            {badge}
          </div>
          {about && <p className="soft">{about}</p>}
        </div>
        {actions && <div className="actions">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

interface CardProps {
  readonly title?: string;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

export function Card({ title, actions, children }: CardProps): ReactNode {
  const id = useId();
  return (
    <section className="card" aria-labelledby={title && id}>
      {title && (
        <header>
          <h2 id={id}>{title}</h2>
          {actions && <div className="actions">{actions}</div>}
        </header>
      )}
      {children}
    </section>
  );
}

/** Names and their values. One with no value is left out. */
export function Facts({ of }: { readonly of: Readonly<Record<string, ReactNode>> }): ReactNode {
  const known = Object.entries(of).filter(([, value]) => Boolean(value) || value === 0);
  return (
    <dl className="facts padded">
      {known.map(([name, value]) => (
        <Fragment key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}
