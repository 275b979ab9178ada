import { type ReactNode, useState } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { addressWith } from '../../shell/addresses.js';
import { CopyButton } from '../../widgets/copy-button.js';
import { Icon } from '../../widgets/icon.js';
import { expressionOf, type Group, type Subjects } from './filter.js';
import { GroupEditor } from './group-editor.js';

interface Props {
  readonly applied: Group;
  readonly subjects: Subjects;
  /** The OData URL of the grid, were it to have this filter. */
  readonly urlWith: (expression: string) => string;
}

/** The URL follows each keystroke. The grid waits to be told, since a half-typed filter may be a slow one. */
export function FilterBuilder({ applied, subjects, urlWith }: Props): ReactNode {
  const [draft, setDraft] = useState(applied);
  const [lastApplied, setLastApplied] = useState(applied);
  if (JSON.stringify(applied) !== JSON.stringify(lastApplied)) {
    setLastApplied(applied);
    setDraft(applied);
  }
  const expression = expressionOf(draft, subjects);
  const url = expression === undefined ? undefined : location.origin + urlWith(expression);
  return (
    <form
      className="card filter"
      aria-label="Filter"
      onSubmit={(event) => {
        event.preventDefault();
        if (url) navigate(addressWith({ filter: expression && JSON.stringify(draft), page: null }));
      }}
    >
      <div className="padded">
        <GroupEditor group={draft} subjects={subjects} onChange={setDraft} />
        {draft.parts.length + applied.parts.length > 0 && (
          <button className="button primary" disabled={!url}>
            <Icon name="filter" /> Apply
          </button>
        )}
      </div>
      <div className="url">
        <output aria-label="OData URL" aria-live="off">
          <code>{url ? decodeURIComponent(url) : 'The URL is shown once every rule has its value.'}</code>
        </output>
        {url && <CopyButton text={url.replaceAll("'", '%27')} what="OData URL" />}
      </div>
    </form>
  );
}
