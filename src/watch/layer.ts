import { sharedState } from "../base/shared_state.ts";

/** What one `isolateEnv` call has on top of the environment around it. */
export interface Layer {
  readonly parent: Layer | undefined;
  /** By key. A value of `undefined` hides the one below. */
  readonly values: Map<string, readonly [name: string, value: string | undefined]>;
  /** Those of the scopes that were opened inside it. */
  readonly claims: Map<string, unknown[]>;
}

interface Storage {
  getStore(): Layer | undefined;
  run<T>(layer: Layer | undefined, use: () => T): T;
}

/** Filled in by the first `isolateEnv` call. */
export const layers: { storage?: Storage } = sharedState("layers", () => ({}));

export const currentLayer = (): Layer | undefined => layers.storage?.getStore();

export function inLayer<T>(layer: Layer | undefined, use: () => T): T {
  return layers.storage ? layers.storage.run(layer, use) : use();
}

export function lookUp(layer: Layer | undefined, key: string): readonly [string, string | undefined] | undefined {
  for (; layer; layer = layer.parent) if (layer.values.has(key)) return layer.values.get(key);
}

/** All that the layers say, with the innermost last. */
export function entriesOf(layer: Layer | undefined): Map<string, readonly [string, string | undefined]> {
  return layer ? new Map([...entriesOf(layer.parent), ...layer.values]) : new Map();
}
