import type { Limits } from '#config';
import { LanewayError } from '#errors';
import { isJsonObject, type Json } from '#json';

/** The tokens of a JSON Pointer. */
export type Pointer = readonly string[];

export type PatchStep = { readonly path: Pointer } & (
  | { readonly op: 'add' | 'replace' | 'test'; readonly value: Json }
  | { readonly op: 'move' | 'copy'; readonly from: Pointer }
  | { readonly op: 'remove' }
);

/** Checks a JSON Patch (RFC 6902) as far as that can be done without the row. */
export function readJsonPatch(body: Json | undefined, { expressionNodes, nesting }: Limits): PatchStep[] {
  if (!Array.isArray(body)) throw new LanewayError('BadRequest', 'A JSON Patch is an array of operations.');
  if (body.length > expressionNodes) {
    const message = `A JSON Patch may have ${expressionNodes} operations (limits.expressionNodes).`;
    throw new LanewayError('LimitExceeded', message);
  }
  return body.map((step, index) => {
    const malformed = (problem: string): LanewayError =>
      new LanewayError('BadRequest', `Operation ${index + 1} ${problem}.`, { target: String(index) });
    if (!isJsonObject(step)) throw malformed('must be an object');
    const pointer = (member: string): Pointer => {
      const text = step[member];
      if (typeof text !== 'string' || !/^(\/|$)/.test(text) || /~(?![01])/.test(text))
        throw malformed(`needs a JSON Pointer, such as '/Name', as its ${member}`);
      const tokens = text.split('/').slice(1);
      if (tokens.length > nesting) throw malformed(`goes deeper than ${nesting} levels (limits.nesting)`);
      if (tokens.includes('__proto__')) throw malformed("names '__proto__', which is not allowed");
      return tokens.map((token) => token.replaceAll('~1', '/').replaceAll('~0', '~'));
    };

    const { op, value } = step;
    const path = pointer('path');
    if (op === 'remove') return { op, path };
    if (op === 'move' || op === 'copy') return { op, path, from: pointer('from') };
    if (op !== 'add' && op !== 'replace' && op !== 'test')
      throw malformed('needs an op: add, remove, replace, move, copy or test');
    if (value === undefined) throw malformed('needs a value');
    return { op, path, value };
  });
}
