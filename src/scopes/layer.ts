import { sharedState } from "../base/shared_state.ts";

/** A variable in a layer. A value of `undefined` hides the one below. */
export interface LayerEntry {
  readonly name: string;
  readonly value: string | undefined;
}

/** What one `isolateEnv` call has on top of the environment around it. */
export interface Layer {
  readonly parent: Layer | undefined;
  /** By key. */
  readonly values: Map<string, LayerEntry>;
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

export function lookUp(layer: Layer | undefined, key: string): LayerEntry | undefined {
  if (!layer) return undefined;
  return layer.values.get(key) ?? lookUp(layer.parent, key);
}

/** All that the layers say, with the innermost last. */
export function entriesOf(layer: Layer | undefined): Map<string, LayerEntry> {
  return layer ? new Map([...entriesOf(layer.parent), ...layer.values]) : new Map();
}
