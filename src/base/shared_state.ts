const KEY = Symbol.for("testenv.state");

/** State that every copy of this code shares: the npm package has several. */
export function sharedState<T>(name: string, create: () => T): T {
  // It is not enumerable, so a test that prints the global object misses it. It is a map, since Jest empties the
  // objects that are on the global one after each file.
  if (!(KEY in globalThis)) Object.defineProperty(globalThis, KEY, { value: new Map() });
  const all: Map<string, T> = Reflect.get(globalThis, KEY);
  if (!all.has(name)) all.set(name, create());
  return all.get(name)!;
}
