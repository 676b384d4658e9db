import { MAX_DEPTH } from "../base/limits.ts";
import { asynchronousSchema } from "./schemas/json_schema.ts";
import { childShape, isUntyped, type Shape } from "./schemas/shape.ts";
import { isSecret } from "./secret.ts";

export type Data = Record<string, unknown>;

/** Objects that the user passed in for a field that says nothing of its value. They are not ours to take apart. */
const borrowed = new WeakSet<object>();

/** Marks such objects in `value`, and gives it. */
export function borrow(value: unknown, shape: Shape, depth = 0): unknown {
  if (typeof value !== "object" || value === null || depth > MAX_DEPTH) return value;
  if (isUntyped(shape)) borrowed.add(value);
  else if (isPlain(value)) {
    for (const [key, field] of Object.entries(value)) borrow(field, childShape(shape, key), depth + 1);
  }
  return value;
}

const isList = (value: unknown): value is unknown[] => Array.isArray(value) && !borrowed.has(value);

/** Also true of an object from another realm, such as outside Jest's sandbox. */
export function isPlain(value: unknown): value is Data {
  if (typeof value !== "object" || value === null || borrowed.has(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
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
  const group = dig(data, path.slice(0, -1)), key = path[path.length - 1];
  if (!isPlain(group)) return;
  if (value === undefined) delete group[key];
  else group[key] = value;
}

/**
 * A frozen copy of the objects and lists in a schema's result, since some may be the user's own: a default, or what a
 * transform gave. Instances, and objects with methods or accessors, are left as they are.
 */
export function frozenCopy(
  value: unknown,
  replaced: Map<string, unknown>,
  path = "",
  copies = new Map<unknown, unknown>(),
): unknown {
  if (replaced.has(path)) value = replaced.get(path);
  // Valibot and ArkType pass on the promise of an async transform as if it were the value.
  if (value instanceof Promise) {
    value.catch(() => {});
    throw asynchronousSchema();
  }
  if (!isPlain(value) && !isList(value)) return value;
  if (copies.has(value)) return copies.get(value);
  const fields = Object.getOwnPropertyDescriptors(value as Data);
  if (path && Object.values(fields).some((field) => field.get || typeof field.value === "function")) return value;
  const copy: Data = Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value));
  copies.set(value, copy);
  const added = [...replaced.keys()].filter((each) => each.slice(0, each.lastIndexOf(".")) === path).map((each) =>
    each.slice(path.length + 1)
  );
  for (const key of new Set([...Reflect.ownKeys(fields) as string[], ...added])) {
    const field = fields[key] ?? { enumerable: true };
    const inner = field.get
      ? field
      : { ...field, value: frozenCopy(field.value, replaced, `${path}.${String(key)}`, copies) };
    Object.defineProperty(copy, key, inner);
  }
  return Object.freeze(copy);
}
