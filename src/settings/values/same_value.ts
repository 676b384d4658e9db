import { isCollection, isObject } from "./kinds.ts";
import { isPlain, plainCopy } from "./plain_data.ts";

/** JSON that can also hold a bigint and a set. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, inner) => {
    if (inner instanceof Set) return [...inner];
    return typeof inner === "bigint" ? String(inner) : inner;
  });
}

/** The text that a variable would have for a value. */
export function asText(value: unknown): string {
  if (value instanceof Date) return value.toJSON();
  return isPlain(value) || isCollection(value) ? toJson(value) : String(value);
}

/** Whether the text of a value tells all about it. That of most instances does not. */
export function isSpellable(value: unknown): boolean {
  if (!isObject(value)) return typeof value !== "function";
  return isPlain(value) || isCollection(value) || "toJSON" in value;
}

/** Secrets are compared by what is in them. */
export function isSameValue(a: unknown, b: unknown): boolean {
  const first = plainCopy(a);
  const second = plainCopy(b);
  if (first === second) return true;
  return isSpellable(first) && typeof first === typeof second && toJson(first) === toJson(second);
}
