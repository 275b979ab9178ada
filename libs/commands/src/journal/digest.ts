import { hash } from 'node:crypto';

/** 128 bits of SHA-256 over the parts, spelt as a UUID so that Postgres stores and indexes it compactly. */
export function digest(...parts: readonly (string | null)[]): string {
  return asUuid(hash('sha256', JSON.stringify(parts)));
}

function asUuid(hex: string): string {
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20, 32)}`;
}

export function isUuid(text: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}
