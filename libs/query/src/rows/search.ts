import type { Search } from '#odata';
import { type Scope, slotInput } from '../binding/scope.js';
import { likePattern } from '../functions/text-functions.js';
import { quoteText } from '../sql/clauses.js';
import type { Input } from '../sql/parameters.js';
import { type Row, valuesOf } from './rows.js';

/** `$search`: on the set's full-text column if it has one, and else within each of its text columns. */
export function searchCondition(scope: Scope, row: Row, search: Search): string {
  switch (search.kind) {
    case 'term':
      return scope.binding.bounded(termCondition(scope, row, slotInput(scope, search.slot)));
    case 'not':
      return `(${searchCondition(scope, row, search.operand)} is not true)`;
    default: {
      const conditions = search.operands.map((operand) => searchCondition(scope, row, operand));
      return `(${conditions.join(` ${search.kind} `)})`;
    }
  }
}

function termCondition({ binding }: Scope, row: Row, term: Input<string>): string {
  const fullText = row.entity?.set.fullText;
  if (row.entity && fullText) {
    const configuration = fullText.configuration ? `${quoteText(fullText.configuration)}::regconfig, ` : '';
    const query = `phraseto_tsquery(${configuration}${binding.parameters.add(term, 'text')})`;
    return `(${row.entity.alias}.${fullText.sqlName} @@ ${query})`;
  }
  const pattern = likePattern(binding, '%', term, '%');
  const conditions = [...valuesOf(row).values()]
    .filter(({ type }) => type.edm === 'Edm.String')
    .map(({ sql, type }) => {
      const text = type.isCollection ? `array_to_string(${sql}, chr(10))` : `${sql}::text`;
      return `${text}${type.looseCollation ? ' collate "default"' : ''} ilike ${pattern}`;
    });
  // After compute, a value may be one that fails on some row.
  if (row.fields.size > 0) binding.hazards++;
  return `(${conditions.join(' or ') || 'false'})`;
}
