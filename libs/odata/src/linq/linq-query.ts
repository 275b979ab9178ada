import { optionNamed, TOP_LEVEL_OPTIONS } from '../options/parse-option.js';
import { decode } from '../text/decode.js';

/** Only options with no text and no brackets in them, where a `$` can mean nothing else. */
const SIMPLE_OPTIONS = /^\$(?:orderby|top|skip)=(?:[\w,/ +$=]|%20)*$/;
const MISSING_SEPARATOR = /(?<=\w)(?=\$(?:orderby|top|skip|select|inlinecount)=)/;

/**
 * The query of a read as Linq to Querystring takes it: unknown `$` options are dropped, and `$orderby=Id$skip=3`
 * gets its `&`. A write is never read so loosely, since a misspelt `$filter` would widen it.
 */
export function tidyLinqQuery(rawQuery: string): string {
  return rawQuery
    .split('&')
    .flatMap((pair) => (SIMPLE_OPTIONS.test(pair) ? pair.split(MISSING_SEPARATOR) : pair))
    .filter((pair) => {
      const name = decode(pair.split('=', 1)[0] ?? '', 'query').toLowerCase();
      return name === '$inlinecount' || optionNamed(name, TOP_LEVEL_OPTIONS) !== undefined;
    })
    .join('&');
}
