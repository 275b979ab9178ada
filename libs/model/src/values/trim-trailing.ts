/** Without its trailing `character`s. A regular expression would take quadratic time for this. */
export function trimTrailing(text: string, character: string): string {
  let end = text.length;
  while (text[end - 1] === character) end--;
  return text.slice(0, end);
}
