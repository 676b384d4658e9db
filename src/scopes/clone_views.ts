import { views } from "./view.ts";

type Clone = (value: unknown, options?: never) => unknown;

function isPlainData(value: unknown): value is object {
  return Array.isArray(value) || Object.prototype.toString.call(value) === "[object Object]";
}

/** A copy of arrays and plain objects that has a plain object for each view, or nothing if they hold no view. */
function withoutViews(root: unknown): { copy: unknown } | undefined {
  // Each object is visited once, so a cycle stays a cycle.
  const copies = new Map<object, object>();
  let hasView = false;

  function copyOf(value: unknown): unknown {
    const isView = views().has(value as object);
    if (!isView && !isPlainData(value)) return value;
    hasView ||= isView;
    const original = value as object;
    if (!copies.has(original)) copies.set(original, Array.isArray(original) ? [] : {});
    return copies.get(original);
  }

  const copy = copyOf(root);
  // The loop also visits what `copyOf` adds to the map.
  for (const [original, target] of copies) {
    for (const [key, field] of Object.entries(original)) {
      Object.defineProperty(target, key, { value: copyOf(field), enumerable: true });
    }
  }
  return hasView ? { copy } : undefined;
}

/** Patches `structuredClone`. The runtime's own `process.env` can be cloned, and no proxy can. */
export function patchStructuredClone(): void {
  const global = globalThis as { structuredClone?: Clone };
  const clone = global.structuredClone;
  if (!clone) return;
  global.structuredClone = function structuredClone(value, options) {
    try {
      return clone(value, options);
    } catch (error) {
      const plain = withoutViews(value);
      if (!plain) throw error;
      return clone(plain.copy, options);
    }
  };
}
