const PLAIN_NAME = /^[A-Za-z_$][\w$]*$/;
// What cannot name a type, and what the written file names otherwise.
const TAKEN = new Set(
  `any as await bigint boolean break case catch class const continue debugger default delete do else enum export
   extends false finally for function if implements import in infer instanceof interface intrinsic keyof laneway let
   never new null number object package private protected public readonly return Schema static string super switch
   symbol this throw true try typeof undefined unique unknown var void while with yield`.split(/\s+/),
);

export interface Member {
  readonly name: string;
  readonly type: string;
  readonly isOptional?: boolean;
  readonly comment?: string;
}

/** A type, and the declarations that it uses. */
export interface Declared {
  readonly type: string;
  readonly declarations: readonly string[];
}

/** `rest` is the type of any other member. */
export function objectType(members: readonly Member[], rest?: string): string {
  const lines = members.map(({ name, type, isOptional, comment }) => {
    const label = PLAIN_NAME.test(name) ? name : literalType(name);
    return `${docComment(comment)}${label}${isOptional ? '?' : ''}: ${type};`;
  });
  if (rest !== undefined) lines.push(`[name: string]: ${rest};`);
  return lines.length === 0 ? '{}' : `{\n${lines.join('\n').replace(/^/gm, '  ')}\n}`;
}

export function unionType(types: readonly string[]): string {
  return types.includes('unknown') ? 'unknown' : [...new Set(types)].join(' | ') || 'never';
}

export function arrayType(element: string): string {
  return `${grouped(element)}[]`;
}

export function grouped(type: string): string {
  return /[|&]/.test(type) ? `(${type})` : type;
}

export function literalType(value: unknown): string {
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16)}`);
}

/** Whatever the text holds, it stays a comment. */
export function docComment(text: string | undefined): string {
  return text ? `/** ${text.replace(/\s+/g, ' ').replaceAll('*/', '*\\/')} */\n` : '';
}

/** A name for a set's type. No set has a `$` in its name, so this cannot clash. */
export function typeName(set: string): string {
  const name = set.replace(/^\P{ID_Start}|\P{ID_Continue}/gu, (character) =>
    character === '_' ? character : `$${character.codePointAt(0)?.toString(16)}$`,
  );
  return TAKEN.has(name) ? `${name}$` : name;
}
