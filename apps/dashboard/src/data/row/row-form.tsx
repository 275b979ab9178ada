import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { LanewayError } from '#client';
import { gateway } from '../../gateway/requests.js';
import { addressWith, useParameters } from '../../shell/addresses.js';
import { counted } from '../../widgets/format.js';
import { Refusal } from '../../widgets/loaded.js';
import type { EntitySet } from '../sets.js';
import { type Row, textOf, valueOf } from '../values.js';
import { FollowedWrite, useFollowed } from './followed-write.js';
import { ValueField } from './value-field.js';

interface Props {
  readonly set: EntitySet;
  readonly row: Row;
  readonly route: string;
}

/**
 * Sends only what was changed, on condition that the row is still as it was read. The write goes into the row's
 * own lane, behind whatever waits there, and not into a private one as the client's queue would put it.
 */
export function RowForm({ set, row, route }: Props): ReactNode {
  const [edits, setEdits] = useState<ReadonlyMap<string, string | null>>(new Map());
  const changed = set.properties.filter(
    (property) =>
      edits.has(property.name) && edits.get(property.name) !== textOf(row[property.name], property),
  );
  const command = useFollowed(useParameters().command, () => setEdits(new Map()));

  const save = useMutation({
    async mutationFn() {
      const body = Object.fromEntries(
        changed.map((property) => [property.name, valueOf(edits.get(property.name) ?? null, property)]),
      );
      const headers = { prefer: 'respond-async', 'if-match': row['@odata.etag'] as string };
      const { id } = (await gateway.request<{ id: string }>('PATCH', route, { body, headers })).body;
      navigate(addressWith({ command: id }), { replace: true });
    },
  });
  const faults = save.error instanceof LanewayError ? save.error.fields : {};
  const busy = save.isPending || command.isUnderWay;

  return (
    <form
      className="stack padded"
      aria-label="Row"
      onSubmit={(event) => {
        event.preventDefault();
        save.mutate();
      }}
    >
      <div className="values">
        {set.properties.map((property) => (
          <ValueField
            key={property.name}
            property={property}
            text={
              edits.has(property.name)
                ? (edits.get(property.name) ?? null)
                : textOf(row[property.name], property)
            }
            fixed={!set.updatable || property.readOnly || set.key.includes(property.name)}
            disabled={busy}
            changed={changed.includes(property)}
            faulty={Object.hasOwn(faults, property.name)}
            onChange={(text) => setEdits(new Map(edits).set(property.name, text))}
          />
        ))}
      </div>
      <Refusal error={save.error} />
      <div role="status" hidden={!command.latest || save.isError}>
        {command.latest && <FollowedWrite command={command.latest} />}
      </div>
      {set.updatable && (
        <div className="actions">
          <button className="button primary" disabled={busy || changed.length === 0}>
            {changed.length > 0 ? `Save ${counted(changed.length, 'change')}` : 'Save'}
          </button>
          {changed.length > 0 && !busy && (
            <button type="button" className="button quiet" onClick={() => setEdits(new Map())}>
              Undo
            </button>
          )}
        </div>
      )}
    </form>
  );
}
