/** Tables, and the conditions that pick and join their rows. */
export interface Source {
  readonly from: readonly string[];
  readonly where: readonly string[];
}

export function joinSources(...sources: readonly (Source | undefined)[]): Source {
  return {
    from: sources.flatMap((source) => source?.from ?? []),
    where: sources.flatMap((source) => source?.where ?? []),
  };
}

export function select(columns: string | readonly string[], { from, where }: Source): string {
  const list = typeof columns === 'string' ? columns : columns.join(', ');
  return `select ${list}${clause('from', from)}${clause('where', where, ' and ')}`;
}

export function exists(source: Source, ...conditions: readonly string[]): string {
  return `exists (${select('1', { from: source.from, where: [...source.where, ...conditions] })})`;
}

/** A clause with a space before it, or nothing when it has no items. */
export function clause(keyword: string, items: readonly string[], separator = ', '): string {
  return items.length === 0 ? '' : ` ${keyword} ${items.join(separator)}`;
}

/** A text constant. For names and punctuation only: values go through `Parameters`. */
export function quoteText(text: string): string {
  const quoted = `'${text.replaceAll("'", "''").replaceAll('\\', '\\\\')}'`;
  return text.includes('\\') ? `E${quoted}` : quoted;
}
