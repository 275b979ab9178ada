import { lazy, type ReactNode, Suspense, useState } from 'react';
import { parseJson, stringifyJson } from '#client';
import type { Command } from '../gateway/answers.js';
import { post } from '../gateway/requests.js';
import { Confirmation } from '../widgets/confirmation.js';
import { Loading } from '../widgets/loaded.js';
import { useVoice } from '../widgets/notices.js';
import { ReplayProgress } from './replay-progress.js';

const JsonEditor = lazy(() => import('../json/json-editor.js'));

/** The payload as its sender wrote it. A payload may itself be null, so the actions say whether it was edited. */
export function originalPayloadOf({ actions, originalPayload, payload }: Command): unknown {
  return actions.some(({ action }) => action === 'edit') ? originalPayload : (originalPayload ?? payload);
}

function syntaxErrorIn(text: string): string | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    return (error as SyntaxError).message;
  }
}

export function EditPayload({
  command,
  close,
}: {
  readonly command: Command;
  readonly close: () => void;
}): ReactNode {
  const { tell } = useVoice();
  const [initial] = useState(() => stringifyJson(command.payload, 2));
  const [original] = useState(() => stringifyJson(originalPayloadOf(command), 2));
  const [text, setText] = useState(initial);
  const problem = syntaxErrorIn(text);
  async function replay(): Promise<void> {
    await post(`/admin/poison/${command.id}/replay`, { payload: parseJson(text) });
    tell(<ReplayProgress ids={[command.id]} />);
  }
  return (
    <Confirmation
      title={`Edit and replay ${command.type}`}
      verb="Replay with this payload"
      disabled={problem !== undefined || text === initial}
      wide
      act={replay}
      close={close}
    >
      <p className="soft">
        The payload is checked like a new one, and the command stays in its lane. The original is kept, and
        what differs from it is marked.
      </p>
      <div className="editor-frame">
        <Suspense fallback={<Loading />}>
          <JsonEditor label="Payload" text={initial} original={original} onChange={setText} />
        </Suspense>
      </div>
      <p role="status" className={`verdict ${problem ? 'danger' : 'neutral'}`}>
        {problem
          ? `This is not JSON. ${problem}`
          : text === initial
            ? 'Nothing is changed yet.'
            : 'This is valid JSON.'}
      </p>
    </Confirmation>
  );
}
