import type { ReactNode, SubmitEvent } from 'react';
import { Link } from 'wouter';
import { navigate } from 'wouter/use-browser-location';
import { COMMAND_STATES } from '../gateway/answers.js';
import { readings } from '../gateway/readings.js';
import { addressOf } from '../shell/addresses.js';
import { Icon } from '../widgets/icon.js';
import type { Search } from './search.js';

/** The field holds the operator's own time, and the URL an instant, so that a link means the same to everyone. */
function localTimeOf(instant = ''): string {
  const time = new Date(instant);
  if (Number.isNaN(time.getTime())) return '';
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

function submit(event: SubmitEvent<HTMLFormElement>): void {
  event.preventDefault();
  const { id, from, to, ...rest } = Object.fromEntries(new FormData(event.currentTarget)) as Record<
    string,
    string
  >;
  if (id?.trim()) return navigate(addressOf('command', { id: id.trim() }));
  const address = addressOf('commands', {
    ...rest,
    from: from && new Date(from).toISOString(),
    to: to && new Date(to).toISOString(),
  });
  if (address === location.pathname + location.search) void readings.invalidateQueries();
  else navigate(address);
}

export function SearchForm({
  search: { type, lane, state, from, to },
}: {
  readonly search: Search;
}): ReactNode {
  return (
    <form className="card padded search" role="search" onSubmit={submit}>
      <label className="field">
        <span>Id</span>
        <input name="id" autoComplete="off" spellCheck={false} />
      </label>
      <label className="field">
        <span>Type</span>
        <input name="type" defaultValue={type} spellCheck={false} />
      </label>
      <label className="field">
        <span>Lane</span>
        <input name="lane" defaultValue={lane} spellCheck={false} />
      </label>
      <label className="field">
        <span>State</span>
        <select name="state" defaultValue={state}>
          <option value="">Any</option>
          {COMMAND_STATES.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </label>
      <label className="field instant">
        <span>Accepted from</span>
        <input name="from" type="datetime-local" max="9999-12-31T23:59" defaultValue={localTimeOf(from)} />
      </label>
      <label className="field instant">
        <span>Accepted before</span>
        <input name="to" type="datetime-local" max="9999-12-31T23:59" defaultValue={localTimeOf(to)} />
      </label>
      <div className="actions">
        {(type ?? lane ?? state ?? from ?? to) && (
          <Link className="button quiet" href={addressOf('commands')}>
            Clear
          </Link>
        )}
        <button className="button primary">
          <Icon name="search" /> Search
        </button>
      </div>
    </form>
  );
}
