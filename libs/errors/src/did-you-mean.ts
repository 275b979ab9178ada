import { distance } from 'fastest-levenshtein';

const LONGEST_NAME = 128;

/** ` Did you mean 'X'?` for the candidate nearest to a misspelt name, or nothing when none is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  if (name.length > LONGEST_NAME) return '';
  let nearest: string | undefined;
  let nearestDistance = Math.max(1, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const apart = distance(name.toLowerCase(), candidate.toLowerCase());
    if (apart < nearestDistance) [nearest, nearestDistance] = [candidate, apart];
  }
  return nearest === undefined ? '' : ` Did you mean '${nearest}'?`;
}
