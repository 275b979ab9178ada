/** Who sent a request. It is stored with each command, so that a replay runs with the same rights. */
export interface Caller {
  readonly sub: string;
  readonly roles: readonly string[];
  /** Further claims of its token or API key, for `@caller.<name>` in row rules. */
  readonly claims?: Readonly<Record<string, unknown>>;
}

/** Every caller, under `auth: 'none'`. */
export const LOCAL_CALLER: Caller = { sub: 'local', roles: ['admin'] };

export function isAdmin(caller: Caller): boolean {
  return caller.roles.includes('admin');
}
