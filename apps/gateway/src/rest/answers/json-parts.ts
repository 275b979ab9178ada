// Answers are taken apart as text, never parsed: every digit and every JSON column stays as Postgres wrote it.

/** The JSON text of each item of a well-formed array. */
export function itemsOf(array: string): string[] {
  return partsOf(array);
}

/** The JSON text of each member of a well-formed object, by its name. */
export function membersOf(object: string): Map<string, string> {
  const parts = partsOf(object);
  const members = new Map<string, string>();
  for (let index = 0; index < parts.length; index += 2) {
    members.set(textOf(parts[index] ?? ''), parts[index + 1] ?? 'null');
  }
  return members;
}

/** A string without its quotes and escapes. Any other value is left as it is. */
export function textOf(json: string): string {
  if (!json.startsWith('"')) return json;
  return json.includes('\\') ? (JSON.parse(json) as string) : json.slice(1, -1);
}

/** What stands between the commas and colons of the outermost brackets. */
function partsOf(json: string): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  for (let position = 0; position < json.length; position++) {
    const character = json[position];
    if (character === '"') position = closingQuote(json, position);
    else if (character === '[' || character === '{') {
      if (++depth === 1) start = position + 1;
    } else if (
      character === ']' || character === '}'
        ? --depth === 0
        : depth === 1 && (character === ',' || character === ':')
    ) {
      const part = json.slice(start, position).trim();
      if (part !== '') parts.push(part);
      start = position + 1;
    }
  }
  return parts;
}

function closingQuote(json: string, opening: number): number {
  let position = opening + 1;
  while (position < json.length && json[position] !== '"') position += json[position] === '\\' ? 2 : 1;
  return position;
}
