import type { Property } from '#model';
import type { Binding } from '../binding/binding.js';
import { servedText } from '../expressions/convert.js';
import { reusing } from '../expressions/operand.js';
import { columnOf, type Entity } from '../rows/rows.js';
import { quoteText } from '../sql/clauses.js';
import { familyOf } from '../types/families.js';
import { isInteger } from '../types/primitives.js';

const UNRESERVED = quoteText("^[A-Za-z0-9._~!*()'-]*$");

/** SQL for an entity's URL below the service root, such as `Orders(7)`. */
export function addressSql(binding: Binding, entity: Entity): string {
  const { name, key } = entity.set;
  const parts = key.map((property) => {
    const label = key.length > 1 ? `${quoteText(`${encodeURIComponent(property.name)}=`)} || ` : '';
    return label + keyLiteralSql(binding, entity, property);
  });
  return `(${quoteText(`${encodeURIComponent(name)}(`)} || ${parts.join(" || ',' || ")} || ')')`;
}

export function urlSql(binding: Binding, entity: Entity): string {
  return `(${binding.parameters.add(({ root = '' }) => root, 'text')} || ${addressSql(binding, entity)})`;
}

function keyLiteralSql(binding: Binding, entity: Entity, property: Property): string {
  const column = columnOf(entity, property);
  const text = servedText(binding, column);
  const family = familyOf(column.type);
  if (isInteger(column.type) || family === 'guid') return text.sql;

  const encoded = reusing(binding, [text], (value) => percentEncodedSql(`(${value} collate "C")`));
  if (family === 'text') return `'''' || replace(${encoded}, '''', '''''') || ''''`;
  return family === 'binary' || family === 'duration' ? `'${family}''' || ${encoded} || ''''` : encoded;
}

/** As `encodeURIComponent` does it. */
function percentEncodedSql(text: string): string {
  const bytes = `upper(regexp_replace(encode(convert_to(_letter.text, 'UTF8'), 'hex'), '..', ${quoteText('%\\&')}, 'g'))`;
  const letter = `case when _letter.text ~ ${UNRESERVED} then _letter.text else ${bytes} end`;
  const letters = `string_to_table(${text}, null) with ordinality _letter(text, place)`;
  const each = `(select string_agg(${letter}, '' order by _letter.place) from ${letters})`;
  return `case when ${text} ~ ${UNRESERVED} then ${text} else ${each} end`;
}
