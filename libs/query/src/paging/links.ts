import type { Option, QueryOptions } from '#odata';
import type { Continuation } from '../plan/plan.js';

type Values = readonly string[];

const NOT_CARRIED: readonly string[] = ['skip', 'skiptoken', 'top', 'levels'];

/** The query of the page after this one, up to where its token goes. */
export function nextQuery(values: Values, options: QueryOptions, pageSize: number): string {
  return finish(textsOf(values, options.written), options, pageSize);
}

/** The same for a nested collection, whose link addresses it by itself. */
export function continuationQuery(
  values: Values,
  name: string,
  { options, outer, levelsBelow }: Continuation,
  pageSize: number,
): string {
  const inherited = outer.flatMap(({ written }) =>
    written.filter((option) => /^(?:@|format$)/.test(option.name)),
  );
  const texts = textsOf(values, [...inherited, ...options.written]);
  if (levelsBelow > 0) {
    const again = textsOf(values, options.written).set('levels', String(levelsBelow));
    const item = `${name}(${[...again].map(([option, text]) => `${spelling(option)}=${text}`).join(';')})`;
    texts.set('expand', texts.has('expand') ? `${texts.get('expand')},${item}` : item);
  }
  return finish(texts, options, pageSize);
}

function textsOf(values: Values, options: readonly Option[]): Map<string, string> {
  return new Map(options.map(({ name, source }) => [name, values[source] ?? '']));
}

function finish(texts: ReadonlyMap<string, string>, { top }: QueryOptions, pageSize: number): string {
  const carried = [...texts].filter(([name]) => !NOT_CARRIED.includes(name));
  const pairs = carried.map(([name, text]) => `${encode(spelling(name))}=${encode(text)}`);
  return [...pairs, ...(top === undefined ? [] : [`$top=${top - pageSize}`]), '$skiptoken='].join('&');
}

function spelling(name: string): string {
  return name.startsWith('@') ? name : `$${name}`;
}

/** Leaves alone what is plain in a query, so that the link is hardly longer than the request was. */
function encode(text: string): string {
  return encodeURI(text).replace(/[&+#;]/g, encodeURIComponent);
}
