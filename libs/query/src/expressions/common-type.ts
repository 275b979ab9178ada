import type { ValueType } from '#model';
import { type Family, familyOf } from '../types/families.js';
import {
  collectionOf,
  DECIMAL,
  DOUBLE,
  elementOf,
  INT32,
  INT64,
  isInteger,
  JSON_VALUE,
  TEXT,
  UTC_CLOCK,
} from '../types/primitives.js';
import type { Operand } from './operand.js';

const QUOTED_IN_JSON: readonly Family[] = ['text', 'guid', 'binary', 'date', 'instant', 'time', 'duration'];

/** The type that all of these can be converted to, if there is one. It favours columns, whose indexes then serve. */
export function commonType(operands: readonly Operand[]): ValueType | undefined {
  const present = operands.filter(({ absence }) => !absence);
  if (present.some(({ type }) => type.isCollection)) return commonCollection(present);

  const typed = present.filter((operand) => !isUntyped(operand) && familyOf(operand.type) !== 'json');
  const lead = typed.find(({ isFixed }) => !isFixed) ?? typed.find((one) => !isQuoted(one)) ?? typed[0];
  if (!lead) {
    const isAllJson = present.length > 0 && present.every(({ type }) => familyOf(type) === 'json');
    return isAllJson ? JSON_VALUE : TEXT;
  }
  const others = typed.filter((operand) => !canBeReadAs(operand, lead.type));
  const families = new Set([lead, ...others].map(({ type }) => familyOf(type)));
  if (families.size === 2 && families.has('date') && families.has('instant')) {
    return familyOf(lead.type) === 'instant' ? lead.type : UTC_CLOCK;
  }
  if (families.size > 1) return undefined;
  if (families.has('number')) return commonNumber(typed, typed.length < present.length && lead.isFixed);
  if (!families.has('text')) return lead.type;
  return others.every(({ type }) => type.sqlName === lead.type.sqlName) ? lead.type : TEXT;
}

function commonCollection(operands: readonly Operand[]): ValueType | undefined {
  if (operands.some(({ type }) => !type.isCollection && familyOf(type) === 'json')) return JSON_VALUE;
  if (operands.some(({ type }) => !type.isCollection)) return undefined;
  const elements = operands.flatMap(
    (operand) => operand.items ?? [{ sql: '', type: elementOf(operand.type), nullable: true }],
  );
  const element = commonType(elements);
  return element && (element.isCollection ? JSON_VALUE : collectionOf(element));
}

function commonNumber(operands: readonly Operand[], mayHaveFractions = false): ValueType {
  if (operands.some(({ type, constant }) => type.edm === 'Edm.Double' && !constant)) return DOUBLE;
  if (mayHaveFractions || !operands.every(({ type }) => isInteger(type))) return DECIMAL;
  return operands.some(({ type }) => type.edm === 'Edm.Int64') ? INT64 : INT32;
}

/** A key or a claim. */
function isUntyped({ constant }: Operand): boolean {
  return constant !== undefined && constant.at === undefined;
}

function isQuoted({ constant, type }: Operand): boolean {
  return constant !== undefined && type.edm === 'Edm.String' && !type.enum;
}

/** Quoted text may stand for any value that JSON has as a string, and a bare GUID for text. */
function canBeReadAs(operand: Operand, type: ValueType): boolean {
  const family = familyOf(type);
  if (isQuoted(operand)) return QUOTED_IN_JSON.includes(family);
  return operand.constant !== undefined && operand.type.edm === 'Edm.Guid' && family === 'text';
}
