import { createContext, type ReactNode, use, useMemo, useState } from 'react';
import { Icon } from './icon.js';

const MOST_NOTICES = 3;

interface Voice {
  /** Opens a dialog. It outlives the row that it came from, which the next poll may remove. */
  readonly ask: (dialog: (close: () => void) => ReactNode) => void;
  /** Shows a notice on every page, until it is dismissed or newer ones take its place. */
  readonly tell: (content: ReactNode) => void;
}

const VoiceContext = createContext<Voice>({ ask: () => undefined, tell: () => undefined });

export function useVoice(): Voice {
  return use(VoiceContext);
}

let lastId = 0;

export function Notices({ children }: { readonly children: ReactNode }): ReactNode {
  const [dialog, setDialog] = useState<ReactNode>();
  const [notices, setNotices] = useState<readonly { id: number; content: ReactNode }[]>([]);
  const voice = useMemo<Voice>(
    () => ({
      ask: (open) => setDialog(open(() => setDialog(undefined))),
      tell(content) {
        const notice = { id: ++lastId, content };
        setNotices((earlier) => [...earlier, notice].slice(-MOST_NOTICES));
      },
    }),
    [],
  );
  return (
    <VoiceContext value={voice}>
      {children}
      {dialog}
      <aside className="notices" aria-label="Notices" aria-live="polite">
        {notices.map((notice) => (
          <div key={notice.id} className="card">
            <div>{notice.content}</div>
            <button
              className="button quiet small"
              aria-label="Dismiss"
              onClick={() => setNotices(notices.filter((other) => other !== notice))}
            >
              <Icon name="close" />
            </button>
          </div>
        ))}
      </aside>
    </VoiceContext>
  );
}
