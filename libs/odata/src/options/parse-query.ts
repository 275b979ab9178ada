import { didYouMean, LanewayError } from '#errors';
import { decode, decodeOptionValue } from '../text/decode.js';
import type { ParseContext } from '../text/parse-context.js';
import { excerpt } from '../text/place.js';
import { Scanner } from '../text/scanner.js';
import type { Option } from './options.js';
import { optionNamed, parseInlineCount, parseOption, TOP_LEVEL_OPTIONS } from './parse-option.js';

/** The system query options and aliases of a query string, as it came after the `?`. Custom options are left out. */
export function parseQuery(rawQuery: string, context: ParseContext): Option[] {
  const options: Option[] = [];
  for (const pair of rawQuery.split('&')) {
    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    const written = decode(pair.slice(0, equals), 'query');
    const isInlineCount = context.dialect === 'api' && written.toLowerCase() === '$inlinecount';
    const name = isInlineCount ? 'count' : optionNamed(written, TOP_LEVEL_OPTIONS);
    if (!name) {
      if (written.startsWith('$')) throw unknownOption(written);
      continue;
    }
    const target = isInlineCount ? '$inlinecount' : name.startsWith('@') ? name : `$${name}`;
    const scanner = new Scanner(decodeOptionValue(pair.slice(equals + 1), target), target, context);
    options.push(
      scanner.whole(() => (isInlineCount ? parseInlineCount(scanner) : parseOption(scanner, name))),
    );
  }
  return options;
}

function unknownOption(written: string): LanewayError {
  const name = excerpt(written);
  const known = TOP_LEVEL_OPTIONS.map((option) => `$${option}`);
  const hint =
    name.toLowerCase() === '$inlinecount' ? ' In OData 4 it is $count=true.' : didYouMean(name, known);
  return new LanewayError('InvalidQueryOption', `There is no query option '${name}'.${hint}`, {
    target: name,
  });
}
