import { MASK } from "../base/text.ts";

/**
 * A value that shows as `***` in strings, in JSON and in `console.log`.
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

class Hidden<T> implements Secret<T> {
  readonly #value: T;

  constructor(value: T) {
    this.#value = value;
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
  return typeof value === "object" && value !== null && BRAND in value;
}
