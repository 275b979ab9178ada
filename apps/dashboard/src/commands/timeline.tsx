import type { ReactNode } from 'react';
import type { Command, FailedAttempt, Problem } from '../gateway/answers.js';
import { Due, TimeOfDay } from '../widgets/time.js';
import { momentsOf } from './moments.js';

export function Timeline({ command }: { readonly command: Command }): ReactNode {
  const { running, nextAttemptAt, attempts } = command;
  return (
    <ol className="timeline padded">
      {momentsOf(command).map(({ at, tone, title, attempts: failed, error }, index) => (
        <li key={index} className={tone}>
          <p className="moment">
            <strong>{title}</strong> <TimeOfDay time={at} />
          </p>
          {failed && <Attempts attempts={failed} />}
          {error && <p>{error.message}</p>}
        </li>
      ))}
      {(running || nextAttemptAt) && (
        <li className="busy ahead">
          {nextAttemptAt ? (
            <>
              The next retry is due <Due time={nextAttemptAt} />
            </>
          ) : (
            `Attempt ${attempts} is running`
          )}
        </li>
      )}
    </ol>
  );
}

function Attempts({ attempts }: { readonly attempts: readonly FailedAttempt[] }): ReactNode {
  return (
    <ol className="attempts">
      {attempts.map(({ attempt, error, at }, index) => (
        <li key={index}>
          <span className="soft">#{attempt}</span>
          {JSON.stringify(error) === JSON.stringify(attempts[index - 1]?.error) ? (
            <span className="soft">The same error</span>
          ) : (
            <ErrorText error={error} />
          )}
          <TimeOfDay time={at} />
        </li>
      ))}
    </ol>
  );
}

function ErrorText({ error: { code, message, details = [] } }: { readonly error: Problem }): ReactNode {
  return (
    <div className="error-text">
      {message} <code className="soft">{code}</code>
      {details.map((detail, index) => (
        <p key={index}>{detail.message}</p>
      ))}
    </div>
  );
}
