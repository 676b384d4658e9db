import { sharedState } from "../base/shared_state.ts";

/** A variable in a layer. A value of `undefined` hides the one below. */
export interface LayerEntry {
  readonly name: string;
  readonly value: string | undefined;
}

/** What one `isolateEnv` call, or one file of `deno test --parallel`, has on top of the environment around it. */
export interface Layer {
  readonly parent: Layer | undefined;
  /** By key. */
  readonly values: Map<string, LayerEntry>;
  /** Those of the scopes that were opened inside it. */
  readonly claims: Map<string, unknown[]>;
  /** It is a copy of the whole environment, so nothing shows through it. */
  readonly isWhole?: boolean;
  onWrite?(name: string, value: string | undefined): void;
}

interface Storage {
  getStore(): Layer | undefined;
  run<T>(layer: Layer | undefined, use: () => T): T;
}

/** `storage` is filled in by the first `isolateEnv` call. `ofFile` lies below all that is in that. */
export const layers: { storage?: Storage; ofFile?: Layer } = sharedState("layers", () => ({}));

export const currentLayer = (): Layer | undefined => layers.storage?.getStore() ?? layers.ofFile;

export function inLayer<T>(layer: Layer | undefined, use: () => T): T {
  return layers.storage ? layers.storage.run(layer, use) : use();
}

export function lookUp(layer: Layer | undefined, key: string): LayerEntry | undefined {
  if (!layer) return undefined;
  return layer.values.get(key) ?? lookUp(layer.parent, key);
}

/** Whether an `isolateEnv` call around the running code has set the variable. */
export function isIsolated(key: string): boolean {
  return lookUp(currentLayer(), key) !== lookUp(layers.ofFile, key);
}

export function hidesAll(layer: Layer | undefined): boolean {
  return layer !== undefined && (layer.isWhole === true || hidesAll(layer.parent));
}

/** All that the layers say, with the innermost last. */
export function entriesOf(layer: Layer | undefined): Map<string, LayerEntry> {
  return layer ? new Map([...entriesOf(layer.parent), ...layer.values]) : new Map();
}
