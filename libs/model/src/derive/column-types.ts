import type { Catalogue, CatalogueColumn, CatalogueType, Oid } from '../catalogue/catalogue.js';
import type { EdmType, EnumType, ValueType } from '../model.js';
import { quoteName } from '../sql/quote.js';
import type { NameScope } from './names.js';

const BUILT_IN = new Map<string, EdmType>([
  ['bool', 'Edm.Boolean'],
  ['bpchar', 'Edm.String'],
  ['bytea', 'Edm.Binary'],
  ['date', 'Edm.Date'],
  ['float4', 'Edm.Single'],
  ['float8', 'Edm.Double'],
  ['int2', 'Edm.Int16'],
  ['int4', 'Edm.Int32'],
  ['int8', 'Edm.Int64'],
  ['interval', 'Edm.Duration'],
  ['json', 'Edm.Untyped'],
  ['jsonb', 'Edm.Untyped'],
  ['money', 'Edm.Decimal'],
  ['numeric', 'Edm.Decimal'],
  ['text', 'Edm.String'],
  ['time', 'Edm.TimeOfDay'],
  ['timestamp', 'Edm.DateTimeOffset'],
  ['timestamptz', 'Edm.DateTimeOffset'],
  ['uuid', 'Edm.Guid'],
  ['varchar', 'Edm.String'],
]);

// Their text cannot be read back, or means something else under another search path.
const UNFAITHFUL = /^(reg|pg_(?!lsn|snapshot)|gtsvector|refcursor)/;
const MODIFIER_HEADER = 4;
const MICROSECOND_PLACES = 6;
const MONEY_DIGITS = 19;
// The bit of each field in an interval's modifier, finest first.
const INTERVAL_FIELDS = [
  [28, undefined],
  [27, 'minute'],
  [26, 'hour'],
  [19, 'day'],
  [17, 'month'],
  [18, 'year'],
] as const;

type ElementType = Omit<ValueType, 'isCollection'>;

export interface ColumnType {
  readonly type: ValueType;
  readonly domain?: string;
  readonly notNull: boolean;
  readonly hasDefault: boolean;
}

/** Maps the types of columns to the model's. */
export class ColumnTypes {
  private readonly types: ReadonlyMap<Oid, CatalogueType>;
  private readonly enums = new Map<Oid, EnumType>();

  constructor(
    private readonly catalogue: Catalogue,
    private readonly typeNames: NameScope,
  ) {
    this.types = new Map(catalogue.types.map((type) => [type.id, type]));
  }

  /** Undefined for a type that cannot be served faithfully. */
  of(column: CatalogueColumn): ColumnType | undefined {
    const layers = this.layersOf(column.type);
    const element = layers.at(-1);
    const arrays = layers.filter((layer) => layer.kind === 'array');
    if (!element || arrays.length > 1 || !isFaithful(element)) return undefined;

    const modifier = [column, ...layers].find((layer) => layer.modifier >= 0)?.modifier;
    const elementType = this.elementType(element, modifier);
    const ownLayers = layers.slice(0, layers.indexOf(arrays[0] ?? element));
    const domain = layers.find((layer) => layer.kind === 'domain');
    return {
      type: {
        ...elementType,
        isCollection: arrays.length > 0,
        sqlName: elementType.sqlName + '[]'.repeat(arrays.length),
        ...(element.delimiter !== ',' && { delimiter: element.delimiter }),
        ...(column.looseCollation && { looseCollation: true }),
        ...(!this.hasBinaryForm(column.type) && { lacksBinaryForm: true }),
      },
      domain: domain && quoteName(domain.schema, domain.name),
      notNull: [column, ...ownLayers].some((layer) => layer.notNull),
      hasDefault: [column, ...ownLayers].some((layer) => layer.hasDefault),
    };
  }

  /** The type, then what its domains and arrays wrap, down to the element. */
  private layersOf(id: Oid | undefined): CatalogueType[] {
    const type = this.types.get(id ?? '');
    if (!type) return [];
    return type.kind === 'domain' || type.kind === 'array' ? [type, ...this.layersOf(type.parts[0])] : [type];
  }

  private hasBinaryForm(id: Oid): boolean {
    const type = this.types.get(id);
    return type !== undefined && type.hasBinaryForm && type.parts.every((part) => this.hasBinaryForm(part));
  }

  private elementType(type: CatalogueType, modifier: number | undefined): ElementType {
    const isBuiltIn = type.schema === 'pg_catalog';
    const edm = isBuiltIn ? BUILT_IN.get(type.name) : undefined;
    if (edm && type.name === 'money') {
      // Text cast to money is read by the locale; a numeric is not.
      const scale = this.catalogue.moneyScale;
      return { edm, baseName: 'money', sqlName: 'numeric', precision: MONEY_DIGITS, scale };
    }
    if (edm) return { edm, baseName: type.name, sqlName: type.name, ...facets(edm, modifier) };

    const sqlName = quoteName(type.schema, type.name);
    // The user's own type may share a name with a built-in one, and must not pass for it.
    const baseName = isBuiltIn || type.extension !== null ? type.name : sqlName;
    const text = { edm: 'Edm.String', baseName, sqlName } as const;
    if (type.kind === 'enum') return { ...text, enum: this.enumOf(type) };
    return baseName === 'citext' ? text : { ...text, servedAsText: true };
  }

  private enumOf(type: CatalogueType): EnumType {
    const known = this.enums.get(type.id) ?? { name: this.typeNames.claim(type.name), members: type.labels };
    this.enums.set(type.id, known);
    return known;
  }
}

function isFaithful(type: CatalogueType): boolean {
  return type.kind !== 'pseudo' && !(type.schema === 'pg_catalog' && UNFAITHFUL.test(type.name));
}

function facets(edm: EdmType, modifier: number | undefined): Partial<ValueType> {
  if (edm === 'Edm.TimeOfDay' || edm === 'Edm.DateTimeOffset') {
    return { precision: modifier ?? MICROSECOND_PLACES };
  }
  if (edm === 'Edm.Duration') {
    const [, smallestUnit] = INTERVAL_FIELDS.find(([bit]) => (modifier ?? -1) & (1 << bit)) ?? [];
    return { precision: Math.min((modifier ?? -1) & 0xffff, MICROSECOND_PLACES), smallestUnit };
  }
  if (modifier === undefined) return {};
  const packed = modifier - MODIFIER_HEADER;
  // A numeric's scale is a signed number in the low 11 bits.
  return edm === 'Edm.Decimal'
    ? { precision: packed >> 16, scale: (packed << 21) >> 21 }
    : { maxLength: packed };
}
