import type { Limits } from '#config';
import { LanewayError } from '#errors';
import {
  isJsonObject,
  type Json,
  type JsonObject,
  parseJson,
  parseUntrustedJson,
  stringifyJson,
} from '#json';
import { excerpt } from '#odata';
import { jsonEquals } from './json-equals.js';
import type { Revision } from './merge-patch.js';
import type { PatchStep, Pointer } from './read-json-patch.js';

const INDEX = /^(?:0|[1-9]\d*)$/;

/** Applies the steps to the row's JSON, and gives the properties that then differ. One that is removed is null. */
export function jsonPatchRevision(steps: readonly PatchStep[], limits: Limits): Revision {
  return (row) => {
    const patched = new PatchedDocument(parseJson(stringifyJson(row)), limits);
    for (const step of steps) patched.apply(step);
    const after = patched.at([]);
    if (!isJsonObject(after)) throw failed([], 'must stay an object');
    const removed: JsonObject = Object.fromEntries(Object.keys(row).map((name) => [name, null]));
    const values = Object.entries({ ...removed, ...after });
    return Object.fromEntries(
      values.filter(([name, value]) => !Object.hasOwn(row, name) || !jsonEquals(row[name], value)),
    );
  };
}

class PatchedDocument {
  private placedCharacters = 0;

  constructor(
    private root: Json,
    private readonly limits: Limits,
  ) {}

  apply(step: PatchStep): void {
    const { path } = step;
    switch (step.op) {
      case 'test':
        if (!jsonEquals(this.at(path), step.value)) throw failed(path, 'does not have the tested value');
        return;
      case 'add':
        return this.add(path, step.value);
      case 'copy':
        return this.add(path, this.at(step.from));
      case 'move':
        if (path.length > step.from.length && step.from.every((token, index) => token === path[index]))
          throw failed(step.from, 'cannot be moved into itself');
        return this.add(path, this.remove(step.from));
      case 'replace':
        this.remove(path);
        return this.add(path, step.value);
      case 'remove':
        this.remove(path);
    }
  }

  at(path: Pointer): Json {
    return path.reduce((parent, token) => {
      const isHeld = Array.isArray(parent) ? INDEX.test(token) : isJsonObject(parent);
      if (!isHeld || !Object.hasOwn(parent as object, token)) throw failed(path, 'does not exist');
      return (parent as JsonObject)[token] ?? null;
    }, this.root);
  }

  private add(path: Pointer, original: Json): void {
    const value = this.copyOf(original, path.length);
    const token = path.at(-1);
    const parent = this.at(path.slice(0, -1));
    if (token === undefined) this.root = value;
    else if (isJsonObject(parent)) parent[token] = value;
    else if (Array.isArray(parent) && token === '-') parent.push(value);
    else if (Array.isArray(parent) && INDEX.test(token) && Number(token) <= parent.length)
      parent.splice(Number(token), 0, value);
    else throw failed(path, 'is no place for a value');
  }

  private remove(path: Pointer): Json {
    const value = this.at(path);
    const token = path.at(-1);
    const parent = this.at(path.slice(0, -1));
    if (token === undefined) this.root = null;
    else if (Array.isArray(parent)) parent.splice(Number(token), 1);
    else Reflect.deleteProperty(parent as JsonObject, token);
    return value;
  }

  /** Each copy can double the document, and each move can deepen it, so both are held to the limits of a body. */
  private copyOf(value: Json, depth: number): Json {
    const { bodyBytes, nesting } = this.limits;
    const text = stringifyJson(value);
    this.placedCharacters += text.length;
    if (this.placedCharacters > bodyBytes) {
      const message = `The patch adds, copies and moves more than ${bodyBytes} bytes (limits.bodyBytes).`;
      throw new LanewayError('LimitExceeded', message);
    }
    return parseUntrustedJson(text, nesting - depth);
  }
}

function failed(path: Pointer, problem: string): LanewayError {
  const target = path.length > 0 ? excerpt(path.join('/')) : undefined;
  return new LanewayError('PatchFailed', `${target ?? 'The entity'} ${problem}, so nothing was changed.`, {
    target,
  });
}
