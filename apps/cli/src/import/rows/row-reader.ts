import { LanewayError } from '#errors';
import { ExactNumber, isStorableText, type Json, type JsonObject } from '#json';
import { checkValues } from '#model';
import type { Source, SourceRecord } from '../files/source.js';
import type { ImportOptions, Notify } from '../import-options.js';
import type { Relation, Target } from '../target.js';
import { ValueReader } from '../values/value-reader.js';
import { loosely } from './columns.js';
import { type Draft, draftOf, withRelated } from './draft.js';
import { TotalsWatch } from './totals.js';

/** A record as the gateway takes it, related rows nested. It may be sent only if it has no faults. */
export interface Row {
  readonly line: number;
  readonly values: JsonObject;
  readonly faults: readonly string[];
}

interface Reading {
  readonly line: number;
  readonly faults: string[];
}

/** Makes checked rows of a file's records. */
export class RowReader {
  private readonly valueReader: ValueReader;
  private readonly ignored: ReadonlySet<string>;

  constructor(
    private readonly source: Source,
    private readonly target: Target,
    private readonly options: ImportOptions,
    private readonly notify: Notify,
  ) {
    this.valueReader = new ValueReader(source, options, notify);
    this.ignored = new Set(options.ignoreColumn.map(loosely));
  }

  /** Learns how the file writes its dates and numbers, which any row may settle. Must come before `rows`. */
  async survey(): Promise<void> {
    for await (const { line, fields, fault } of this.source.records()) {
      const draft = draftOf(this.target, fields, { ignored: this.ignored, line, faults: [] });
      for (const { prefix, values } of fault ? [] : withRelated(draft)) {
        for (const [property, value] of values)
          this.valueReader.observe(property, value, { column: prefix + property.name, line });
      }
    }
    this.valueReader.settle();
  }

  async *rows(): AsyncIterable<Row> {
    const totals = new TotalsWatch();
    for await (const record of this.source.records()) {
      const row = this.rowOf(record);
      const isTotals = this.source.isTable && totals.isTotalsRow(record, row.values);
      yield isTotals ? { ...row, faults: ['It is a row of totals, not a record.'] } : row;
    }
  }

  private rowOf({ line, fields, fault }: SourceRecord): Row {
    if (fault) return { line, values: {}, faults: [fault] };
    const faults: string[] = [];
    const draft = draftOf(this.target, fields, { ignored: this.ignored, line, faults });
    if (this.options.upsert) {
      const lacking = this.target.key.filter((part) => (draft.values.get(part) ?? null) === null);
      faults.push(
        ...lacking.map(({ name }) => `${name} is required, since --upsert finds rows by their key.`),
      );
      if (draft.related.size > 0) faults.push('--upsert takes no related rows.');
    }
    return { line, values: faults.length > 0 ? {} : this.valuesOf(draft, [], { line, faults }), faults };
  }

  /** `handedDown` are the properties that the gateway fills in from the row around this one. */
  private valuesOf(draft: Draft, handedDown: readonly string[], reading: Reading): JsonObject {
    const exempt = new Set(handedDown);
    const values = this.ownValues(draft, exempt, reading);
    const nested: JsonObject = {};
    for (const [relation, drafts] of draft.related) {
      const [first] = drafts;
      if (!relation.isCollection && first && isEmpty(first)) continue;
      if (first && refersByKeyAlone(relation, first)) {
        const key = this.ownValues(first, new Set(), reading, true);
        for (const [own, theirs] of relation.foreignKey) values[own] = key[theirs] ?? null;
        continue;
      }
      const partner = relation.target.navigations.get(relation.partner ?? '');
      const related = drafts.map((one) =>
        this.valuesOf(one, partner?.foreignKey.map(([own]) => own) ?? [], reading),
      );
      nested[relation.name] = relation.isCollection ? related : (related[0] ?? null);
      for (const [own] of relation.foreignKey) {
        exempt.add(own);
        if (values[own] === null) delete values[own];
      }
    }
    for (const { target = '', message } of checkValues(
      draft.target,
      values,
      this.options.upsert ? 'update' : 'create',
    )) {
      if (!exempt.has(target)) reading.faults.push(draft.prefix + message + shown(draft, target));
    }
    return { ...values, ...nested };
  }

  private ownValues(
    draft: Draft,
    exempt: Set<string>,
    { line, faults }: Reading,
    isAddress = false,
  ): JsonObject {
    const values: JsonObject = {};
    for (const [property, written] of draft.values) {
      const column = draft.prefix + property.name;
      if (property.readOnly && !isAddress && !(this.options.upsert && draft.target.key.includes(property))) {
        this.notify(`${column} is set by the database, so the file's values for it are left out.`);
        continue;
      }
      try {
        const value = this.valueReader.read(property, written, { column, line });
        if (typeof value === 'string' && !isStorableText(value))
          throw new LanewayError('InvalidValue', 'holds a NUL, which cannot be stored');
        // An empty cell is null, or where that cannot be, the column's default.
        if (value !== null || property.nullable || !property.hasDefault) values[property.name] = value;
      } catch (error) {
        if (!(error instanceof LanewayError)) throw error;
        faults.push(`${column} ${error.message}.${shown(draft, property.name)}`);
        exempt.add(property.name);
      }
    }
    return values;
  }
}

function isEmpty(draft: Draft): boolean {
  return [...withRelated(draft)].every(({ values }) => [...values.values()].every((value) => value === null));
}

/** `Artist.Id` with nothing else of the artist means one that exists. */
function refersByKeyAlone({ foreignKey }: Relation, parent: Draft): boolean {
  const given = [...parent.values].filter(([, value]) => value !== null).map(([{ name }]) => name);
  return (
    parent.related.size === 0 &&
    given.length === foreignKey.length &&
    given.length > 0 &&
    foreignKey.every(([, theirs]) => given.includes(theirs))
  );
}

function shown({ values }: Draft, name: string): string {
  const written: Json | undefined = [...values].find(([property]) => property.name === name)?.[1];
  const isPlain =
    typeof written === 'string' || typeof written === 'number' || written instanceof ExactNumber;
  return isPlain ? ` It is '${String(written).slice(0, 60)}'.` : '';
}
