import { lazy, type ReactNode, Suspense } from 'react';
import { stringifyJson } from '#client';
import { CopyButton } from '../widgets/copy-button.js';
import { Loading } from '../widgets/loaded.js';
import { Card } from '../widgets/page.js';

const JsonEditor = lazy(() => import('./json-editor.js'));

/** A page takes seconds to lay out megabytes of text. The editor draws only the part that is in view. */
const LONGEST_PLAIN = 50_000;

interface Props {
  readonly title: string;
  readonly value: unknown;
  /** What differs from this is marked. */
  readonly original?: unknown;
}

export function JsonCard({ title, value, original = value }: Props): ReactNode {
  const text = stringifyJson(value, 2);
  const originalText = original === value ? text : stringifyJson(original, 2);
  const edited = originalText !== text;
  return (
    <Card
      title={title}
      actions={
        <>
          {edited && <span className="badge warning">edited</span>}
          <CopyButton text={text} what={title.toLowerCase()} />
        </>
      }
    >
      {edited || text.length > LONGEST_PLAIN ? (
        <Suspense fallback={<Loading />}>
          <JsonEditor label={title} text={text} original={originalText} />
        </Suspense>
      ) : (
        <pre className="code" tabIndex={0}>
          {text}
        </pre>
      )}
    </Card>
  );
}
