const NOT_IN_IDENTIFIER = /[^\p{L}\p{Nl}\p{Nd}\p{Mn}\p{Mc}\p{Pc}\p{Cf}]/gu;
const IDENTIFIER_START = /^[\p{L}\p{Nl}_]/u;
// Names become SQL aliases, which Postgres cuts at this length.
const LONGEST_NAME_BYTES = 63;

/** The nearest OData identifier: `_` takes the place of any other character, and goes before a leading digit. */
export function toIdentifier(text: string, suffix = ''): string {
  const replaced = text.replace(NOT_IN_IDENTIFIER, '_');
  const characters = Array.from(IDENTIFIER_START.test(replaced) ? replaced : `_${replaced}`);
  while (Buffer.byteLength(characters.join('') + suffix) > LONGEST_NAME_BYTES) characters.pop();
  return characters.join('') + suffix;
}

export function isIdentifier(text: string): boolean {
  // JavaScript objects cannot hold this one as an ordinary key.
  return text !== '__proto__' && toIdentifier(text) === text;
}

/** Hands out identifiers, each once. */
export class NameScope {
  private readonly taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(['__proto__', ...taken]);
  }

  has(name: string): boolean {
    return this.taken.has(name);
  }

  /** The identifier for this text, with `_2`, `_3` and so on if it is taken. */
  claim(text: string): string {
    let name = toIdentifier(text);
    for (let number = 2; this.taken.has(name); number++) name = toIdentifier(text, `_${number}`);
    this.taken.add(name);
    return name;
  }

  /** Names the items in their order, except that one whose name needs no change keeps it. */
  claimAll<Item>(
    items: readonly Item[],
    wanted: (item: Item) => string,
    onClash: (item: Item) => string = wanted,
  ): Map<Item, string> {
    const kept = new Map<Item, string>();
    for (const item of items) {
      if (isIdentifier(wanted(item)) && !this.has(wanted(item))) kept.set(item, this.claim(wanted(item)));
    }
    const changed = (item: Item): string =>
      this.claim(this.has(toIdentifier(wanted(item))) ? onClash(item) : wanted(item));
    return new Map(items.map((item) => [item, kept.get(item) ?? changed(item)]));
  }
}
