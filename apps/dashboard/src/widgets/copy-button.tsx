import { type ReactNode, useState } from 'react';
import { Icon } from './icon.js';

export function CopyButton({ text, what }: { readonly text: string; readonly what: string }): ReactNode {
  const [copied, setCopied] = useState<string>();
  // A page that is served over plain HTTP has no clipboard, so the text is offered for copying by hand.
  const offer = (): void => void prompt(`Copy the ${what}`, text);
  const copy = (): void => {
    if (!isSecureContext) return offer();
    navigator.clipboard.writeText(text).then(() => setCopied(text), offer);
  };
  return (
    <button
      type="button"
      className="button quiet small"
      aria-label={`Copy the ${what}`}
      onClick={copy}
      onBlur={() => setCopied(undefined)}
    >
      <Icon name={copied === text ? 'check' : 'copy'} />
      {copied === text ? 'Copied' : 'Copy'}
    </button>
  );
}
