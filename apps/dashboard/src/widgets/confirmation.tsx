import { type ReactNode, useId, useLayoutEffect, useRef } from 'react';
import { useAction } from '../gateway/readings.js';
import { Refusal } from './loaded.js';

export interface Question {
  readonly title: string;
  /** The label of the button that says yes. */
  readonly verb: string;
  readonly destructive?: boolean;
  readonly disabled?: boolean;
  readonly wide?: boolean;
  readonly act: () => Promise<unknown>;
  readonly close: () => void;
  readonly children: ReactNode;
}

/** Says what an action will do, and does it once told to. It stays open until the action has succeeded. */
export function Confirmation({
  title,
  verb,
  destructive,
  disabled,
  wide,
  act,
  close,
  children,
}: Question): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const action = useAction(act);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  // By the element's own method, which gives the focus back.
  const dismiss = (): void => dialog.current?.close();
  return (
    <dialog ref={dialog} className={wide ? 'wide' : undefined} aria-labelledby={titleId} onClose={close}>
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          action.mutate(undefined, { onSuccess: dismiss });
        }}
      >
        <h2 id={titleId}>{title}</h2>
        {children}
        <Refusal error={action.error} />
        <footer className="actions">
          <button type="button" className="button" onClick={dismiss}>
            Go back
          </button>
          <button
            className={`button ${destructive ? 'destructive' : 'primary'}`}
            disabled={disabled || action.isPending}
          >
            {action.isPending ? 'Working…' : verb}
          </button>
        </footer>
      </form>
    </dialog>
  );
}
