const HIDDEN = '[redacted]';
// A shorter secret would be found inside ordinary words and numbers.
const SHORTEST_SECRET = 8;

// Each begins with a fixed text and cannot start again inside its own match, so the time is linear.
const CREDENTIALS: readonly RegExp[] = [
  /(:\/\/[^\s:/@]*:)[^\s/]+(?=@)/g,
  /(\b(?:Bearer|Basic) )(?![a-z]+(?![\w~+/=-]))[\w.~+/=-]{8,}/g,
  /([?&](?:password|secret|token|access_token|api_?key|key)=)[^\s&#"']+/gi,
  /(^|[^\w-])eyJ[\w-]+\.[\w-]+\.[\w-]*/g,
];

let secrets: readonly string[] = [];

/** Tells this process's `redact` of further secrets. */
export function registerSecrets(values: Iterable<string | undefined>): void {
  const spellings = [...values]
    .filter((value): value is string => value !== undefined && value.length >= SHORTEST_SECRET)
    .flatMap((value) => [value, JSON.stringify(value).slice(1, -1), encodeURIComponent(value)]);
  // Longest first, or a secret that holds another would be left half shown.
  secrets = [...new Set([...secrets, ...spellings])].sort((one, other) => other.length - one.length);
}

/** Takes the known secrets, and whatever looks like a credential, out of text that will be kept or shown. */
export function redact(text: string): string {
  const withoutKnown = secrets.reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text);
  return CREDENTIALS.reduce((rest, pattern) => rest.replace(pattern, `$1${HIDDEN}`), withoutKnown);
}
