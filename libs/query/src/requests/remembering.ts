import { LRUCache } from 'lru-cache';

const MOST_REMEMBERED = 200;
const LONGEST_REMEMBERED = 400;

/** Clients send the same few headers again and again. What this gives is shared, and must not be changed. */
export function remembering<Parsed extends object>(
  parse: (header: string) => Parsed,
): (header: string) => Parsed {
  const known = new LRUCache<string, Parsed>({ max: MOST_REMEMBERED });
  const learn = (header: string): Parsed => {
    // A slice of a batch's body would keep all of that alive.
    const copy = structuredClone(header);
    const parsed = parse(copy);
    known.set(copy, parsed);
    return parsed;
  };
  return (header) =>
    header.length > LONGEST_REMEMBERED ? parse(header) : (known.get(header) ?? learn(header));
}
