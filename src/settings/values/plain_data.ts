import { MAX_DEPTH } from "../../base/limits.ts";
import { asynchronousSchema } from "../describe/json_schema.ts";
import { childShape, declaredShape, isUntyped, type Shape } from "../describe/shape.ts";
import { isSecret } from "../secret.ts";
import { hasPlainPrototype, isObject } from "./kinds.ts";

export type Data = Record<string, unknown>;

export const parentOf = (path: readonly string[]): string[] => path.slice(0, -1);

export function mapValues(data: Data, convert: (value: unknown, key: string) => unknown): Data {
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, convert(value, key)]));
}

/** Objects that the user passed in for a field that says nothing of its value. They are not ours to take apart. */
const borrowed = new WeakSet<object>();

/** Marks such objects in `value`, and gives it. */
export function borrow(value: unknown, shape: Shape, depth = 0): unknown {
  if (!isObject(value) || depth > MAX_DEPTH) return value;
  if (isUntyped(shape)) borrowed.add(value);
  else if (isPlain(value)) {
    for (const [key, field] of Object.entries(value)) {
      const isTaken = shape.otherKeys === "keeps" || declaredShape(shape, key) !== undefined;
      if (isTaken) borrow(field, childShape(shape, key), depth + 1);
    }
  }
  return value;
}

const isList = (value: unknown): value is unknown[] => Array.isArray(value) && !borrowed.has(value);

export function isPlain(value: unknown): value is Data {
  return isObject(value) && !borrowed.has(value) && hasPlainPrototype(value);
}

/** A copy that the caller's later changes and our freezing do not reach, with secrets opened for the schema. */
export function plainCopy(value: unknown, depth = 0): unknown {
  if (isSecret(value)) return value.reveal();
  if (depth > MAX_DEPTH) return value;
  if (isList(value)) return value.map((item) => plainCopy(item, depth + 1));
  if (!isPlain(value)) return value;
  const entries = Object.entries(value).filter(([key, field]) => key !== "__proto__" && field !== undefined);
  return Object.fromEntries(entries.map(([key, field]) => [key, plainCopy(field, depth + 1)]));
}

export function dig(value: unknown, path: readonly string[]): unknown {
  for (const key of path) value = Object.hasOwn(value ?? {}, key) ? (value as Data)[key] : undefined;
  return value;
}

/** Sets the field at `path` in groups that are there. `undefined` removes it. */
export function place(data: unknown, path: readonly string[], value: unknown): void {
  const group = dig(data, parentOf(path));
  const key = path.at(-1)!;
  if (!isPlain(group)) return;
  if (value === undefined) delete group[key];
  else group[key] = value;
}

/** The path of each value in `data` that is no group. */
export function leafPaths(data: unknown, path: string[] = []): string[][] {
  if (!isPlain(data) || path.length > MAX_DEPTH) return [path];
  return Object.keys(data).flatMap((key) => leafPaths(data[key], [...path, key]));
}

/** A value that takes the place of what the schema gave. */
export interface Replacement {
  readonly path: readonly string[];
  readonly value: unknown;
}

function refuseChange(): never {
  throw new TypeError("Cannot change a set of the settings, since they are frozen. Change a copy.");
}

/** `Object.freeze` does not reach a set's items. */
function frozenSet(items: unknown[]): ReadonlySet<unknown> {
  const refusing = { value: refuseChange };
  return Object.freeze(Object.defineProperties(new Set(items), { add: refusing, delete: refusing, clear: refusing }));
}

/**
 * A frozen copy of the objects, lists and sets in a schema's result, since some may be the user's own: a default, or what a
 * transform gave. Instances, and objects with methods or accessors, are left as they are.
 */
export function frozenCopy(result: unknown, replacements: readonly Replacement[]): unknown {
  const copies = new Map<unknown, Data>();

  function copyOf(value: unknown): unknown {
    // Valibot and ArkType pass on the promise of an async transform as if it were the value.
    if (value instanceof Promise) {
      value.catch(() => {});
      throw asynchronousSchema();
    }
    const isSet = value instanceof Set && value.constructor.name === "Set" && !borrowed.has(value);
    if (isSet) return frozenSet([...value].map(copyOf));
    if (!isPlain(value) && !isList(value)) return value;
    if (copies.has(value)) return copies.get(value);
    const fields = Object.getOwnPropertyDescriptors(value as Data);
    const hasBehaviour = Object.values(fields).some((field) => field.get || typeof field.value === "function");
    if (hasBehaviour && value !== result) return value;

    const copy: Data = Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value));
    copies.set(value, copy);
    for (const key of Reflect.ownKeys(fields) as string[]) {
      const field = fields[key];
      Object.defineProperty(copy, key, field.get ? field : { ...field, value: copyOf(field.value), writable: true });
    }
    return copy;
  }

  const whole = copyOf(result);
  for (const { path, value } of replacements) {
    const group = dig(whole, parentOf(path)) as Data;
    if ([...copies.values()].includes(group)) Reflect.set(group, path.at(-1)!, copyOf(value));
  }
  for (const copy of copies.values()) Object.freeze(copy);
  return whole;
}
