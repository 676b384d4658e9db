import { tagOf } from "../base/checksum.ts";
import { MAX_DEPTH } from "../base/limits.ts";
import { sharedState } from "../base/shared_state.ts";
import { MASK } from "../base/text.ts";
import { hasPlainPrototype, isObject } from "./values/kinds.ts";

/**
 * A value that shows as `***` in strings, in JSON and in `console.log`. Two are deeply equal only when their values are.
 *
 * @typeParam T The type of the value inside.
 */
export interface Secret<T = string> {
  /** The real value. */
  reveal(): T;
  /** `***`. */
  toString(): string;
  /** `***`. */
  toJSON(): string;
}

const BRAND = Symbol.for("testenv.secret");

/** What an object is made of, if that can be seen. */
function partsOf(object: { toJSON?(): unknown }): unknown[] | undefined {
  if (Symbol.iterator in object) return [...object as Iterable<unknown>];
  if (object.toJSON) return [object.toJSON()];
  return hasPlainPrototype(object) ? Object.entries(object).sort(([a], [b]) => a < b ? -1 : 1) : undefined;
}

/** One text for values that are deeply equal. An instance whose state cannot be seen equals only itself. */
function spell(value: unknown, depth = 0): string {
  if (isSecret(value)) return `secret ${spell(value.reveal(), depth + 1)}`;
  if (Object(value) !== value) return `${typeof value} ${JSON.stringify(String(value))}`;
  const object = value as object;
  const parts = depth > MAX_DEPTH ? undefined : partsOf(object);
  if (parts) return `${object.constructor?.name}(${parts.map((part) => spell(part, depth + 1))})`;
  const identities = sharedState("identities", () => new WeakMap<object, number>());
  if (!identities.has(object)) identities.set(object, Math.random());
  return `instance ${identities.get(object)}`;
}

/** It is salted for each process, so that a diff which shows it gives no way to try values against it. */
function fingerprintOf(value: unknown): string {
  const salt = sharedState("salt", () => `${Math.random()}`);
  const text = spell(value);
  return tagOf(`${salt}${text}${salt}`) + tagOf(`${text.length}${salt}${text}${salt}`);
}

class Hidden<T> implements Secret<T> {
  readonly #value: T;
  /** Assertions compare own properties, and cannot see the value. */
  readonly fingerprint: string;

  constructor(value: T) {
    this.#value = value;
    this.fingerprint = fingerprintOf(value);
    Object.freeze(this);
  }
  reveal(): T {
    return this.#value;
  }
  toString(): string {
    return MASK;
  }
  toJSON(): string {
    return MASK;
  }
  // Deno and Bun follow this too.
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return MASK;
  }
  get [BRAND](): boolean {
    return true;
  }
}

/**
 * Hides a value until it is asked for. Use it as a schema's transform.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { secret } from "@testenv/core/settings";
 *
 * const password = secret("example");
 * assert.equal(`${password}`, "***");
 * assert.equal(password.reveal(), "example");
 * ```
 *
 * @typeParam T The type of the value.
 * @param value What to hide.
 * @returns The hidden value.
 */
export function secret<T>(value: T): Secret<T> {
  return new Hidden(value);
}

export function isSecret(value: unknown): value is Secret<unknown> {
  return isObject(value) && BRAND in value;
}
